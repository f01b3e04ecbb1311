"""Rules about the figures and the steps that a close cannot do without.

An option *lapses* when it expires at zero, unexercised. It is *abandoned* when an instruction says
to let it lapse even in the money.
"""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from decimal import Decimal

from ..actions import Action
from ..actions.lifecycle import CorporateAction, when_due
from ..contracts import Contract, parse
from ..errors import abbreviate_list
from ..facts.abandonments import Abandonment
from ..market import Market
from ..positions.book import Book, sides
from ..positions.movements import Expired, Leg, Traded
from ..valuation.expiry import (
    SettlementPrices,
    abandoned_by_contract,
    intrinsic_value,
    not_abandoned,
)
from ..valuation.variation import MissingFigure, PositionDay, missing_among
from . import finding_ids
from .business_day import BusinessDay, value_of
from .finding import Finding, make_finding

_CLOCK_TOLERANCE = datetime.timedelta(minutes=1)


def not_applied(
    action: Action, held_on_ldt: Book, twins: Iterable[CorporateAction] = ()
) -> Finding:
    """Report an action that is due, with the holdings that it should have adjusted.

    `twins` are other actions that may be the same event. To apply both would adjust twice.
    """
    remedy = f"Run: apply {action.id}"
    if twin := next(iter(twins), None):
        remedy = (
            f"{twin.action.id} has the same terms with the Ex-date {twin.action.ex_date}, and is "
            f"{twin.status}. If they are one event, do not apply both: run revise with the old id "
            f"and the new notice, or withdraw one. If they are two, run: apply {action.id}"
        )
    return make_finding(
        "action_not_applied",
        f"{action.id} {when_due(action)} and is not applied to "
        f"{abbreviate_list(sorted(held_on_ldt), 3)}.",
        remedy,
        frozen_id_parts=(),
        date=action.due_date,
        underlying=action.underlying,
        action=action.id,
        accounts=(account for holders in held_on_ldt.values() for account in holders),
    )


def missing_figures(day: datetime.date, positions: Iterable[PositionDay]) -> Iterator[Finding]:
    """Report each price, size or rate that these positions' dues need, and that is missing."""
    accounts: dict[tuple[str, MissingFigure], list[str]] = defaultdict(list)
    for position, missing in missing_among(positions):
        contract = parse(position.contract)
        # An option needs no price on its expiry day, since it will be closed at zero.
        is_not_needed = contract.strike and contract.expiry == day and missing.day == day
        if not is_not_needed:
            accounts[position.contract, missing].append(position.account)
    for code, missing in sorted(accounts, key=lambda key: (key[0], key[1].what)):
        figure = "funding" if missing.code == "missing_rate" else "variation"
        yield make_finding(
            missing.code,
            f"there is no {missing.what} for {code}, so its {figure} for {day} is not known.",
            "Import it.",
            frozen_id_parts=[finding_ids.missing_figure(missing)],
            date=day,
            contract=code,
            accounts=accounts[code, missing],
        )


def trades_without_settlement_price(day: BusinessDay) -> Iterator[Finding]:
    """Report trades that have no settlement price to be compared with.

    `missing_figures` misses a contract that ends flat, since its variation needs no price.
    """
    for contract_day in day:
        if contract_day.marks.today.price is not None:
            continue
        contract = contract_day.contract
        traders = [leg.account for leg in contract_day.legs if leg.cause is Traded]
        # An expiring option's trades are compared with its intrinsic value, from its future.
        is_expiring_option = contract.strike and contract_day.is_expiring
        if not traders or (is_expiring_option and contract.future in day.futures):
            continue
        unpriced = contract.future if is_expiring_option else contract.code
        yield make_finding(
            "missing_price",
            f"there is no settlement price on {day.date} for {unpriced}, so the trades in "
            f"{contract.code} cannot be judged.",
            "Import it.",
            frozen_id_parts=[finding_ids.missing_settlement_price(day.date)],
            date=day.date,
            contract=unpriced,
            accounts=traders,
        )


