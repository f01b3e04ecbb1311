"""Corrections are carried out in the file's order. A column may show that to be the wrong one."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from fractions import Fraction
from typing import Any

from ....domain.corrections.commands import Amend, Cancel, key_of
from ....domain.errors import Place, format_place, quoted
from ....domain.facts.abandonments import Abandonment
from ....domain.facts.cash import Cash
from ...files import number_and_date_formats, words
from ...files.layout import Hint, LayoutNeeded
from ..repeated_rows import TableRow
from .unmapped_columns import CHARGES, NAMES, QUANTITY

_TIME = re.compile(r"(?i)(?<![\d+])(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)?")
_SERIAL = re.compile(r"(?i)(?:v|ver|r|rev|#)?[ .]?(\d{1,30}(?:\.\d{1,30})?)")


def out_of_order(rows: Iterable[TableRow]) -> Iterator[tuple[Place, LayoutNeeded]]:
    latest: dict[object, TableRow] = {}
    for row in rows:
        record = row.record
        is_change = isinstance(record, Amend | Cancel)
        key = key_of(record)
        above = latest.pop(key, None)
        if is_change:
            latest[key] = row
        if above and _effect(above.record) != _effect(record):
            for heading in [h for h in row.cells if h in above.cells and _falls(h, above, row)][:1]:
                problem = (
                    f"{heading} is {quoted(row.cells[heading])}, after "
                    f"{quoted(above.cells[heading])} at {format_place(above.place)}, so this "
                    "entry's "
                    "versions are out of order. Sort the file with the oldest first."
                )
                hint = Hint("", "order", "file", "only if the last row is the one that holds")
                yield row.place, LayoutNeeded(problem, "ambiguous_table", hint)


def _effect(record: Any) -> tuple[Any, ...] | None:
    """None for a cancellation. Two sides of one version have the same."""
    if isinstance(record, Cancel):
        return None
    entry = record.entry if isinstance(record, Amend) else record
    if isinstance(entry, Cash | Abandonment):
        return entry.date, 1, None, entry, [(entry.account, True)]
    leg = entry.legs()[0]
    return leg.date, abs(leg.quantity), leg.price, leg.contract, _accounts(entry)


def _accounts(entry: Any) -> object:
    return [(leg.account, leg.quantity > 0) for leg in entry.legs()]


def _falls(heading: str, above: TableRow, row: TableRow) -> bool:
    before, after = above.cells[heading], row.cells[heading]
    was, now = _effect(above.record), _effect(row.record)
    if was and now and was[:4] == now[:4] and was[4][0][1] != now[4][0][1]:  # The other side.
        return False
    days = number_and_date_formats.dates(before), number_and_date_formats.dates(after)
    if (orders := days[0].keys() & days[1].keys()) or (_time(before) and _time(after)):
        if was and now and was[0] != now[0] and not (heading in row.unread and _time(after)):
            return False  # It moved with the entry's own date.
        if heading not in row.unread and not (_time(before) and _time(after)):
            return False
        pairs = [(days[0][o], days[1][o]) for o in orders] or [(date.min, date.min)]
        return any((one, _time(before)) > (other, _time(after)) for one, other in pairs)
    numbers = [Fraction(found[1]) for text in (before, after) if (found := _SERIAL.fullmatch(text))]
    if (
        len(numbers) < 2
        or heading not in row.unread
        or any(pattern.search(words.plain(heading)) for pattern in (CHARGES, NAMES, QUANTITY))
    ):
        return False
    return numbers[0] > numbers[1] and not (was and now and _is_money(numbers, was, now))


def _time(text: str) -> tuple[Fraction, ...]:
    if not (found := _TIME.search(text)):
        return ()
    hour, minute, second, half = found.groups("0")
    of_day = int(hour) if half == "0" else int(hour) % 12 + 12 * (half.lower() == "pm")
    return Fraction(of_day), Fraction(minute), Fraction(second)


def _is_money(numbers: list[Fraction], was: tuple[Any, ...], now: tuple[Any, ...]) -> bool:
    """A fee or a value moves with the quantity or the price. So may a small count, by chance."""
    sizes = [(its[1], its[1] * Fraction(its[2] or 0)) for its in (was, now)]
    return numbers[0] > 20 and any(
        one > other and abs(numbers[1] / numbers[0] * one - other) <= (one - other) / 10
        for one, other in zip(*sizes, strict=True)
    )
