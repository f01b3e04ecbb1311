"""Extra columns are ignored, unless ignoring one would book something other than the row says."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from ...domain import contracts
from ...domain.errors import ExdateError, quoted
from .columns import SIDES
from .headers import plain

_CANCELLED = re.compile("cancel|delet|reject|revers|void")
Doubt = Callable[[str, Sequence[Any]], str | None]  # From a cell and its row, to an objection.


def doubtful_columns(
    header: list[str], used: Mapping[str, int], sample: Sequence[Sequence[Any]]
) -> Iterator[tuple[int, Doubt]]:
    def strike(cell: str, row: Sequence[Any]) -> str | None:
        is_future = contracts.checked(str(row[used["contract"]])).strike is None
        return (
            "belongs in the contract code, as in 700C"
            if is_future and re.search("[1-9]", cell)
            else None
        )

    def status(cell: str, row: Sequence[Any]) -> str | None:
        return "would still be recorded. Remove the row" if _CANCELLED.match(cell) else None

    def side(cell: str, row: Sequence[Any]) -> str | None:
        return (
            "looks like a side. If it is, name the column side" if SIDES.get(cell) == -1 else None
        )

    is_signed = {"account", "quantity"} <= used.keys() and "side" not in used
    for index, name in enumerate(map(plain, header)):
        if index in used.values():
            continue
        words = {str(row[index]).strip().lower() for row in sample if index < len(row)} - {""}
        if name in ("strike", "strikeprice") and "contract" in used:
            yield index, strike
        elif name in ("status", "tradestatus", "state"):
            yield index, status
        elif is_signed and words and words <= SIDES.keys():
            yield index, side


def refuse_if_doubtful(
    header: list[str], row: Sequence[Any], doubts: list[tuple[int, Doubt]]
) -> None:
    for index, doubt in doubts:
        if index < len(row) and (objection := doubt(str(row[index]).strip().lower(), row)):
            raise ExdateError(
                f"{header[index]} {quoted(row[index])} {objection}.", "column_not_read"
            )
