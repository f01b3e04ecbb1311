"""The adjustment: one pure function from LDT holdings and an applied action to movements.

Applying, previewing, restating and replaying all call `adjust`. Each old series is factored
once and alone, so any part of a book can be adjusted without the rest.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from .. import contracts, values
from ..arithmetic import Exact, product, to_places
from ..contracts import Contract
from ..errors import ExdateError, LedgerWarning, abbreviate_list
from ..facts.allocations import GivenAllocation
from ..positions.book import sides
from ..positions.movements import ClosedOut, ContractsAdded, Leg, Reopened
from ..values import ZERO
from .allocation import allocate
from .factors import subtracted
from .lifecycle import Applied
from .terms import Action

Holdings = Mapping[str, Mapping[str, int]]
"""Quantities by contract, then by account."""


class ImpossibleError(ExdateError):
    """An action cannot be carried out on a contract that is held."""

    def __init__(self, message: str, contract: str = "") -> None:
        super().__init__(message, "action_impossible")
        self.contract = contract


@dataclass(frozen=True, slots=True)
class Series:
    """What an action does to one contract."""

    contract: Contract
    successor: str | None  # The contract that holders end up in; None if positions end.
    before: Mapping[str, int]
    after: Mapping[str, int]
    size_before: Decimal | None = None  # Under the size method.
    size_after: Decimal | None = None
    given: Collection[str] = ()  # The accounts whose allocation was given, and counts.


def adjust(
    applied: Applied,
    holdings: Holdings,
    members: Mapping[str, str],
    sizes: Mapping[str, Decimal | None],
    given: Iterable[GivenAllocation] = (),
) -> list[Series]:
    """`members` gives each account's trading member on LDT, and `sizes` each contract's size."""
    action, factor = applied.action, applied.working.factor
    adjusted, told = [], defaultdict[str, list[GivenAllocation]](list)
    for row in given if factor and action.moves_quantities else ():
        told[row.contract].append(row)
    for code in sorted(holdings):
        contract = contracts.parse(code)
        held = {account: quantity for account, quantity in holdings[code].items() if quantity}
        if not held or not action.covers(contract):
            continue
        # Beside a given row, each rounds alone, so that nobody's late entry moves anyone else.
        is_shared = factor and action.moves_quantities and code not in told
        allocation = applied.inputs.allocation if is_shared else "nearest"
        if allocation == "member" and (lacking := sorted(held.keys() - members.keys())):
            raise ImpossibleError(
                f"{action.id} is allocated by member, but on LDT {action.ldt} there is no member "
                f"for {abbreviate_list(lacking)}, holding {code}. Import an accounts table.",
                code,
            )
        after = allocate(
            held, quantity_factor(applied) if factor else Fraction(0), allocation, members
        )
        rows = {x.account: x.after for x in told.get(code, ()) if x.before == held.get(x.account)}
        new = successor(applied, contract)
        was, now = _resized(applied, code, sizes.get(code)) if action.moves_sizes else (None, None)
        adjusted.append(Series(contract, new, held, after | rows, was, now, frozenset(rows)))
    return adjusted


def _resized(applied: Applied, code: str, size: Decimal | None) -> tuple[Decimal, Decimal]:
    action = applied.action
    if size is None:
        raise ImpossibleError(
            f"{action.id} adjusts sizes, but {code} has none on LDT {action.ldt}. Import a price "
            f"with its size.",
            code,
        )
    if not (new := new_size(applied, size)):
        raise ImpossibleError(f"{action.id} would round the size of {code} to zero.", code)
    return size, new


def refuse_shared_series(action: Action, held_on_ldt: Collection[str]) -> None:
    """On another share, a mark may be in use already, by a series of another size."""
    for code in sorted(held_on_ldt):
        raise ImpossibleError(
            f"{action.id} would give {code} a new size, but it is held already. Adjust the "
            f"quantities instead.",
            code,
        )


def new_size(applied: Applied, size: Decimal) -> Decimal:
    action = applied.action
    exact = Fraction(size) / (applied.working.strike_factor or 1) / quantity_factor(applied)
    places = 0 if action.method == "lot" else action.rounding.size
    return values.number(to_places(exact, places), "the new size")


def quantity_factor(applied: Applied) -> Fraction:
    return Fraction((applied.action.moves_quantities and applied.working.factor) or 1)


def successor(applied: Applied, contract: Contract) -> str | None:
    action, factor = applied.action, applied.working.strike_factor
    if action.new_underlying is None or factor is None:
        return None
    strike = contract.strike
    if strike is not None and strike in action.strikes:
        strike = action.strikes[strike]
    elif strike is not None and (factor != 1 or action.method == "subtract"):
        exact, tick = (
            Fraction(strike) * factor - subtracted(action, applied.inputs),
            action.rounding.strike_tick,
        )
        strike = (
            product(to_places(exact / Fraction(tick), 0), tick)
            if tick
            else to_places(exact, action.rounding.strike)
        )
        if strike <= 0:
            raise ImpossibleError(
                f"{action.id} would round the strike of {contract.code} to zero. "
                "List its new strike under [strikes], or raise the places under [rounding].",
                contract.code,
            )
    new = contract.changed(action.expiry_for(contract), action.new_underlying, strike)
    is_untouched = new == contract and factor == applied.working.factor == 1 and not action.reopens
    return new.marked_again().code if action.method == "size" and not is_untouched else new.code


def movements(applied: Applied, series: Series) -> Iterator[Leg]:
    action, old, new = applied.action, series.contract.code, series.successor
    day, id = action.ex_date, action.id
    unmoved = new == old and applied.working.factor == 1  # As with worthless rights.
    reopens = (
        action.reopens or action.method == "subtract" or (action.method == "lot" and not unmoved)
    )
    if not reopens and new == old and (series.contract.strike is None or unmoved):
        for account, before in series.before.items():
            if added := series.after[account] - before:
                yield Leg(ContractsAdded, account, old, day, added, ZERO, id)
        return
    carried = 0 if series.contract.strike else subtracted(action, applied.inputs)
    price = Decimal(str(Exact(action.closing_price(series.contract) + carried)))
    for account, before in series.before.items():
        yield Leg(ClosedOut, account, old, day, -before, price, id, new)
        if new and (after := series.after[account]):
            yield Leg(Reopened, account, new, day, after, ZERO, id, old)


def origin(leg: Leg) -> str | None:
    """The old series that an adjustment's movement came from."""
    return leg.counterpart if leg.cause is Reopened else leg.contract


