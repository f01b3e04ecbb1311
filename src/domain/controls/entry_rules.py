"""Rules that compare trades, transfers and balances with the market, and with each other.

These, with exercises, are the *entries*. An entry has a leg for each of its accounts. A trade at a
wrong price gives one finding, which names both its buyer and its seller.
"""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from operator import attrgetter
from typing import NamedTuple

from ..arithmetic import band, difference
from ..contracts import Contract
from ..market import Market
from ..positions.entries import KIND_OF, Balance, Trade, Transfer
from ..positions.limits import describe_give_up_fault, find_give_up_fault
from ..positions.movements import BroughtIn, Delivered, Leg, Traded
from ..valuation.expiry import intrinsic_value
from ..valuation.variation import Marks
from . import finding_ids
from .business_day import BusinessDay, ContractDay, value_of
from .entry_advisories import unusual_option_prices, usual_option_band
from .finding import Finding, make_finding

_AMEND = "Correct it with import --amend, or cancel it."
_AMEND_BALANCE = "Correct it with import --amend: a balance takes its day's settlement price."
_TRADES_AND_TRANSFERS = {
    cause for cause, kind in KIND_OF.items() if kind in (Trade.kind, Transfer.kind)
}


# Prices that are off the market


def off_market_prices(day: BusinessDay) -> Iterator[Finding]:
    """Report each of a day's trades, transfers and balances whose price is off the market."""
    for contract_day in day:
        if contract_day.legs:
            yield from _off_market_on(day, contract_day, contract_day.legs)


def off_market_balances(day: BusinessDay) -> Iterator[Finding]:
    """Report only the balances whose prices are off the market.

    This is for the day before a ledger's first close. That day is never closed or checked in full,
    but the first close pays from its prices.
    """
    for contract_day in day:
        balances = [leg for leg in contract_day.legs if leg.cause is BroughtIn]
        yield from _off_market_on(day, contract_day, balances)


def _off_market_on(
    day: BusinessDay, contract_day: ContractDay, legs: Sequence[Leg]
) -> Iterator[Finding]:
    contract = contract_day.contract
    future_price = day.reference_price(contract)
    return off_market(contract, legs, contract_day.marks, future_price, day.market)


def off_market(
    contract: Contract,
    legs: Iterable[Leg],
    marks: Marks,
    future_price: Decimal | None,
    market: Market,
) -> Iterator[Finding]:
    """Report the entries among one contract's legs whose prices are far from the day's fair price.

    A trade or a transfer may differ from it by the market's tolerance times the future's price.
    An option's own price would be no measure: a cheap one honestly trades at many times it.
    A balance must be at the fair price exactly.

    An option's entry that passes is then tested for the advisory `unusual_option_price`.
    """
    mark = marks.today
    is_expiring = marks.expires_early or contract.expiry <= mark.date
    if contract.strike and is_expiring and future_price is not None:
        fair_price: Decimal | None = intrinsic_value(contract, future_price)
        fair_price_name = "its intrinsic value"
    else:
        fair_price = mark.price
        fair_price_name = "the settlement price"
    if fair_price is None:
        return
    # With a future at 700 and a tolerance of 10%, its options may trade 70 either side of fair.
    tolerance_base = (future_price or contract.strike) if contract.strike else fair_price
    low, high = band(fair_price, tolerance_base, market.tolerance)
    # A price within this narrower band needs no further test. Nearly every one is.
    usual_low = low
    usual_high = high
    if contract.strike:
        option_low, option_high = usual_option_band(
            fair_price, tolerance_base, is_expiring=is_expiring
        )
        usual_low = max(low, option_low)
        usual_high = min(high, option_high)

    legs_by_entry = defaultdict(list)
    doubtful_legs = []  # They are within the tolerance, but outside an option's usual band.
    for leg in legs:
        if leg.price is None:
            continue
        if leg.cause in _TRADES_AND_TRANSFERS:
            if usual_low <= leg.price <= usual_high:
                continue
            is_off_market = not low <= leg.price <= high
            if not is_off_market:
                doubtful_legs.append(leg)
        else:
            is_off_market = leg.cause is BroughtIn and leg.quantity != 0 and leg.price != fair_price
        if is_off_market:
            legs_by_entry[KIND_OF[leg.cause], leg.reference].append(leg)

    if doubtful_legs:
        yield from unusual_option_prices(
            contract,
            doubtful_legs,
            mark,
            market,
            fair_price=fair_price,
            fair_price_name=fair_price_name,
        )
    for (kind, id), entry_legs in sorted(legs_by_entry.items()):
        leg = entry_legs[0]
        quantity = abs(leg.quantity)
        yield make_finding(
            "off_market_price",
            f"{kind} {id}, {quantity} of {contract.code} on {leg.date}, is at {leg.price:f}, "
            f"and {fair_price_name} is {fair_price:f}.",
            _AMEND_BALANCE if kind == Balance.kind else _AMEND,
            frozen_id_parts=(
                finding_ids.entry_kind(kind),
                leg.date,
                quantity,
                leg.price,
                fair_price,
            ),
            date=mark.date,
            contract=contract.code,
            accounts=(side.account for side in entry_legs),
            reference=id,
            amount=value_of(quantity, difference(leg.price, fair_price), mark.size),
            currency=market.currency,
        )


