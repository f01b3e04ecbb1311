"""Detects a file that lists an entry's versions newest first.

Corrections are carried out in the file's order, so the last row for an id wins. If a time stamp or
a version number falls from a correction to the next row with its id, the older version would win,
and the row is refused.
"""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from fractions import Fraction
from typing import Any, NamedTuple

from ....domain.corrections.commands import Amend, Cancel, key_of
from ....domain.errors import Place, format_place, quoted
from ....domain.facts.abandonments import Abandonment
from ....domain.facts.cash import Cash
from ...files import number_and_date_formats, words
from ...files.layout import Hint, LayoutNeeded
from ..repeated_rows import TableRow
from .unmapped_columns import MONEY_HEADING, NAME_HEADING, QUANTITY_HEADING

# As in "14:05", "14:05:09.25" and "2:05 pm", but not the offset in "+02:00".
_TIME = re.compile(r"(?i)(?<![\d+])(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)?")
# As in "3", "v3", "rev 3" and "#3.1".
_VERSION = re.compile(r"(?i)(?:v|ver|r|rev|#)?[ .]?(\d{1,30}(?:\.\d{1,30})?)")
_LARGEST_LIKELY_VERSION = 20


class _Effect(NamedTuple):
    """What one version of an entry books."""

    date: date
    quantity: int  # Unsigned.
    price: Any
    subject: object  # The contract, or the whole entry if it has no legs.
    legs: list[tuple[str, bool]]  # Each leg's account, and whether its position rises.

    def is_other_side_of(self, other: "_Effect") -> bool:
        """Return whether the two differ only in their legs, and the first legs are opposite."""
        _, rises = self.legs[0]
        _, other_rises = other.legs[0]
        return self._replace(legs=other.legs) == other and rises != other_rises


def out_of_order(rows: Iterable[TableRow]) -> Iterator[tuple[Place, LayoutNeeded]]:
    """Yield a refusal for each row that looks older than the correction above it with its id."""
    last_corrections: dict[object, TableRow] = {}
    for row in rows:
        key = key_of(row.record)
        above = last_corrections.pop(key, None)
        if isinstance(row.record, Amend | Cancel):
            last_corrections[key] = row
        if above is None or _effect(above.record) == _effect(row.record):
            continue
        for heading in row.cells:
            if heading in above.cells and _goes_backwards(heading, above, row):
                problem = (
                    f"{heading} is {quoted(row.cells[heading])}, after "
                    f"{quoted(above.cells[heading])} at {format_place(above.place)}, so this "
                    "entry's versions are out of order. Sort the file with the oldest first."
                )
                hint = Hint("", "order", "file", "only if the last row is the current version")
                yield row.place, LayoutNeeded(problem, "ambiguous_table", hint)
                break


def _effect(record: Any) -> _Effect | None:
    """Return what a record books, or None for a cancellation."""
    if isinstance(record, Cancel):
        return None
    entry = record.entry if isinstance(record, Amend) else record
    if isinstance(entry, Cash | Abandonment):
        return _Effect(entry.date, 1, None, entry, [(entry.account, True)])
    first = entry.legs()[0]
    legs = [(leg.account, leg.quantity > 0) for leg in entry.legs()]
    return _Effect(first.date, abs(first.quantity), first.price, first.contract, legs)


def _goes_backwards(heading: str, above: TableRow, row: TableRow) -> bool:
    """Return whether a column holds a time or a version number that is lower in the later row."""
    before = above.cells[heading]
    after = row.cells[heading]
    old = _effect(above.record)
    new = _effect(row.record)
    if old and new and old.is_other_side_of(new):
        return False  # A trade's two sides may come in either order.
    is_unread = heading in row.unread

    dates_before = number_and_date_formats.dates(before)
    dates_after = number_and_date_formats.dates(after)
    date_pairs = [
        (dates_before[order], dates_after[order]) for order in dates_before if order in dates_after
    ]
    have_times = _time(before) and _time(after)
    if date_pairs or have_times:
        if old and new and old.date != new.date and not (is_unread and _time(after)):
            return False  # The column moved with the entry's own date, which was amended.
        if not (is_unread or have_times):
            return False  # A bare date that is read is a detail of the entry, not a time stamp.
        # Under any order of day and month that reads both. Bare times are taken as on one day.
        return any(
            (day_before, _time(before)) > (day_after, _time(after))
            for day_before, day_after in date_pairs or [(date.min, date.min)]
        )

    return is_unread and _is_falling_version(heading, before, after, old, new)


def _is_falling_version(
    heading: str, before: str, after: str, old: _Effect | None, new: _Effect | None
) -> bool:
    """Return whether two cells are a number that falls, and is not money, a name or a quantity."""
    version_before = _version(before)
    version_after = _version(after)
    if version_before is None or version_after is None:
        return False
    other_meanings = (MONEY_HEADING, NAME_HEADING, QUANTITY_HEADING)
    if any(pattern.search(words.plain(heading)) for pattern in other_meanings):
        return False
    if version_before <= version_after:
        return False
    return not (old and new and _fell_like_money(version_before, version_after, old, new))


def _version(text: str) -> Fraction | None:
    found = _VERSION.fullmatch(text)
    return Fraction(found[1]) if found else None


def _time(text: str) -> tuple[Fraction, ...]:
    """Return the hour, minute and second in `text`, or an empty tuple if it has no time of day."""
    found = _TIME.search(text)
    if not found:
        return ()
    hour, minute, second, am_or_pm = found.groups("0")
    hour_of_day = int(hour)
    if am_or_pm != "0":
        hour_of_day = hour_of_day % 12 + (12 if am_or_pm.lower() == "pm" else 0)
    return Fraction(hour_of_day), Fraction(minute), Fraction(second)


def _fell_like_money(before: Fraction, after: Fraction, old: _Effect, new: _Effect) -> bool:
    """Return whether a figure fell in proportion to the entry's quantity or value, as a fee would.

    A fall from 50 to 25, as the quantity goes from 10 to 5, is no version number. A small number
    could fall in proportion by chance, so it does not count.
    """
    if before <= _LARGEST_LIKELY_VERSION:
        return False
    old_value = old.quantity * Fraction(old.price or 0)
    new_value = new.quantity * Fraction(new.price or 0)
    for old_size, new_size in ((Fraction(old.quantity), new.quantity), (old_value, new_value)):
        fall = old_size - new_size
        size_if_in_proportion = after / before * old_size
        tolerance = fall / 10  # A fee is rounded, so the proportion is seldom exact.
        if fall > 0 and abs(size_if_in_proportion - new_size) <= tolerance:
            return True
    return False