def series_warnings(applied: Applied, series: Series) -> Iterator[LedgerWarning]:
    action, code = applied.action, series.contract.code
    if action.document and action.document.contracts and code not in action.document.contracts:
        yield LedgerWarning(
            f"{action.id}: {code} is not in the notice's list. It is adjusted like the rest.",
            "not_in_notice",
        )
    if series.successor is None:
        return
    if not sum(series.before.values()) and (difference := sum(series.after.values())):
        long, short = sides(series.after)
        yield LedgerWarning(
            f"{action.id}: longs and shorts in {code} were equal, and now differ by "
            f"{abs(difference)} ({long} long, {short} short). "
            "Applying it with --allocation balanced would keep them equal.",
            "unbalanced",
        )
    factor = quantity_factor(applied)
    odd = [a for a, held in series.before.items() if action.moves_sizes and held * factor % 1]
    if odd:
        yield LedgerWarning(
            f"{action.id}: the {code} of {abbreviate_list(sorted(odd))} do not divide into the "
            "new lots. "
            "Rounding them moves the value of that part of a contract.",
            "doubtful_terms",
        )
    if lost := sorted(account for account, after in series.after.items() if not after):
        holders = ", ".join(f"{account} ({series.before[account]})" for account in lost)
        yield LedgerWarning(
            f"{action.id}: these holdings of {code} round to nothing and are lost: {holders}.",
            "holding_lost",
        )
