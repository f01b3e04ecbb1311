"""What an approver is shown of a proposal: its totals, and the lines that must not be missed.

Lines are grouped by their kind and their change, so that one cancellation is shown however many new
trades come with it. A long group is cut down to its largest lines, by each of several measures.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from heapq import nlargest

from ...domain.arithmetic import product, total
from ...domain.facts.versioning import FACT_KINDS
from ...domain.positions.entries import Trade
from ...results import ProposalLine, ProposalTotal
from .proposed_figures import VALUED_KINDS

_SHOWN_IN_FULL = 50  # A proposal with no more lines than this is shown whole.
_SHORT_GROUP = 5  # In a longer proposal, so is a group with no more than this.

_Measure = Callable[[ProposalLine], int | Decimal | Fraction]
"""How much a line stands out in one respect. It is zero where that does not apply."""

_CHANGE_IN_WORDS = {"new": "new", "amend": "amended", "cancel": "cancelled", "repeat": "repeated"}


def totals_of(lines: Sequence[ProposalLine]) -> tuple[ProposalTotal, ...]:
    """Add up the lines of each kind and change."""
    return tuple(map(_total, _groups(lines)))


def largest_of(lines: Sequence[ProposalLine]) -> tuple[ProposalLine, ...]:
    """Return the lines to show, group by group. Those of a short proposal are all shown."""
    shown: list[ProposalLine] = []
    for group in _groups(lines):
        shown += group if len(lines) <= _SHOWN_IN_FULL else _largest_in(group)
    return tuple(shown)


def in_words(
    proposal_number: int, totals: Sequence[ProposalTotal], shown: Sequence[ProposalLine]
) -> Iterator[str]:
    """Yield statements of what a proposal's lines come to, and how to list any left out."""
    for subtotal in totals:
        group = (subtotal.kind, subtotal.change)
        listed = [line for line in shown if (line.kind, line.change) == group]
        is_a_selection = 0 < len(listed) < subtotal.lines
        yield _total_in_words(subtotal) + (". Among them:" if is_a_selection else ".")
        for line in listed:
            yield f"- {_line_in_words(line).removesuffix('.')}."
    count = sum(subtotal.lines for subtotal in totals)
    if left_out := count - len(shown):
        yield (
            f"This leaves out {left_out} of {count} lines. "
            f"To list all: exdate proposal {proposal_number}"
        )


def _groups(lines: Sequence[ProposalLine]) -> list[list[ProposalLine]]:
    groups: dict[tuple[str, str], list[ProposalLine]] = defaultdict(list)
    for line in lines:
        groups[line.kind, line.change].append(line)
    return list(groups.values())


# Totals


def _total(group: Sequence[ProposalLine]) -> ProposalTotal:
    kind = group[0].kind
    quantities = [line.quantity for line in group if line.quantity is not None]
    values = [line.value for line in group if line.value is not None]
    is_an_entry = kind in VALUED_KINDS
    sides = list(_sides(group)) if kind == Trade.kind else []
    return ProposalTotal(
        kind=kind,
        change=group[0].change,
        lines=len(group),
        contracts=sum(map(abs, quantities)) if quantities else None,
        bought=sum(side for side in sides if side > 0) if sides else None,
        sold=-sum(side for side in sides if side < 0) if sides else None,
        value=total(value.copy_abs() for value in values) if values else None,
        net=total(values) if values and not is_an_entry else None,
        not_valued=len(quantities) - len(values) if is_an_entry else None,
    )


def _sides(trades: Sequence[ProposalLine]) -> Iterator[int]:
    """Yield the signed quantity of each side of each trade."""
    for trade in trades:
        if trade.quantity:
            yield trade.quantity
            if trade.counterparty:
                yield -trade.quantity


# The largest lines. An amendment counts by the larger of its old figure and its new one.


def _largest_in(group: Sequence[ProposalLine]) -> Sequence[ProposalLine]:
    if group[0].change == "repeat":  # They change nothing, so their count is enough.
        return []
    if len(group) <= _SHORT_GROUP:
        return group
    largest: dict[int, ProposalLine] = {}  # By line number, as two measures may pick one line.
    for measure, count in _MEASURES:
        for line in nlargest(count, group, key=measure):
            if measure(line):
                largest[line.line] = line
    return list(largest.values()) or group[:_SHORT_GROUP]


def _quantity(line: ProposalLine) -> int:
    return max(abs(line.quantity or 0), abs(line.quantity_before or 0))


def _value(line: ProposalLine) -> Decimal | int:
    return max((value.copy_abs() for value in (line.value, line.value_before) if value), default=0)


def _value_without_a_size(line: ProposalLine) -> Decimal | int:
    if line.value is not None or not (line.quantity and line.price):
        return 0
    return product(abs(line.quantity), line.price)


def _price(line: ProposalLine) -> Decimal | int:
    return line.price.copy_abs() if line.price else 0


def _distance_from_the_usual_price(line: ProposalLine) -> Fraction | int:
    """Return the gap between a price and the usual one, times the share of the higher that it is.

    The gap alone would favour dear contracts, and the share alone nearly worthless options. With
    both, 1000 in place of 10 comes far ahead of 3060 in place of 3000, and of 0 in place of 0.05.
    """
    if line.price is None or line.usual_price is None or line.price == line.usual_price:
        return 0
    low, high = sorted(map(Fraction, (line.price, line.usual_price)))
    return (high - low) ** 2 / high


# Each measure, with how many of a group's lines are shown for it.
_MEASURES: tuple[tuple[_Measure, int], ...] = (
    (_quantity, 3),
    (_value, 3),
    (_value_without_a_size, 3),
    (_distance_from_the_usual_price, 3),
    (_price, 1),
)


# Words


def _total_in_words(subtotal: ProposalTotal) -> str:
    """Return, for example, "Trade, 2 new: 30 contracts bought and 30 sold, worth 2337000"."""
    figures = []
    if subtotal.bought is not None:
        figures.append(f"{subtotal.bought} contracts bought and {subtotal.sold} sold")
    elif subtotal.contracts is not None:
        figures.append(f"{subtotal.contracts} contracts")
    if subtotal.net is not None:
        figures.append(f"{subtotal.value:f} gross and {subtotal.net:f} net")
    elif subtotal.value is not None:
        figures.append(f"worth {subtotal.value:f}")
        if subtotal.not_valued:
            figures.append(f"besides {subtotal.not_valued} with no known price or size")
    kind = subtotal.kind.replace("_", " ").capitalize()
    heading = f"{kind}, {subtotal.lines} {_CHANGE_IN_WORDS.get(subtotal.change, 'in all')}"
    return f"{heading}: {', '.join(figures)}" if figures else heading


def _line_in_words(line: ProposalLine) -> str:
    text = line.details
    if line.id and line.kind not in FACT_KINDS:  # A fact's details name it already.
        text = f"{line.kind.replace('_', ' ')} {line.id}: {text}"
    return f"{text} (was {line.before})" if line.before else text
