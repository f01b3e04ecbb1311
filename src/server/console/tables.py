"""Rows as cells: their text, their alignment and where they lead."""

from collections.abc import Callable, Sequence
from datetime import UTC, datetime, tzinfo
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from ...domain.positions import ADJUSTMENTS, Reversed
from ...results import ActionRecord

Link = Callable[..., str | None]
"""From a page's name and its parameters to its URL. None if the caller may not see it."""

_MONEY = (
    "cash",
    "payable",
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
_PROSE = ("message", "reason")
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


def table(rows: Sequence[Any], columns: str, link: Link, zone: tzinfo, **context: Any) -> HtmlTable:
    """`context` holds the clocks that links keep, and fields that the rows lack."""
    headings, cells = [], []
    for specification in columns.split():
        field, _, heading = specification.rstrip("?").partition(":")
        values = [getattr(row, field) for row in rows]
        if specification.endswith("?") and all(value is None for value in values):
            continue
        is_figure = any(
            isinstance(v, int | Decimal | Fraction) and not isinstance(v, bool) for v in values
        )
        style = "figure" if is_figure else "prose" if field in _PROSE else ""
        headings.append(((heading or field.capitalize()).replace("_", " "), style))
        cells.append(
            [
                Cell(
                    groups_of(field, value, zone),
                    value and _href(field, value, row, link, context),
                    style or _mark(field, value),
                )
                for value, row in zip(values, rows, strict=True)
            ]
        )
    return HtmlTable(headings, [list(row) for row in zip(*cells, strict=True)])


def _mark(field: str, value: object) -> str:
    return f"state {value}" if field == "status" else ""


def _href(field: str, value: Any, row: Any, link: Link, context: dict[str, Any]) -> str | None:
    known_at, as_of = context.get("known_at"), context.get("as_of")
    if field in ("commit", "undone_by"):
        return link("commit", number=value)
    if (
        field == "action"
        or (field == "id" and isinstance(row, ActionRecord))
        or (field == "reference" and row.cause in _OF_AN_ACTION)
    ):
        return link("action", id=value, known_at=known_at)
    if field in ("account", "member", "clearing_member", "counterparty"):
        role = "account" if field == "counterparty" else field
        return link("positions", **{role: value}, as_of=as_of, known_at=known_at)
    if field == "contract" and (account := getattr(row, "account", None)):
        return link("history", account=account, contract=value, as_of=as_of, known_at=known_at)
    return None
