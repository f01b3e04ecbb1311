"""One request for a page: who asks, what they may follow, and how the page is rendered."""

import io
import re
from collections.abc import Iterator, Sequence
from datetime import tzinfo
from functools import cached_property, partial
from tempfile import SpooledTemporaryFile
from typing import Any, cast
from urllib.parse import urlencode

import jinja2
from fastapi import Request, Response
from fastapi.responses import HTMLResponse, StreamingResponse
from pydantic import ValidationError

from ...adapters.files.export import write_csv
from ...domain.arithmetic import total
from ...domain.market import Market
from ...ledger.ledger import Ledger
from ...operations import QUERIES
from ...presentation.cells import CellKind, cell_text
from ...presentation.columns import Column
from ...presentation.description import LabelledValue, RowTable, ValueList
from ...presentation.receipt_wording import money_moved_table
from .. import members, refusals
from ..arguments import RequestModel
from ..querying import Answer, run_query
from ..tokens import Caller
from . import page_columns, tables
from .cell_links import CellLinks
from .writes import FORMS

_PAGES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__, "pages"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    undefined=jinja2.StrictUndefined,
)
LISTINGS = {name: query.listing for name, query in QUERIES.items() if query.listing}
_PAGES.globals |= {
    "groups_of": tables.groups_of,
    "labelled": LabelledValue,
    "lists": LISTINGS,
    "money_moved_table": money_moved_table,
    "page_columns": page_columns,
    "total": total,
}
_PAGES.tests["row_table"] = lambda block: isinstance(block, RowTable)
_PAGES.tests["value_list"] = lambda block: isinstance(block, ValueList)


ROWS = 200
_AS_SHOWN = re.compile(r"^(\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d) (?!UTC)([A-Z]+|[+-]\d+)$")

NEEDS = {"": "actions", "action": "actions", "questions": "journal", "commit": "commits"}
NEEDS |= {"search": "journal"}
"""The question that a page rests on, where that is not its own name."""


class PageRequest:
    def __init__(self, request: Request, ledger: Ledger) -> None:
        self.request = request
        self.ledger = ledger
        self.caller: Caller | None = request.scope.get("caller")
        self.root: str = request.scope.get("root_path", "")
        self.given = {
            name: text.strip() for name, text in request.query_params.items() if text.strip()
        }
        for name in self.given.keys() & {"known_at", "since"}:  # To the end of that second.
            self.given[name] = _AS_SHOWN.sub(r"\1T\2.999999", self.given[name])

    @property
    def who(self) -> Caller:
        """On any page that the gate guards."""
        return cast(Caller, self.caller)

    def may(self, page: str) -> bool:
        if page in (*FORMS, "writes"):
            return self.caller is not None and self.caller.role == "writer"
        return self.caller is not None and members.may_ask(self.caller, NEEDS.get(page, page))

    def url(self, page: str, /, **parameters: object) -> str:
        query = urlencode({name: value for name, value in parameters.items() if value is not None})
        return f"{self.root}/{page}" + (f"?{query}" if query else "")

    def link(self, page: str, /, **parameters: object) -> str | None:
        return self.url(page, **parameters) if self.may(page) else None

    def ask(self, name: str, /, **arguments: Any) -> Answer:
        given = {key: value for key, value in arguments.items() if value is not None}
        answer = run_query(self.ledger, self.who, name, given)
        answer.rows = list(answer.rows)
        return answer

    def arguments(self, model: type[RequestModel], **defaults: object) -> dict[str, Any]:
        try:
            return model.model_validate(defaults | self.given).arguments()
        except ValidationError as error:
            raise refusals.from_validation_errors(error.errors()) from None

    def wants_csv(self) -> bool:
        """To be asked before `arguments`."""
        return self.given.get("format") == "csv" and bool(self.given.pop("format"))

    def table(self, rows: Sequence[Any], columns: Sequence[Column]) -> tables.HtmlTable:
        """Return rows as an HTML table, whose links keep this page's two clocks."""
        as_of = self.given.get("as_of") or self.given.get("to") or self.given.get("date")
        links = CellLinks(self.link, known_at=self.given.get("known_at"), as_of=as_of)
        return tables.html_table(rows, columns, links, self._zone)

    @cached_property
    def market(self) -> Market:
        return self.ledger.market()

    @property
    def _zone(self) -> tzinfo:
        return self.market.tzinfo

    def _text_of(self, value: object, kind: CellKind = "plain") -> str:
        return cell_text(value, kind, self._zone)

    def render(self, template: str, status: int = 200, /, **context: Any) -> Response:
        page = _PAGES.get_template(template).render(here=self, text_of=self._text_of, **context)
        return HTMLResponse(page.encode(errors="replace"), status)


def as_csv(name: str, answer: Answer, given: dict[str, Any] | None = None) -> Response:
    """Written whole before it is sent, so that a failure cannot pass for a shorter answer."""
    file = SpooledTemporaryFile(8 * 2**20)  # noqa: SIM115
    text = io.TextIOWrapper(cast(io.BufferedWriter, file), "utf-8", newline="")
    write_csv(answer.rows, QUERIES[name].csv_columns(given or {}), text)
    text.detach().seek(0)

    def blocks() -> Iterator[bytes]:
        with file:
            yield from iter(partial(file.read, 2**16), b"")

    dated = f"-{answer.as_of}" if answer.as_of else ""
    headers = {
        "Content-Disposition": f'attachment; filename="{name}{dated}-commit-{answer.commit}.csv"',
        "Exdate-Warnings": " ".join(warning.code for warning in answer.warnings),
    }
    return StreamingResponse(blocks(), headers=headers, media_type="text/csv")
