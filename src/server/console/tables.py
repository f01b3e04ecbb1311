"""Rows as cells: their text, their alignment and where they lead."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime, tzinfo
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from ...domain.controls.finding import MUST_BE_MENDED
from ...domain.positions.entries import KIND_OF
from ...domain.positions.movements import ADJUSTMENTS, Reversed
from ...results import ActionRecord, Due, DueLine, Finding, MoneyMoved, Proposal

Hyperlink = Callable[..., str | None]
"""From a page's name and its parameters to its URL. None if the caller may not see it."""

_MONEY = (
    "cash",
    "payable",
    "gains",
    "losses",
    "settlement",
    "price",
    "value",
    "variation",
    "correction",
    "due",
    "amount",
    "close",
    "spot",
    "adjusted",
)
_WORDS = ("cause", "kind", "code", "status", "step")
_PROSE = ("message", "reason", "old", "new", "would_do")
_KEPT_IN_SIGHT = (("due", "due"), ("amount", "settlement"), ("reason", "price"))  # Beside which.
_OF_AN_ENTRY = {cause.verb for cause in KIND_OF}
_OF_AN_ACTION = {cause.verb for cause in (*ADJUSTMENTS, Reversed)}


class Cell(NamedTuple):
    groups: list[str]  # A figure's thousands are set apart by style, so that it copies exactly.
    href: str | None
    style: str


class HtmlTable(NamedTuple):
    headings: list[tuple[str, str]]  # With their styles.
    rows: list[list[Cell]]


def text_of(field: str, value: object, zone: tzinfo = UTC) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, datetime):
        return f"{value.astimezone(zone):%Y-%m-%d %H:%M:%S %Z}"
    text = "" if value is None else f"{value:f}" if isinstance(value, Decimal) else str(value)
    if text and "/" not in text and (field in _MONEY or field == "share"):
        units, _, places = text.partition(".")
        return f"{units}.{places:0<{2 if field in _MONEY else 4}}"
    return text.replace("_", " ") if field in _WORDS else text


def groups_of(field: str, value: object, zone: tzinfo = UTC) -> list[str]:
    text = text_of(field, value, zone)
    if field not in _MONEY or "." not in text:
        return [text]
    starts = range(text.index(".") - 3, int(text[0] == "-"), -3)[::-1]
    return [text[a:b] for a, b in zip([0, *starts], [*starts, len(text)], strict=True)]


def table(
    rows: Sequence[Any], columns: str, link: Hyperlink, zone: tzinfo, **context: Any
) -> HtmlTable:
    """`context` holds the clocks that links keep, and fields that the rows lack."""
    headings, cells = [], []
    names = {its.rstrip("?").partition(":")[0] for its in columns.split()}
    main = next((its for its, beside in _KEPT_IN_SIGHT if {its, beside} <= names), None)
    for specification in columns.split():
        field, _, heading = specification.rstrip("?").partition(":")
        values = [getattr(row, field) for row in rows]
        if specification.endswith("?") and all(value is None for value in values):
            continue
        is_figure = any(
            isinstance(v, int | Decimal | Fraction) and not isinstance(v, bool) for v in values
        )
        style = "figure" if is_figure else "prose" if field in _PROSE else ""
        pinned = " pinned" if field == main else ""
        headings.append(((heading or field.capitalize()).replace("_", " "), style + pinned))
        cells.append(
            [
                Cell(
                    groups_of("amount" if _is_an_amount(field, row) else field, value, zone),
                    None if value is None else _href(field, value, row, link, context),
                    (style or _mark(field, value)) + pinned,
                )
                for value, row in zip(values, rows, strict=True)
            ]
        )
    return HtmlTable(headings, [list(row) for row in zip(*cells, strict=True)])


def _is_an_amount(field: str, row: Any) -> bool:
    return isinstance(row, MoneyMoved) and field in ("before", "after")


def _mark(field: str, value: object) -> str:
    return f"state {value}" if field == "status" else ""


def _href(field: str, value: Any, row: Any, link: Hyperlink, context: dict[str, Any]) -> str | None:
    known_at, as_of = context.get("known_at"), context.get("as_of")
    if field in ("commit", "undone_by", "decided_in"):
        return link("commit", number=value) or link("journal", commit=value)
    if found := _to_its_cause(field, row, partial(link, known_at=known_at)):
        return found
    if (
        field == "action"
        or (field == "id" and isinstance(row, ActionRecord))
        or (field == "reference" and getattr(row, "cause", None) in _OF_AN_ACTION)
    ):
        return link("action", id=value, known_at=known_at)
    if field in ("account", "member", "clearing_member", "counterparty"):
        role = "account" if field == "counterparty" else field
        return link("positions", **{role: value}, as_of=as_of, known_at=known_at)
    if field == "reference" and getattr(row, "cause", None) in _OF_AN_ENTRY:
        return link("journal", id=value, known_at=known_at)
    if field == "contract" and (account := getattr(row, "account", None)):
        return link("history", account=account, contract=value, as_of=as_of, known_at=known_at)
    return None


def _to_its_cause(field: str, row: Any, link: Hyperlink) -> str | None:
    match field, row:
        case "due", Due(account=str()):
            return link("explain", date=row.date, account=row.account)
        case "due", Due():
            party = {"member": row.member, "clearing_member": row.clearing_member}
            return link("statement", date=row.date, **party)
        case "amount", MoneyMoved() | DueLine(cause="correction"):
            return link("end-of-day", date=row.date, account=row.account, known_at=row.commit)
        case "id", Finding(acknowledged_in=None) if row.code not in MUST_BE_MENDED:
            return link("acknowledge", ids=row.id, known_at=None)
        case "code", Finding(reference=str()):
            return link("journal", id=row.reference)
        case "code", Finding(action=str()):
            return link("action", id=row.action)
        case "code", Finding() if "price" in row.code or "size" in row.code:
            return link("prices", contract=row.contract, to=row.date)
        case "code", Finding():
            only = {"contract": row.contract, "underlying": row.underlying}
            return link("end-of-day", date=row.date, **only)
        case "proposal", Proposal(status="waiting"):
            return link("approve", proposal=row.proposal, known_at=None)
    return None
