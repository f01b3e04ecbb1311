"""The adjustment: pure functions from the holdings on LDT and an applied action to movements.

LDT is the last day to trade before the Ex-date. A series is one contract, such as one call.

`adjust` works out what becomes of each series, and `movements` turns that into changes of position.
Applying, previewing, restating and replaying all go through them. Each old series is factored once
and alone, so any series can be adjusted without the rest of the book.

For example, in a 2-for-1 subdivision, an account that is long 3 of 15JUN22 AGL PHY 700C is closed
out of those 3 and reopened long 6 of 15JUN22 AGL PHY 350C, both at a price of zero.

Rounding can leave a series' longs and shorts unequal. The *odd contracts* are those that would make
them equal again. If the market has a *rounding account*, that account takes them.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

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


class OddContracts(NamedTuple):
    """What the rounding account takes in one series. The quantity is negative for a short."""

    account: str
    quantity: int


@dataclass(frozen=True, slots=True)
class Series:
    """What an action does to one contract. Quantities are by account, and a short is negative.

    A rounding account that takes odd contracts is in both `before` and `after`. Its `before` is
    zero if it held nothing, and its `after` includes the odd contracts.
    """

    contract: Contract
    successor: str | None  # The contract that holders end up in; None if positions end.
    before: Mapping[str, int]  # Held in `contract` on LDT.
    after: Mapping[str, int]  # What those holdings become, in `successor`.
    size_before: Decimal | None = None  # Both sizes are None unless the action changes sizes.
    size_after: Decimal | None = None
    given: Collection[str] = ()  # The accounts whose new quantity came from a given allocation.
    odd_contracts: OddContracts | None = None

    def own_result(self, account: str) -> int:
        """Return what an account's own holding becomes, without any odd contracts that it takes."""
        if self.odd_contracts and self.odd_contracts.account == account:
            return self.after[account] - self.odd_contracts.quantity
        return self.after[account]

    def only_for(self, accounts: Set[str]) -> "Series":
        """Return the part of this series that is about some of its accounts."""
        odd_contracts = self.odd_contracts
        if odd_contracts and odd_contracts.account not in accounts:
            odd_contracts = None
        return replace(
            self,
            before={account: self.before[account] for account in accounts},
            after={account: self.after[account] for account in accounts},
            given=frozenset(self.given) & accounts,
            odd_contracts=odd_contracts,
        )


def adjust(
    applied: Applied,
    holdings: Holdings,
    members: Mapping[str, str],
    sizes: Mapping[str, Decimal | None],
    given: Iterable[GivenAllocation] = (),
) -> list[Series]:
    """Return what an action does to each held contract that it covers, in order of code.

    Args:
        applied: The event that applied the action.
        holdings: The positions at the close of LDT.
        members: Each account's trading member on LDT. Only allocation by member needs them.
        sizes: Each contract's size on LDT. Only an action that changes sizes needs them.
        given: The clearing house's own figures for this action. One takes precedence over the
            computed quantity, as long as its `before` is what the account held.

    Raises:
        ImpossibleError: A member or a size is missing, or a strike or size would round to zero.
    """
    action = applied.action
    given_by_contract: dict[str, list[GivenAllocation]] = defaultdict(list)
    if _factors_quantities(applied):
        for allocation in given:
            given_by_contract[allocation.contract].append(allocation)

    adjusted = []
    for code in sorted(holdings):
        contract = contracts.parse(code)
        held = {account: quantity for account, quantity in holdings[code].items() if quantity}
        if not held or not action.covers(contract):
            continue
        given_allocations = given_by_contract.get(code, ())
        computed = _computed_quantities(
            applied, code, held, members, has_given_allocations=bool(given_allocations)
        )
        given_quantities = {
            allocation.account: allocation.after
            for allocation in given_allocations
            if allocation.before == held.get(allocation.account)
        }
        new_code = successor(applied, contract)
        size_before, size_after = _sizes_before_and_after(applied, code, sizes)
        series = Series(
            contract=contract,
            successor=new_code,
            before=held,
            after=computed | given_quantities,
            size_before=size_before,
            size_after=size_after,
            given=frozenset(given_quantities),
        )
        if applied.rounding_account:
            series = _with_odd_contracts(series, applied.rounding_account)
        adjusted.append(series)
    return adjusted


# Quantities.


def _factors_quantities(applied: Applied) -> bool:
    """Tell whether an action multiplies quantities by its position factor."""
    return bool(applied.working.factor) and applied.action.moves_quantities


def quantity_factor(applied: Applied) -> Fraction:
    """Return what an action multiplies quantities by: its position factor, or else 1."""
    factor = applied.working.factor
    if factor and applied.action.moves_quantities:
        return Fraction(factor)
    return Fraction(1)