# Trades with one side


def unmatched_trades(day: BusinessDay) -> Iterator[Finding]:
    """Report each trade that has a buyer and no seller, or a seller and no buyer."""
    for contract_day in day:
        if not contract_day.legs:
            continue
        trades = [leg for leg in contract_day.legs if leg.cause is Traded]
        ids = [leg.reference for leg in trades]
        # The ids are sorted, so they come in pairs if all is well. That is quicker than counting.
        if ids[::2] == ids[1::2]:
            continue
        side_counts = Counter(ids)
        for leg in trades:
            if side_counts[leg.reference] == 1:
                missing_side = "seller" if leg.quantity > 0 else "buyer"
                yield make_finding(
                    "unmatched_trade",
                    f"trade {leg.reference} has no {missing_side}, only one side: {leg}.",
                    "Import its other side, or cancel it.",
                    frozen_id_parts=[leg],
                    date=day.date,
                    contract=leg.contract,
                    accounts=[leg.account],
                    reference=leg.reference,
                    amount=contract_day.worth(leg.quantity, leg.price),
                    currency=day.market.currency,
                )


# Give-ups


def give_up_mismatch(
    day: BusinessDay, give_up: Leg, position: Collection[Leg]
) -> Iterator[Finding]:
    """Report a give-up that does not fit its trade, or has another price.

    `position` is the giving position's current movements, of every date.
    """
    fault = find_give_up_fault(give_up, position)
    if fault is not None:
        problem = describe_give_up_fault(give_up, fault)
        frozen_id_part = finding_ids.give_up_fault(give_up, fault)
        price_at_stake = give_up.price
    else:
        trade_id = give_up.counterpart
        trade = next(leg for leg in position if leg.cause is Traded and leg.reference == trade_id)
        if trade.price == give_up.price:
            return
        price = "no price" if give_up.price is None else f"{give_up.price:f}"
        problem = (
            f"transfer {give_up.reference} has {price}, "
            f"and gives up trade {trade_id} at {trade.price:f}."
        )
        frozen_id_part = finding_ids.give_up_at_another_price(give_up, trade)
        price_at_stake = difference(give_up.price, trade.price)
    yield make_finding(
        "give_up_mismatch",
        problem,
        _AMEND,
        frozen_id_parts=[frozen_id_part],
        date=day.date,
        contract=give_up.contract,
        accounts=[give_up.account],
        reference=give_up.reference,
        amount=day.contracts[give_up.contract].worth(give_up.quantity, price_at_stake),
        currency=day.market.currency,
    )


# Entries that may be recorded twice


class _Duplicate(NamedTuple):
    """An entry that seems to repeat something else, which is called its original."""

    kind: str
    id: str
    frozen_original: str  # For the finding's id.
    original: str  # For its message.


def possible_duplicates(day: BusinessDay) -> Iterator[Finding]:
    """Report entries that seem to repeat another entry, or an exercise.

    Equal fills under ids that really differ are honest, and are not reported.
    """
    for contract_day in day:
        legs = contract_day.legs
        if len({leg.account for leg in legs}) == len(legs):  # No account moved twice.
            continue
        legs_by_duplicate: dict[_Duplicate, list[Leg]] = defaultdict(list)
        for duplicate, leg in [*_repeating_an_entry(legs), *_repeating_an_exercise(legs)]:
            legs_by_duplicate[duplicate].append(leg)
        for duplicate in sorted(legs_by_duplicate):
            yield _possible_duplicate(day, contract_day, duplicate, legs_by_duplicate[duplicate])


