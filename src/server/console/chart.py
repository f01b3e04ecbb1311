"""A position's quantity over time, as steps: one line for each contract that it passed through."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from ...results import ActionRecord, HistoryLine

WIDTH, HEIGHT = 1100, 280
LEFT, RIGHT, TOP, BOTTOM = 64, 1080, 40, 252


class ChartLine(NamedTuple):
    contract: str
    path: str
    points: list[tuple[float, float, str]]  # Each with what it says.


class Chart(NamedTuple):
    lines: list[ChartLine]
    levels: list[tuple[float, int]]
    dates: list[tuple[float, str]]
    ex_dates: list[tuple[float, str]]


def chart(history: Sequence[HistoryLine], actions: Sequence[ActionRecord]) -> Chart:
    closes: dict[str, dict[date, int]] = defaultdict(dict)
    for line in history:  # A day's last line has its closing quantity.
        closes[line.contract][line.date] = line.quantity
    first, last = history[0].date, history[-1].date
    ex_dates: dict[date, list[str]] = defaultdict(list)
    for action in actions:
        ex_dates[action.ex_date].append(action.id)
    last = max([last, *ex_dates])
    margin = timedelta(max((last - first).days // 12, 1))
    start, end = first - margin, last + margin
    quantities = [0, *(quantity for its in closes.values() for quantity in its.values())]
    levels = _levels(min(quantities), max(quantities))

    def x(day: date) -> float:
        return round(LEFT + (RIGHT - LEFT) * ((day - start) / (end - start)), 1)

    def y(quantity: int) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * (quantity - levels[0]) / (levels[-1] - levels[0]), 1)

    held = Counter[date]()  # In all its contracts together, so that one line leads into the next.
    days = sorted({day for its in closes.values() for day in its})
    for its in closes.values():
        for (day, quantity), (until, _) in pairwise([*its.items(), (date.max, 0)]):
            held.update({d: quantity for d in days if day <= d < until})
    before = dict(zip(days, [0, *(held[day] for day in days)], strict=False))

    lines = []
    for contract, its in closes.items():
        opened, closed = min(its), max(its)
        steps = "".join(f"H{x(day)}V{y(quantity)}" for day, quantity in its.items())
        is_handed_on = not its[closed] and any(
            closed in other and other is not its for other in closes.values()
        )
        if is_handed_on:
            steps = steps.rpartition("V")[0]
        is_taken_over = any(other.get(opened) == 0 for other in closes.values())
        path = f"M{x(opened)} {y(before[opened] if is_taken_over else 0)}{steps}" + (
            f"H{RIGHT}" if its[closed] else ""
        )
        shown = [(day, q) for day, q in its.items() if q or not is_handed_on]
        lines.append(
            ChartLine(contract, path, [(x(d), y(q), f"{d}: {q} of {contract}") for d, q in shown])
        )
    step = math.ceil((end - start).days / 9)
    ticks = (start + timedelta(n) for n in range(0, (end - start).days, step))
    return Chart(
        lines,
        [(y(level), level) for level in levels],
        [(x(day), day.isoformat()) for day in ticks],
        [(x(day), ", ".join(ids)) for day, ids in sorted(ex_dates.items())],
    )


def _levels(low: int, high: int) -> range:
    """Round numbers that take in both ends."""
    rough = max((high - low) / 4, 1)
    unit = 10 ** math.floor(math.log10(rough))
    step = next(n * unit for n in (1, 2, 5, 10) if n * unit >= rough)
    first = low // step * step
    return range(first, max(-(-high // step) * step, first + step) + 1, step)