def _computed_quantities(
    applied: Applied,
    code: str,
    held: Mapping[str, int],
    members: Mapping[str, str],
    *,
    has_given_allocations: bool,
) -> dict[str, int]:
    """Return each holder's new quantity in one contract, factored and rounded."""
    if not applied.working.factor:  # Positions end, as in a takeover.
        return dict.fromkeys(held, 0)

    action = applied.action
    allocation = applied.inputs.allocation
    # Where a contract has a given allocation, every other account rounds alone, so that one
    # account's late entry cannot change what another receives.
    if has_given_allocations or not action.moves_quantities:
        allocation = "nearest"
    if allocation == "member":
        without_member = sorted(held.keys() - members.keys())
        if without_member:
            raise ImpossibleError(
                f"{action.id} is allocated by member, but on LDT {action.ldt} there is no member "
                f"for {abbreviate_list(without_member)}, holding {code}. Import an accounts table.",
                code,
            )
    return allocate(held, quantity_factor(applied), allocation, members)


def _with_odd_contracts(series: Series, rounding_account: str) -> Series:
    """Return a series in which the rounding account makes up what rounding has left unequal.

    For example, longs of 50 and 50 and a short of 100 become 50, 50 and -101, so the rounding
    account is long 1. Anything that it held itself has been factored and rounded like the rest.
    """
    if sum(series.before.values()) != 0:  # The sides were unequal already, and not by rounding.
        return series
    odd_quantity = -sum(series.after.values())
    if odd_quantity == 0:
        return series
    own_before = series.before.get(rounding_account, 0)
    own_after = series.after.get(rounding_account, 0)
    return replace(
        series,
        before={**series.before, rounding_account: own_before},
        after={**series.after, rounding_account: own_after + odd_quantity},
        given=frozenset(series.given) - {rounding_account},
        odd_contracts=OddContracts(rounding_account, odd_quantity),
    )


# Sizes.


def new_size(applied: Applied, size: Decimal) -> Decimal:
    """Return a contract's size after an action that changes sizes.

    The new size keeps quantity * size * strike as it was, apart from rounding. In a 2-for-1
    subdivision under the size method, quantities stay and strikes halve, so 100 becomes 200. In a
    2-for-1 lot revision, quantities double and strikes stay, so 100 becomes 50.
    """
    action = applied.action
    strike_factor = applied.working.strike_factor or 1
    exact_size = Fraction(size) / strike_factor / quantity_factor(applied)
    places = 0 if action.method == "lot" else action.rounding.size
    return values.number(to_places(exact_size, places), "the new size")


def _sizes_before_and_after(
    applied: Applied, code: str, sizes: Mapping[str, Decimal | None]
) -> tuple[Decimal, Decimal] | tuple[None, None]:
    action = applied.action
    if not action.moves_sizes:
        return None, None
    size_before = sizes.get(code)
    if size_before is None:
        raise ImpossibleError(
            f"{action.id} adjusts sizes, but {code} has none on LDT {action.ldt}. Import a price "
            f"with its size.",
            code,
        )
    size_after = new_size(applied, size_before)
    if not size_after:
        raise ImpossibleError(f"{action.id} would round the size of {code} to zero.", code)
    return size_before, size_after


def refuse_shared_series(action: Action, held_on_ldt: Collection[str]) -> None:
    """Refuse to reopen positions, with a new size, in a series that is already held.

    An action that moves positions to another underlying may arrive at a code that is in use there.
    One code cannot have two sizes.

    Args:
        action: An action that changes both sizes and the underlying.
        held_on_ldt: Those of its new series in which there were positions on LDT.
    """
    if held_on_ldt:
        code = min(held_on_ldt)
        raise ImpossibleError(
            f"{action.id} would give {code} a new size, but it is held already. Adjust the "
            f'quantities instead: set method = "quantity" in its terms.',
            code,
        )


# New series.


def successor(applied: Applied, contract: Contract) -> str | None:
    """Return the code that a contract's holders end up in, or None if their positions end."""
    action = applied.action
    strike_factor = applied.working.strike_factor
    if action.new_underlying is None or strike_factor is None:
        return None
    strike = _new_strike(applied, contract, strike_factor)
    new_contract = contract.changed(action.expiry_for(contract), action.new_underlying, strike)

    factors_are_one = strike_factor == 1 and applied.working.factor == 1
    is_unchanged = new_contract == contract and factors_are_one and not action.reopens
    if action.method == "size" and not is_unchanged:
        # The next CA mark, such as CA1, keeps series of different sizes apart. An action that
        # changes nothing, such as an issue of worthless rights, adds no mark.
        return new_contract.marked_again().code
    return new_contract.code


def _new_strike(applied: Applied, contract: Contract, strike_factor: Fraction) -> Decimal | None:
    """Return an option's strike after the action, or None for any other contract."""
    action = applied.action
    old_strike = contract.strike
    if old_strike is None:
        return None
    if old_strike in action.strikes:  # The exchange's own figure takes precedence.
        return action.strikes[old_strike]
    if strike_factor == 1 and action.method != "subtract":
        return old_strike  # A strike that is not adjusted is not rounded either.

    exact_strike = Fraction(old_strike) * strike_factor - subtracted(action, applied.inputs)
    tick = action.rounding.strike_tick
    if tick:
        whole_ticks = to_places(exact_strike / Fraction(tick), 0)
        strike = product(whole_ticks, tick)
    else:
        strike = to_places(exact_strike, action.rounding.strike)
    if strike <= 0:
        raise ImpossibleError(
            f"{action.id} would round the strike of {contract.code} to zero. "
            "List its new strike under [strikes], or raise the places under [rounding].",
            contract.code,
        )
    return strike


