"""Trades, transfers and balances, against the market and against each other.

Each finding is about an entry, and so stands once for both its sides.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal

from ..arithmetic import band, difference, product
from ..contracts import Contract
from ..positions.entries import KIND_OF, Balance, Trade, Transfer
from ..positions.limits import give_up_objection
from ..positions.movements import BroughtIn, Delivered, Leg, Traded
from ..valuation.expiry import intrinsic_value
from ..valuation.variation import Mark
from .business_day import BusinessDay, ContractDay
from .finding import Finding, finding

_AMEND = "Mend it with import --amend, or cancel it."
_PRICED = {cause for cause, kind in KIND_OF.items() if kind in (Trade.kind, Transfer.kind)}


def off_market(
    contract: Contract, legs: Iterable[Leg], mark: Mark, future: Decimal | None, tolerance: Decimal
) -> Iterator[Finding]:
    """An option's own price is no yardstick: a cheap one honestly trades at many times it."""
    fair, what = mark.price, "the settlement price"
    if contract.strike and contract.expiry <= mark.date and future is not None:
        fair, what = intrinsic_value(contract, future), "its intrinsic value"
    if fair is None:
        return
    scale = future or contract.strike if contract.strike else fair
    (low, high), far = band(fair, scale, tolerance), defaultdict(list)
    for leg in legs:
        if leg.price is not None and (
            (leg.cause in _PRICED and not low <= leg.price <= high)
            or (leg.cause is BroughtIn and leg.quantity and leg.price != fair)
        ):
            far[KIND_OF[leg.cause], leg.reference].append(leg)
    for (kind, id), (leg, *others) in sorted(far.items()):
        gap = difference(leg.price, fair)
        yield finding(
            "off_market_price",
            f"{kind} {id}, {abs(leg.quantity)} of {contract.code} on {leg.date}, is at "
            f"{leg.price:f}, and {what} is {fair:f}.",
            "Mend it with import --amend: a balance takes its day's settlement price."
            if kind == Balance.kind
            else _AMEND,
            (kind, leg.date, abs(leg.quantity), leg.price, fair),
            date=mark.date,
            contract=contract.code,
            accounts=(its.account for its in (leg, *others)),
            reference=id,
            amount=mark.size and product(leg.quantity, gap, mark.size),
        )


def off_market_prices(day: BusinessDay) -> Iterator[Finding]:
    for its in (its for its in day if its.legs):
        future = day.futures.get(its.contract.future) if its.contract.strike else None
        yield from off_market(its.contract, its.legs, its.marks.today, future, day.market.tolerance)


def off_market_balances(day: BusinessDay) -> Iterator[Finding]:
    for its in day:
        balances = [leg for leg in its.legs if leg.cause is BroughtIn]
        future = day.futures.get(its.contract.future) if its.contract.strike else None
        yield from off_market(its.contract, balances, its.marks.today, future, day.market.tolerance)


def unmatched_trades(day: BusinessDay) -> Iterator[Finding]:
    for its in (its for its in day if its.legs):
        trades = [leg for leg in its.legs if leg.cause is Traded]
        ids = [leg.reference for leg in trades]
        sides = Counter(ids) if ids[::2] != ids[1::2] else {}  # The legs are in order of their ids.
        for leg in (leg for leg in trades if sides.get(leg.reference) == 1):
            yield finding(
                "unmatched_trade",
                f"trade {leg.reference} has no {'seller' if leg.quantity > 0 else 'buyer'}, only "
                f"one side: {leg}.",
                "Import its other side, or cancel it.",
                [leg],
                date=day.date,
                contract=leg.contract,
                accounts=[leg.account],
                reference=leg.reference,
                amount=its.worth(leg.quantity, leg.price),
            )


