"""A page that is a form above a table."""

from datetime import date
from typing import Any, Literal, get_args, get_origin

from fastapi import Response
from fastapi.responses import RedirectResponse

from ...domain.contracts import parse
from ...domain.errors import ExdateError
from ...ledger.ledger import Ledger
from .. import parameters as p
from .. import queries, refusals
from ..queries import QUERIES, Answer
from .chart import chart
from .lists import EXAMPLES, LABELS, LISTINGS, ORDER
from .visit import ROWS, Visit, as_csv


def listing(name: str, visit: Visit) -> Response:
    parameters, given, is_csv = QUERIES[name].parameters, visit.given, visit.wants_csv()
    fields = {field.alias or key: field for key, field in parameters.model_fields.items()}
    if "date" in fields and "date" not in given and (day := _latest_day(visit.ledger)):
        return RedirectResponse(
            visit.url(name, **given, date=day, format="csv" if is_csv else None), 303
        )
    hidden = {"cursor", "limit", *visit.who.limits}
    if "to" in fields and "as_of" not in given:  # They say the same.
        hidden.add("as_of")
    if visit.who.limits:
        hidden |= {"actor", "back_dated", "clearing_member"}
    shown: dict[str, Any] = {
        "name": name,
        "listing": LISTINGS[name],
        "form": [
            _control(key, fields[key], given)
            for key in sorted(fields.keys() - hidden, key=ORDER.index)
        ],
        "answer": None,
        "refusal": None,
    }
    if not is_csv and any(
        field.is_required() and key not in given for key, field in fields.items()
    ):
        return visit.render("listing.html", **shown)
    try:
        asked: Any = visit.asked(parameters, limit=ROWS)
        if is_csv:
            by_member = ["member"] * (name == "open-interest" and asked.by == "member")
            return as_csv(
                name, queries.whole(visit.ledger, visit.who, name, asked.arguments()), by_member
            )
        answer = queries.page(visit.ledger, visit.who, name, asked)
    except ExdateError as error:
        status = refusals.status_of(error)
        return visit.render("listing.html", status, **shown | {"refusal": refusals.told(error)})
    rows = list(answer.rows)[:: -1 if name == "commits" else 1]
    count = len(answer.source) if isinstance(answer.source, list) and not visit.who.limits else None
    shown |= {
        "answer": answer,
        "rows": rows,
        "count": count,
        "question": {k: v for k, v in given.items() if k != "cursor"},
    }
    dated = {"as_of": answer.as_of} if "as_of" in fields and "to" not in fields else {}
    shown["pinned"] = (
        shown["question"] | dated | {"known_at": answer.commit}
    )  # A member's is today.
    if name == "history" and rows:
        return visit.render("history.html", **shown, chart=_chart(visit, asked, answer))
    return visit.render("statement.html" if name == "statement" else "listing.html", **shown)


def _latest_day(ledger: Ledger) -> date | None:
    return ledger.status().closed_through or ledger.check().as_of


def _control(name: str, field: Any, given: dict[str, str]) -> dict[str, Any]:
    default = field.default if isinstance(field.default, str) else ""
    return {
        "name": name,
        "label": LABELS.get(name) or name.replace("_", " ").capitalize(),
        "value": given.get(name, default),
        "example": EXAMPLES.get(name, ""),
        "required": field.is_required(),
        "is_flag": field.annotation is bool,
        "choices": get_args(field.annotation) if get_origin(field.annotation) is Literal else (),
    }


def _chart(visit: Visit, asked: p.History, answer: Answer) -> Any:
    """Of the whole history, whichever page of it is shown."""
    lines = list(visit.ask("history", **asked.arguments() | {"known_at": answer.commit}).rows)
    spans: dict[str, list[date]] = {}
    for line in lines:
        spans.setdefault(line.contract, [line.date, line.date])[1] = (
            date.max if line.quantity else line.date
        )
    actions = [
        record
        for record in visit.ask("actions", known_at=answer.commit, as_of=answer.as_of).rows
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
