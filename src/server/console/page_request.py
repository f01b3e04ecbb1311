"""One request for a page: who asks, what they may follow, and how the page is rendered."""

import re
from collections.abc import Mapping, Sequence
from datetime import tzinfo
from functools import cached_property
from typing import Any, cast
from urllib.parse import urlencode

import jinja2
from fastapi import Request, Response
from fastapi.responses import HTMLResponse
from pydantic import ValidationError

from ...domain.arithmetic import total
from ...domain.market import Market
from ...ledger.ledger import Ledger
from ...operations import QUERIES
from ...presentation.cells import CellKind, cell_text
from ...presentation.columns import Column
from ...presentation.description import LabelledValue, RowTable, ValueList
from ...presentation.glossary import term_for, term_for_label
from ...presentation.receipt_wording import money_moved_table
from .. import members
from ..arguments import RequestModel
from ..authentication import session_cookie_name
from ..querying import Answer, run_query
from ..tokens import Caller
from . import html_tables, page_columns, proposal_wording, remedies
from .cell_links import CellLinks
from .filter_faults import refusal_of_filters
from .form_catalogue import FORMS
from .navigation import GLOSSARY, MenuItem, menu_candidates
from .row_downloads import DOWNLOAD_FORMATS
from .sentences import in_console_words, sentence

_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__, "pages"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=jinja2.StrictUndefined,
)
LISTINGS = {name: query.listing for name, query in QUERIES.items() if query.listing}
_TEMPLATES.globals |= {
    "groups_of": html_tables.groups_of,
    "labelled": LabelledValue,
    "listing_of": LISTINGS,
    "money_moved_table": money_moved_table,
    "page_columns": page_columns,
    "proposal_wording": proposal_wording,
    "remedies": remedies,
    "term_for": term_for,
    "term_for_label": term_for_label,
    "total": total,
}
_TEMPLATES.filters |= {"sentence": sentence, "in_console_words": in_console_words}
_TEMPLATES.tests["row_table"] = lambda block: isinstance(block, RowTable)
_TEMPLATES.tests["value_list"] = lambda block: isinstance(block, ValueList)


MAX_ROWS = 200  # In one table.

# A local time as the pages show it, such as "2022-03-16 17:30:00 SAST". Its zone is dropped, since
# a time with no zone is the market's. A time in UTC must keep its zone, and so does not match.
_DISPLAYED_TIME = re.compile(r"^(\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d) (?!UTC)([A-Z]+|[+-]\d+)$")

# A page that is not itself a query needs the same right as the query that is named here. Each query
# that the page then runs is still narrowed or refused for a member. "" is the front page.
_QUERY_BEHIND_PAGE = {
    "": "actions",
    "action": "actions",
    "questions": "journal",
    "commit": "commits",
    "correction": "report",
    "day": "report",
    "search": "journal",
    "settings": "market",
}


def query_behind(page_name: str) -> str:
    """Return the query that a caller must be allowed to ask in order to open a page."""
    return _QUERY_BEHIND_PAGE.get(page_name, page_name)


