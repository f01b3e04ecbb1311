"""The end of every write: derive what follows from it, then check the ledger as it would stand."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from datetime import date

from ..domain.contracts import parse
from ..domain.entries import KIND_OF
from ..domain.errors import Faults, Place
from ..domain.positions import BroughtIn, ClosedOut, Expired, Leg, Reopened
from ..projections import actions, holdings, movements
from ..projections.holdings import Scope
from ..projections.movements import Posted
from ..results import Receipt
from .deriving import Derivation
from .unit import Unit


def settle(
    unit: Unit, derivation: Derivation | None = None, trades: Collection[Leg] = ()
) -> Receipt:
    """`trades` are checked for being in a series that an action had closed."""
    derivation = derivation or Derivation(unit)
    derivation.run()
    if unit.positions:
        accounts = {account for account, _ in unit.positions}
        first, _ = min(unit.disturbed.values())
        if resting := movements.resting(unit.session, accounts, first):
            faults = Faults()
            _check_starts(unit, [p.leg for p in resting if p.leg.cause is BroughtIn], faults)
            _check_draws(unit, [p for p in resting if p.leg.cause is not BroughtIn], faults)
            faults.refuse_if_any()
    unit.warnings += _in_closed_series(unit, trades)
    restated, warnings = tuple(derivation.restatements()), tuple(unit.warnings)
    return Receipt(commit=None, changed=unit.changed, restated=restated, warnings=warnings)


def _place(unit: Unit, leg: Leg) -> Place | None:
    return unit.places.get((KIND_OF.get(leg.cause, ""), leg.reference))


def _check_starts(unit: Unit, balances: list[Leg], faults: Faults) -> None:
    """A balance starts an account's history in an underlying. Nothing may come before it."""
    moved = {(account, parse(code).underlying) for account, code in unit.positions}
    starts: dict[tuple[str, str], Leg] = {}
    for balance in sorted(balances, key=lambda leg: leg.date):
        if (key := (balance.account, parse(balance.contract).underlying)) in moved:
            starts[key] = balance
    if not starts:
        return
    scope = Scope({account for account, _ in starts}, {underlying for _, underlying in starts})
    last = max(start.date for start in starts.values())
    for leg, *_ in movements.between(unit.session, scope, unit.number, last=last):
        underlying = parse(leg.contract).underlying
        start = starts.get((leg.account, underlying))
        if not start or leg.date > start.date:
            continue
        opening = f"{leg.account}'s history in {underlying} starts with a balance on {start.date}"
        place = _place(unit, leg) or _place(unit, start)
        if leg.cause is BroughtIn:
            if leg.date < start.date:
                faults.add(
                    place,
                    f"{opening}, and with one on {leg.date}. It can have only one starting date.",
                )
        elif leg.cause is not Expired or leg.date < start.date:
            kind = KIND_OF.get(leg.cause, "the adjustment")
            faults.add(
                place, f"{opening}, so {kind} {leg.reference}, dated {leg.date}, would count twice."
            )


def _check_draws(unit: Unit, draws: list[Posted], faults: Faults) -> None:
    """A transfer or exercise may not take a position past zero, judged at that day's close.

    An older one that a correction uncovers gets only a warning: it did happen, and refusing
    would block the first half of a two-step repair, such as `reverse` and `apply`.
    """
    by_day: dict[date, list[Posted]] = defaultdict(list)
    for draw in draws:
        leg = draw.leg
        was_moved = (leg.account, leg.contract) in unit.positions
        if was_moved and unit.disturbed[leg.contract][0] <= leg.date:
            by_day[leg.date].append(draw)
    for day, drawn in sorted(by_day.items()):
        codes = {p.leg.contract for p in drawn}
        scope = Scope({p.leg.account for p in drawn}, None, codes)
        left = holdings.quantities(unit.session, scope, day, unit.number)
        for leg, *_ in movements.standing(unit.session, [day.isoformat()], codes, unit.number):
            if leg.cause is Expired:
                left[leg.account, leg.contract] -= leg.quantity
        for leg, _, commit, _ in sorted(drawn, key=lambda p: p.leg.reference):
            if left[leg.account, leg.contract] * leg.quantity <= 0:
                continue
            held = left[leg.account, leg.contract] - leg.quantity
            excess = (
                f"{KIND_OF[leg.cause]} {leg.reference} takes {-leg.quantity} of {leg.contract} "
                f"from {leg.account}, which holds {held} on {day}."
            )
            if commit < unit.number:
                unit.warnings.append(f"after this change, {excess}")
            else:
                sign = " A positive quantity is a long, a negative one a short."
                faults.add(_place(unit, leg), excess + (sign if held * leg.quantity > 0 else ""))


def _in_closed_series(unit: Unit, trades: Collection[Leg]) -> Iterator[str]:
    if not trades:
        return
    session, known, on = unit.session, unit.number, defaultdict(list)
    underlyings = {parse(leg.contract).underlying for leg in trades}
    for listed in actions.applied(session, known, underlyings):
        on[listed.underlying].append(listed)
    for trade in sorted(trades, key=lambda leg: leg.contract):
        contract = parse(trade.contract)
        for listed in reversed(on[contract.underlying]):
            if listed.ex_date > trade.date:
                continue
            if listed.new_underlying == listed.underlying:
                if contract.strike is None:
                    continue
                if movements.one_standing(session, listed.id, contract.code, Reopened, known):
                    break
                if not movements.one_standing(session, listed.id, contract.code, ClosedOut, known):
                    continue
            yield (
                f"trade {trade.reference}, dated {trade.date}, is in {contract.code}, which "
                f"{listed.id} closed on {listed.ex_date}. Such trades stay as they are."
            )
            break
