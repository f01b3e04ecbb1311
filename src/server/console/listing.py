"""A page that is a form above a table."""

from datetime import date
from typing import Any, Literal, get_args, get_origin

from fastapi import Response
from fastapi.responses import RedirectResponse

from ...domain.contracts import parse
from ...domain.errors import ExdateError
from ...operations import QUERIES
from ...operations.operation import Parameter
from ...operations.parameters import ACTION
from ...presentation.cells import label_for
from ...presentation.columns import DATE
from .. import members, refusals
from ..arguments import LIMIT, query_string_model
from ..paging import read_page
from ..querying import Answer, run_query
from .chart import chart
from .page_request import LISTINGS, ROWS, PageRequest, as_csv

_LABELS = {"back_dated": "Back-dated", "share": "Share %"}
_PLACEHOLDERS = {"DATE": "yyyy-mm-dd", "COMMIT|TIME": "commit or time"}


def listing(name: str, here: PageRequest) -> Response:
    query, given, is_csv = QUERIES[name], here.given, here.wants_csv()
    if query.takes("date") and "date" not in given and (day := here.ledger.default_date()):
        return RedirectResponse(
            here.url(name, **given, date=day, format="csv" if is_csv else None), 303
        )
    hidden = {"limit", *here.who.member_filter}
    if query.takes("to") and "as_of" not in given:  # They say the same.
        hidden.add("as_of")
    if here.who.member_filter:
        hidden |= {"clearing_member", *(p.key for p in query.parameters if not p.for_members)}
    columns = LISTINGS[name].columns
    if name == "statement" and "to" in given:
        columns = (DATE, *columns)
    shown: dict[str, Any] = {
        "name": name,
        "listing": query.listing,
        "form": [_control(p, given) for p in query.parameters if p.key not in hidden],
        "columns": columns,
        "nothing": LISTINGS[name].nothing,
        "answer": None,
        "refusal": None,
    }
    if not is_csv and any(p.required and p.key not in given for p in query.parameters):
        return here.render("listing.html", **shown)
    try:
        usual: dict[str, Any] = {"limit": LIMIT.most if name in ("statement", "explain") else ROWS}
        if name in ("large-positions", "open-interest"):  # They go by who held on one date.
            for commit in here.ledger.commits(limit=1, known_at=given.get("known_at")):
                usual["as_of"] = str(here.market.date_of(commit.time))
        paged = here.arguments(
            query_string_model(query), **usual if query.paged or query.takes("limit") else {}
        )
        _refuse_anothers_account(here)
        whole = {k: v for k, v in paged.items() if query.takes(k)}
        if is_csv:
            return as_csv(name, run_query(here.ledger, here.who, name, whole), whole)
        answer = read_page(here.ledger, here.who, name, paged)
    except ExdateError as error:
        status = refusals.status_of(error)
        return here.render(
            "listing.html", status, **shown | {"refusal": refusals.for_caller(error)}
        )
    if here.who.member_filter and given.keys() & {"account", "contract", "underlying", "member"}:
        shown["nothing"] = "Nothing of yours matches these filters. Are they spelled rightly?"
    rows = list(answer.rows)[:: -1 if name == "commits" else 1]
    count = (
        len(answer.source)
        if isinstance(answer.source, list) and not here.who.member_filter
        else None
    )
    question = {key: text for key, text in given.items() if key != "cursor"}
    # A member's date is today unless it is given, so a permanent link must give it.
    dated = {"as_of": answer.as_of} if query.takes("as_of") and not query.takes("to") else {}
    shown |= {
        "answer": answer,
        "rows": rows,
        "count": count,
        "question": question,
        "pinned": question
        | dated
        | {"known_at": answer.commit if query.takes("known_at") else None},
    }
    if name == "history" and rows:
        return here.render("history.html", **shown, chart=_chart(here, whole, answer))
    return here.render(
        f"{name}.html" if name in ("statement", "explain") else "listing.html", **shown
    )


def _refuse_anothers_account(here: PageRequest) -> None:
    account = here.who.member_filter and here.given.get("account")
    if account and all(line.account != account for line in here.ask("accounts").rows):
        raise members.forbidden("that is not one of your accounts.")


def _control(p: Parameter, given: dict[str, str]) -> dict[str, Any]:
    return {
        "name": p.key,
        "label": "Action" if p is ACTION else _LABELS.get(p.key) or label_for(p.key),
        "value": given.get(p.key, p.default if isinstance(p.default, str) else ""),
        "example": _PLACEHOLDERS.get(p.metavar or "", ""),
        "required": p.required,
        "is_flag": p.type is bool,
        "choices": get_args(p.type) if get_origin(p.type) is Literal else (),
    }


def _chart(here: PageRequest, arguments: dict[str, Any], answer: Answer) -> Any:
    """Of the whole history, whichever page of it is shown."""
    lines = list(here.ask("history", **arguments | {"known_at": answer.commit}).rows)
    spans: dict[str, list[date]] = {}
    for line in lines:
        spans.setdefault(line.contract, [line.date, line.date])[1] = (
            date.max if line.quantity else line.date
        )
    actions = [
        record
        for record in here.ask("actions", known_at=answer.commit, as_of=answer.as_of).rows
        if record.status == "applied"
        and (
            any(line.reference == record.id and line.date == record.ex_date for line in lines)
            or any(
                record.action.covers(parse(c)) and a < record.ex_date <= z
                for c, (a, z) in spans.items()
            )
        )
    ]
    return chart(lines, actions)