class PageRequest:
    """What a page's view function is given. Templates have it as `page`.

    Attributes:
        signed_in: The caller, or None on a page that needs no token, such as the sign-in form.
        root: The prefix at which the application is mounted, or empty.
        parameters: The query string, without its blank values.
        shows_a_dry_run: Whether the rows of its tables are only what a write would do.
        token_warnings: What is doubtful about the caller's token. It is shown above the page.
    """

    def __init__(self, request: Request, ledger: Ledger) -> None:
        self.request = request
        self.ledger = ledger
        self.shows_a_dry_run = False
        self.signed_in: Caller | None = request.scope.get("caller")
        self.root: str = request.scope.get("root_path", "")
        self.token_warnings: Sequence[str] = ()
        self.parameters = {
            name: text.strip() for name, text in request.query_params.items() if text.strip()
        }
        # A time that is pasted from a page means the end of that second, to include its commit.
        for name in self.parameters.keys() & {"known_at", "since"}:
            self.parameters[name] = _DISPLAYED_TIME.sub(r"\1T\2.999999", self.parameters[name])

    @property
    def caller(self) -> Caller:
        """The caller of a page that needs a token. The gate has made sure that there is one."""
        return cast(Caller, self.signed_in)

    @property
    def has_session_cookie(self) -> bool:
        return session_cookie_name(self.request) in self.request.cookies

    def may_open(self, page_name: str) -> bool:
        """Return whether to offer a page to the caller. `server.gate` is what enforces it."""
        if self.signed_in is None:
            return False
        if page_name == GLOSSARY.page_name:
            return True
        if not self.signed_in.allows(page_name):
            return False
        if page_name in FORMS or page_name == "writes":
            return self.signed_in.role == "writer"
        return members.may_ask(self.signed_in, query_behind(page_name))

    @property
    def menu(self) -> list[MenuItem]:
        """The header's links. The first is the caller's home page."""
        candidates = menu_candidates(self.signed_in) if self.signed_in else []
        return [item for item in candidates if self.may_open(item.page_name)]

    @property
    def home(self) -> MenuItem:
        return self.menu[0] if self.signed_in else MenuItem("", "Today")

    def url(self, page_name: str, /, **parameters: object) -> str:
        query = urlencode({name: value for name, value in parameters.items() if value is not None})
        return f"{self.root}/{page_name}" + (f"?{query}" if query else "")

    def link(self, page_name: str, /, **parameters: object) -> str | None:
        """Return a page's URL, or None if the caller may not open it."""
        if not self.may_open(page_name):
            return None
        # A member has dues for an account that was wrongly listed as its own, but no positions.
        account = parameters.get("account")
        is_about_positions = page_name in ("positions", "history")
        if is_about_positions and account and not self._may_see_account(account):
            return None
        return self.url(page_name, **parameters)

    def _may_see_account(self, account: object) -> bool:
        return not self.caller.member_filter or account in self._members_accounts

    @cached_property
    def _members_accounts(self) -> set[str]:
        return {membership.account for membership in self.ask("accounts").rows}

    def ask(self, name: str, /, **arguments: Any) -> Answer:
        """Run a query as the caller, and read all its rows. Arguments of None are left out."""
        given = {key: value for key, value in arguments.items() if value is not None}
        answer = run_query(self.ledger, self.caller, name, given)
        answer.rows = list(answer.rows)
        return answer

    def arguments(self, model: type[RequestModel], **defaults: object) -> dict[str, Any]:
        """Check the query string against a model, and return it as keyword arguments."""
        try:
            return model.model_validate(defaults | self.parameters).arguments()
        except ValidationError as error:
            raise refusal_of_filters(error.errors()) from None

    def take_download_format(self) -> str | None:
        """Remove `format=csv` or `format=xlsx`, which `arguments` would refuse, and return it."""
        if self.parameters.get("format") not in DOWNLOAD_FORMATS:
            return None
        return self.parameters.pop("format")

    def table(
        self, rows: Sequence[Any], columns: Sequence[Column], total: Mapping[str, Any] | None = None
    ) -> html_tables.HtmlTable:
        """Return rows as an HTML table, whose links keep this page's date and commit.

        `total` has the figures of a last row, by field.
        """
        parameters = self.parameters
        as_of = parameters.get("as_of") or parameters.get("to") or parameters.get("date")
        party: dict[str, str] = {
            role: parameters[role] for role in ("member", "clearing_member") if role in parameters
        }
        links = CellLinks(
            self.link,
            known_at=parameters.get("known_at"),
            as_of=as_of,
            party=party,
            caller_name=self.caller.name,
            shows_a_dry_run=self.shows_a_dry_run,
        )
        table = html_tables.html_table(rows, columns, links, self._zone, total)
        return remedies.with_remedies(self, table, rows)

    @cached_property
    def market(self) -> Market:
        return self.ledger.market()

    @property
    def _zone(self) -> tzinfo:
        return self.market.tzinfo

    def _text_of(self, value: object, kind: CellKind = "plain") -> str:
        return cell_text(value, kind, self._zone)

    def render(self, template: str, status: int = 200, /, **context: Any) -> Response:
        html = _TEMPLATES.get_template(template).render(page=self, text_of=self._text_of, **context)
        return HTMLResponse(html.encode(errors="replace"), status)