# Movements.


def movements(applied: Applied, series: Series) -> Iterator[Leg]:
    """Yield the changes of position, on the Ex-date, that carry out one series' adjustment.

    Either the extra contracts are added to each position, or each position is closed out and then
    reopened in the successor. Contracts are added and reopened at a price of zero.
    """
    action_id = applied.action.id
    ex_date = applied.action.ex_date
    old_code = series.contract.code
    new_code = series.successor

    # There is a leg or two for every position, so their fields are given by position, for speed.
    if _is_adjusted_in_place(applied, series):
        for account, before in series.before.items():
            added = series.after[account] - before
            if added:
                yield Leg(ContractsAdded, account, old_code, ex_date, added, ZERO, action_id)
        return

    price = _close_out_price(applied, series.contract)
    for account, before in series.before.items():
        if before:  # The rounding account may have held nothing.
            yield Leg(ClosedOut, account, old_code, ex_date, -before, price, action_id, new_code)
        after = series.after[account]
        if new_code and after:
            yield Leg(Reopened, account, new_code, ex_date, after, ZERO, action_id, old_code)


def _is_adjusted_in_place(applied: Applied, series: Series) -> bool:
    """Tell whether a series' positions stay open, and at most have contracts added."""
    action = applied.action
    if action.reopens or action.method == "subtract" or series.successor != series.contract.code:
        return False
    if applied.working.factor == 1:  # Nothing changes, as with worthless rights.
        return True
    # Two cases are closed out and reopened even though the code stays: an option whose new strike
    # is the same as its old one, and a future whose size the lot method changes.
    is_option = series.contract.strike is not None
    return not is_option and action.method != "lot"


def _close_out_price(applied: Applied, contract: Contract) -> Decimal:
    """Return the price at which a contract's positions are closed out.

    Under the subtract method, a future is closed out at the subtracted amount. With the reopening
    at zero, that offsets the fall in its settlement price, so the fall makes no variation.
    """
    price = applied.action.closing_price(contract)
    if contract.strike is None:
        price += subtracted(applied.action, applied.inputs)
    # The price was made from decimals with no division, so `Exact` prints it as a decimal.
    return Decimal(str(Exact(price)))


def origin(leg: Leg) -> str | None:
    """Return the old series that an adjustment's movement came from."""
    return leg.counterpart if leg.cause is Reopened else leg.contract


# Warnings.


def series_warnings(applied: Applied, series: Series) -> Iterator[LedgerWarning]:
    """Yield what an operator should know about the adjustment of one series."""
    action = applied.action
    code = series.contract.code
    listed_in_notice = action.document.contracts if action.document else ()
    if listed_in_notice and code not in listed_in_notice:
        yield LedgerWarning(
            f"{action.id}: {code} is not in the notice's list. It is adjusted like the rest.",
            "not_in_notice",
        )
    if series.successor is not None:
        yield from _rounding_warnings(applied, series)


def _rounding_warnings(applied: Applied, series: Series) -> Iterator[LedgerWarning]:
    """Yield a warning for each side effect of rounding a series to whole contracts."""
    action = applied.action
    code = series.contract.code

    net_before = sum(series.before.values())
    net_after = sum(series.after.values())
    if net_before == 0 and net_after != 0:
        long, short = sides(series.after)
        yield LedgerWarning(
            f"{action.id}: longs and shorts in {code} were equal, and now differ by "
            f"{abs(net_after)} ({long} long, {short} short). "
            "Applying it with --allocation balanced would keep them equal. So would an account "
            "that takes the odd contracts: configure rounding_account before applying it.",
            "unbalanced",
        )

    if action.moves_sizes:
        factor = quantity_factor(applied)
        with_remainder = sorted(
            account for account, before in series.before.items() if (before * factor) % 1
        )
        if with_remainder:
            yield LedgerWarning(
                f"{action.id}: the holdings of {code} in {abbreviate_list(with_remainder)} do not "
                "divide into the new lots. Each is rounded to whole contracts, which changes its "
                "value.",
                "doubtful_terms",
            )

    left_with_nothing = sorted(account for account, after in series.after.items() if not after)
    if series.odd_contracts:  # The rounding account is left with just what balances the others.
        rounding_account = series.odd_contracts.account
        left_with_nothing = [name for name in left_with_nothing if name != rounding_account]
    if left_with_nothing:
        holders = ", ".join(
            f"{account} ({series.before[account]})" for account in left_with_nothing
        )
        yield LedgerWarning(
            f"{action.id}: these holdings of {code} round to nothing and are lost: {holders}.",
            "holding_lost",
        )
