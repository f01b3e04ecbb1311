"""The page of the market's settings, each with what it means."""

from fastapi import Response

from ...operations import QUERIES
from ...presentation.settings_wording import settings_in_words
from ..arguments import query_string_model
from .page_request import PageRequest


def settings_page(page: PageRequest) -> Response:
    answer = page.ask("market", **page.arguments(query_string_model(QUERIES["market"])))
    (market,) = answer.rows
    return page.render(
        "settings.html",
        commit=answer.commit,
        is_configured=answer.commit > 0 and page.ledger.is_configured(known_at=answer.commit),
        settings=settings_in_words(market),
    )