def give_up_mismatch(
    day: BusinessDay, given_up: Leg, position: Collection[Leg]
) -> Iterator[Finding]:
    """`position` is that position's standing movements, on any date."""
    id, price, gap = given_up.counterpart, given_up.price, given_up.price
    trade = next((leg for leg in position if leg.cause is Traded and leg.reference == id), None)
    if not (what := give_up_objection(given_up, position)) and trade and trade.price != price:
        own, gap = "no price" if price is None else f"{price:f}", difference(price, trade.price)
        what = (
            f"transfer {given_up.reference} has {own}, and gives up trade {id} at {trade.price:f}."
        )
    if what:
        yield finding(
            "give_up_mismatch",
            what,
            _AMEND,
            [what],
            date=day.date,
            contract=given_up.contract,
            accounts=[given_up.account],
            reference=given_up.reference,
            amount=day.contracts[given_up.contract].worth(given_up.quantity, gap),
        )


def possible_duplicates(day: BusinessDay) -> Iterator[Finding]:
    """Equal fills under ids that really differ are honest."""
    for its in day:
        if len({leg.account for leg in its.legs}) == len(its.legs):
            continue
        alike: dict[tuple[object, ...], list[Leg]] = defaultdict(list)
        for leg in (leg for leg in its.legs if leg.cause in KIND_OF and leg.cause is not Delivered):
            alike[leg.cause, leg.account, leg.date, leg.quantity, leg.price].append(leg)
        pairs: dict[tuple[str, str, str], list[Leg]] = defaultdict(list)
        for legs in (legs for legs in alike.values() if len(legs) > 1):
            for first, leg in _spelled_alike(legs):
                kind = KIND_OF[leg.cause]
                pairs[kind, leg.reference, f"{kind} {first}, but for how its id is spelled"].append(
                    leg
                )
        for leg, option in _repeating_an_exercise(its.legs):
            pairs[Trade.kind, leg.reference, f"what the exercise of {option} opened"].append(leg)
        yield from _duplicates(day.date, its, pairs)


def _duplicates(
    day: date, its: ContractDay, pairs: Mapping[tuple[str, str, str], Sequence[Leg]]
) -> Iterator[Finding]:
    for (kind, id, other), legs in sorted(pairs.items()):
        count, price = abs(legs[0].quantity), legs[0].price
        at = "" if price is None else f" at {price:f}"
        yield finding(
            "possible_duplicate",
            f"{kind} {id}, {count} of {its.contract.code}{at}, is the same as {other}.",
            f"If it counts twice, run: cancel {id}.",
            (other, count, price),
            date=day,
            contract=its.contract.code,
            accounts=(leg.account for leg in legs),
            reference=id,
            amount=its.worth(count, price),
        )


def _spelled_alike(legs: Iterable[Leg]) -> Iterator[tuple[str, Leg]]:
    """Each leg with the earlier id that its own differs from only by zeros, case or punctuation."""
    seen: dict[str, str] = {}
    for leg in sorted(legs, key=lambda leg: leg.reference):
        id = re.sub(r"\.0+$", "", unicodedata.normalize("NFKC", leg.reference).casefold())
        forms = (_unpadded(_unpunctuated(id)), _unpunctuated(_unpadded(id)))
        for first in sorted(
            {seen.setdefault(form, leg.reference) for form in forms} - {leg.reference}
        )[:1]:
            yield first, leg


def _unpadded(id: str) -> str:
    return re.sub(r"(?<!\d)0+(?=\d)", "", id)


def _unpunctuated(id: str) -> str:
    return re.sub(r"[\W_]+", "", id)


def _repeating_an_exercise(legs: Sequence[Leg]) -> Iterator[tuple[Leg, str | None]]:
    """Some systems report the future that an exercise opens as a trade too."""
    opened: dict[tuple[object, ...], list[Leg]] = defaultdict(list)
    for leg in (leg for leg in legs if issubclass(leg.cause, Delivered)):
        opened[leg.account, leg.date, leg.price].append(leg)
    for leg in (leg for leg in legs if opened and leg.cause is Traded):
        counts = [its.quantity for its in opened.get((leg.account, leg.date, leg.price), ())]
        if leg.quantity in (*counts, sum(counts)):
            yield leg, opened[leg.account, leg.date, leg.price][0].counterpart