def _possible_duplicate(
    day: BusinessDay, contract_day: ContractDay, duplicate: _Duplicate, legs: Sequence[Leg]
) -> Finding:
    code = contract_day.contract.code
    quantity = abs(legs[0].quantity)
    price = legs[0].price
    at_price = "" if price is None else f" at {price:f}"
    return make_finding(
        "possible_duplicate",
        f"{duplicate.kind} {duplicate.id}, {quantity} of {code}{at_price}, "
        f"is the same as {duplicate.original}.",
        f"If it counts twice, run: cancel {duplicate.id}.",
        frozen_id_parts=(duplicate.frozen_original, quantity, price),
        date=day.date,
        contract=code,
        accounts=(leg.account for leg in legs),
        reference=duplicate.id,
        amount=contract_day.worth(quantity, price),
        currency=day.market.currency,
    )


def _repeating_an_entry(legs: Sequence[Leg]) -> Iterator[tuple[_Duplicate, Leg]]:
    """Yield each leg that equals another in everything but the spelling of its id."""
    legs_by_terms: dict[tuple[object, ...], list[Leg]] = defaultdict(list)
    for leg in legs:
        # An exercise is compared by its option's leg, and not again by the future that it opened.
        if leg.cause in KIND_OF and leg.cause is not Delivered:
            legs_by_terms[leg.cause, leg.account, leg.date, leg.quantity, leg.price].append(leg)
    for equal_legs in legs_by_terms.values():
        if len(equal_legs) == 1:
            continue
        for original_id, leg in _with_ids_spelled_alike(equal_legs):
            kind = KIND_OF[leg.cause]
            duplicate = _Duplicate(
                kind,
                leg.reference,
                frozen_original=finding_ids.id_spelled_otherwise(kind, original_id),
                original=f"{kind} {original_id}, except for how its id is spelled",
            )
            yield duplicate, leg


def _with_ids_spelled_alike(legs: Iterable[Leg]) -> Iterator[tuple[str, Leg]]:
    """Yield each leg whose id is another spelling of one that sorts earlier, with that id."""
    first_id_by_form: dict[str, str] = {}
    for leg in sorted(legs, key=attrgetter("reference")):
        forms = _plain_forms(leg.reference)
        earlier_ids = {first_id_by_form.setdefault(form, leg.reference) for form in forms}
        earlier_ids.discard(leg.reference)
        if earlier_ids:
            yield min(earlier_ids), leg


def _plain_forms(id: str) -> tuple[str, str]:
    """Return an id without case, punctuation, leading zeros or a spreadsheet's trailing ".0".

    There are two forms, because the order matters: "1-02" may be "102", or "1-2".
    """
    folded = re.sub(r"\.0+$", "", unicodedata.normalize("NFKC", id).casefold())
    return _unpadded(_unpunctuated(folded)), _unpunctuated(_unpadded(folded))


def _unpadded(id: str) -> str:
    return re.sub(r"(?<!\d)0+(?=\d)", "", id)


def _unpunctuated(id: str) -> str:
    return re.sub(r"[\W_]+", "", id)


def _repeating_an_exercise(legs: Sequence[Leg]) -> Iterator[tuple[_Duplicate, Leg]]:
    """Yield each trade that matches futures opened by exercise. Some systems report both."""
    deliveries: dict[tuple[object, ...], list[Leg]] = defaultdict(list)
    for leg in legs:
        if issubclass(leg.cause, Delivered):
            deliveries[leg.account, leg.date, leg.price].append(leg)
    if not deliveries:
        return
    for leg in legs:
        matching = deliveries.get((leg.account, leg.date, leg.price))
        if leg.cause is not Traded or not matching:
            continue
        quantities = [delivery.quantity for delivery in matching]
        if leg.quantity in quantities or leg.quantity == sum(quantities):
            option = matching[0].counterpart
            duplicate = _Duplicate(
                Trade.kind,
                leg.reference,
                frozen_original=finding_ids.opened_by_exercise(option),
                original=f"what the exercise of {option} opened",
            )
            yield duplicate, leg