def no_prices(day: datetime.date) -> Finding:
    return make_finding(
        "missing_price",
        f"this ledger has no settlement prices, so no variation is known for {day}.",
        "Import them.",
        frozen_id_parts=(),
        date=day,
    )


def not_expired(held_past_expiry: Book) -> Iterator[Finding]:
    """Report contracts that are still held at the close of their expiry day, or later."""
    for code, holders in sorted(held_past_expiry.items()):
        expiry = parse(code).expiry
        yield make_finding(
            "not_expired",
            f"{code} is still held after its expiry.",
            f"Run: expire {expiry}",
            frozen_id_parts=(),
            date=expiry,
            contract=code,
            accounts=holders,
        )


def lapsed_without_future_price(
    lapsed: Iterable[Leg], priced: Collection[tuple[str, datetime.date]]
) -> Iterator[Finding]:
    """Report options that lapsed only because their future has no price.

    The options in `lapsed` expired on a day when those in the money were to be exercised.
    `priced` has each contract and day for which there is a settlement price.
    """
    holders = defaultdict(list)
    for leg in lapsed:
        holders[parse(leg.contract).future, leg.date].append(leg.account)
    for (future, day), accounts in sorted(holders.items()):
        if (future, day) not in priced:
            yield make_finding(
                "missing_price",
                f"the options on {future} lapsed, because it has no settlement price on {day}.",
                "Importing that price exercises those that are in the money.",
                frozen_id_parts=(),
                date=day,
                contract=future,
                accounts=accounts,
            )


def lapsed_in_the_money(
    day: datetime.date,
    expired: Iterable[Leg],
    prices: SettlementPrices,
    sizes: Mapping[str, Decimal | None],
    abandonments: Iterable[Abandonment],
    market: Market,
) -> Iterator[Finding]:
    """Report options that lapsed on a day although they had value, and were not abandoned."""
    lapsed: dict[str, dict[str, int]] = defaultdict(dict)
    for leg in expired:
        if leg.cause is Expired and parse(leg.contract).strike is not None:
            lapsed[leg.contract][leg.account] = -leg.quantity
    abandoned = abandoned_by_contract(abandonments)
    for code in sorted(lapsed):
        option = parse(code)
        value = _value_at_expiry(option, day, prices)
        if not value:
            continue
        remaining = not_abandoned(lapsed[code], abandoned[code])
        if abandoned[code] and market.book == "market":
            # Only longs abandon. The shorts on the other side rightly lapse with them.
            holders = {account: held for account, held in remaining.items() if held > 0}
        else:
            holders = {account: held for account, held in remaining.items() if held}
        if holders:
            quantity = max(sides(holders))
            yield make_finding(
                "lapsed_in_the_money",
                f"{quantity} of {code} expired at zero, worth {value:f} a share.",
                f"To exercise them, run: expire {day} --exercise.",
                frozen_id_parts=(quantity, value),
                date=day,
                contract=code,
                accounts=holders,
                amount=value_of(quantity, value, sizes.get(code)),
                currency=market.currency,
            )


def _value_at_expiry(
    option: Contract, day: datetime.date, prices: SettlementPrices
) -> Decimal | None:
    """Return an option's intrinsic value, or its own price if its future has none that day."""
    future_price = prices.get((option.future, day))
    if future_price is None:
        return prices.get((option.code, day))
    return intrinsic_value(option, future_price)


def clock_ahead(
    commit_number: int, committed_at: datetime.datetime, now: datetime.datetime
) -> Iterator[Finding]:
    """Report a commit that was made by a machine whose clock was ahead."""
    if committed_at > now + _CLOCK_TOLERANCE:
        yield make_finding(
            "clock_ahead",
            f"commit {commit_number} is dated {committed_at:%Y-%m-%d %H:%M}Z, "
            "which is in the future.",
            "Later commits will be dated after it, so give --known-at a commit, not a time.",
            frozen_id_parts=[committed_at.date()],
        )
