"""The geometry of a step chart of a position: one line for each contract that it passed through.

An action may move a position to another contract, as when it changes an option's strike. The old
contract's line then stops on that date without falling to zero, and the new one starts from the
same height, so that the two read as one position.

Coordinates are those of the SVG in `pages/history.html`, in which y grows downwards. y is in
pixels, and x is a percentage of the width, so that the text keeps its size on a narrow screen.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from ...results import ActionRecord, HistoryLine

# The edges of the plotting area.
_LEFT = 0
_RIGHT = 100
_TOP = 40
_BOTTOM = 252

_MAX_DATE_LABELS = 9
_MARGINS_IN_THE_PERIOD = 12  # The space at each end is a twelfth of the period that is drawn.

_ClosingQuantities = dict[date, int]
"""One contract's quantity at the end of each day on which it moved, in date order."""


class ChartLine(NamedTuple):
    contract: str
    path: str  # SVG path data.
    points: list[tuple[float, float, str]]  # x, y and tooltip.


class Chart(NamedTuple):
    lines: list[ChartLine]
    levels: list[tuple[float, int]]  # The y and quantity of each grid line.
    dates: list[tuple[float, str]]  # The x and text of each date label.
    ex_dates: list[tuple[float, str]]  # The x of each ex-date, and the ids of its actions.


class _Axes(NamedTuple):
    start: date
    end: date
    levels: range

    def x(self, day: date) -> float:
        fraction = (day - self.start) / (self.end - self.start)
        return round(_LEFT + (_RIGHT - _LEFT) * fraction, 2)

    def y(self, quantity: int) -> float:
        lowest = self.levels[0]
        highest = self.levels[-1]
        return round(_BOTTOM - (_BOTTOM - _TOP) * (quantity - lowest) / (highest - lowest), 1)

    def labelled_dates(self) -> list[date]:
        days = (self.end - self.start).days
        step = math.ceil(days / _MAX_DATE_LABELS)
        return [self.start + timedelta(offset) for offset in range(0, days, step)]


def draw_chart(history: Sequence[HistoryLine], actions: Sequence[ActionRecord]) -> Chart:
    """Lay out a history that is not empty and is in date order, and mark the actions' ex-dates."""
    by_contract: dict[str, _ClosingQuantities] = defaultdict(dict)
    for line in history:  # A day's last line has its closing quantity.
        by_contract[line.contract][line.date] = line.quantity
    ids_by_ex_date: dict[date, list[str]] = defaultdict(list)
    for action in actions:
        ids_by_ex_date[action.ex_date].append(action.id)

    first = history[0].date
    last = max([history[-1].date, *ids_by_ex_date])
    margin = timedelta(max((last - first).days // _MARGINS_IN_THE_PERIOD, 1))
    quantities = [0]
    for closing in by_contract.values():
        quantities += closing.values()
    axes = _Axes(first - margin, last + margin, _grid_levels(min(quantities), max(quantities)))

    return Chart(
        lines=[_draw_line(contract, by_contract, axes) for contract in by_contract],
        levels=[(axes.y(level), level) for level in axes.levels],
        dates=[(axes.x(day), day.isoformat()) for day in axes.labelled_dates()],
        ex_dates=[(axes.x(day), ", ".join(ids)) for day, ids in sorted(ids_by_ex_date.items())],
    )


def _draw_line(contract: str, by_contract: dict[str, _ClosingQuantities], axes: _Axes) -> ChartLine:
    closing = by_contract[contract]
    first_day = min(closing)
    last_day = max(closing)
    is_still_open = closing[last_day] != 0
    # A position is taken to have moved between contracts if one closes on a day when another moves.
    others = [other for code, other in by_contract.items() if code != contract]
    has_predecessor = any(other.get(first_day) == 0 for other in others)
    has_successor = not is_still_open and any(last_day in other for other in others)

    opening_quantity = _total_before(first_day, by_contract) if has_predecessor else 0
    commands = [f"M{axes.x(first_day)} {axes.y(opening_quantity)}"]
    points = []
    for day, quantity in closing.items():
        commands += [f"H{axes.x(day)}", f"V{axes.y(quantity)}"]
        if quantity or not has_successor:
            points.append((axes.x(day), axes.y(quantity), f"{day}: {quantity} of {contract}"))
    if has_successor:
        commands.pop()  # The fall to zero.
    if is_still_open:
        commands.append(f"H{_RIGHT}")
    return ChartLine(contract, "".join(commands), points)


def _total_before(day: date, by_contract: dict[str, _ClosingQuantities]) -> int:
    """Return the quantity in all the contracts together at the start of a day."""
    total = 0
    for closing in by_contract.values():
        earlier_days = [earlier for earlier in closing if earlier < day]
        if earlier_days:
            total += closing[max(earlier_days)]
    return total


def _grid_levels(low: int, high: int) -> range:
    """Return about five round numbers that span both ends: 0, 50, 100, 150 for 0 and 130."""
    rough_step = max((high - low) / 4, 1)
    power_of_ten = 10 ** math.floor(math.log10(rough_step))
    round_steps = (multiple * power_of_ten for multiple in (1, 2, 5, 10))
    step = next(candidate for candidate in round_steps if candidate >= rough_step)
    first = low // step * step
    high_rounded_up = (high + step - 1) // step * step
    last = max(high_rounded_up, first + step)
    return range(first, last + 1, step)
