"""The figures and the steps that a close cannot do without."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from decimal import Decimal

from ..actions import Action
from ..arithmetic import product
from ..contracts import parse
from ..errors import abbreviate_list
from ..facts.abandonments import Abandonment
from ..market import Market
from ..positions.book import Book, sides
from ..positions.movements import Expired, Leg, Traded
from ..valuation.expiry import added_up, intrinsic_value, not_abandoned
from ..valuation.variation import MissingFigure, PositionDay, missing_among
from .business_day import BusinessDay
from .finding import Finding, finding

_CLOCKS_MAY_DIFFER = datetime.timedelta(minutes=1)


def not_applied(action: Action, on_ldt: Book) -> Finding:
    return finding(
        "action_not_applied",
        f"{action.id} had its Ex-date on {action.ex_date} and is not applied to "
        f"{abbreviate_list(sorted(on_ldt), 3)}.",
        f"Run: apply {action.id}",
        (),
        date=action.ex_date,
        underlying=action.underlying,
        action=action.id,
        accounts=(account for held in on_ldt.values() for account in held),
    )


def missing_figures(day: datetime.date, positions: Iterable[PositionDay]) -> Iterator[Finding]:
    holders: dict[tuple[str, MissingFigure], list[str]] = defaultdict(list)
    for position, lack in missing_among(positions):
        contract = parse(position.contract)
        if not (contract.strike and contract.expiry == day == lack.day):  # It will expire at zero.
            holders[position.contract, lack].append(position.account)
    for (code, lack), accounts in sorted(
        holders.items(), key=lambda its: (its[0][0], its[0][1].what)
    ):
        what = f"there is no {lack.what} for {code}, so its variation for {day} is not known."
        yield finding(
            lack.code, what, "Import it.", [lack.what], date=day, contract=code, accounts=accounts
        )


def unjudged_trades(day: BusinessDay) -> Iterator[Finding]:
    """A contract that ends flat needs no price for its variation, but its trades need one."""
    for its in (its for its in day if its.marks.today.price is None):
        contract, traders = its.contract, [leg.account for leg in its.legs if leg.cause is Traded]
        is_expiring_option = contract.strike and contract.expiry <= day.date
        if traders and not (is_expiring_option and contract.future in day.futures):
            code = contract.future if is_expiring_option else contract.code
            yield finding(
                "missing_price",
                f"there is no settlement price on {day.date} for {code}, so the trades in "
                f"{contract.code} cannot be judged.",
                "Import it.",
                [f"settlement price on {day.date}"],
                date=day.date,
                contract=code,
                accounts=traders,
            )


def no_prices(day: datetime.date) -> Finding:
    what = f"this ledger has no settlement prices, so no variation is known for {day}."
    return finding("missing_price", what, "Import them.", (), date=day)


def not_expired(book: Book) -> Iterator[Finding]:
    """A contract expires at the close of its expiry day, so that day's figures need it gone."""
    for code, held in sorted(book.items()):
        what, expiry = f"{code} is still held after its expiry.", parse(code).expiry
        yield finding(
            "not_expired",
            what,
            f"Run: expire {expiry}",
            (),
            date=expiry,
            contract=code,
            accounts=held,
        )


def unjudged_options(
    options: Iterable[Leg], prices: Collection[tuple[str, datetime.date]]
) -> Iterator[Finding]:
    """`options` lapsed on a day when those in the money were to be exercised."""
    holders = defaultdict(list)
    for leg in options:
        holders[parse(leg.contract).future, leg.date].append(leg.account)
    for (future, day), accounts in sorted(holders.items()):
        if (future, day) not in prices:
            yield finding(
                "missing_price",
                f"the options on {future} lapsed, for want of its settlement price on {day}.",
                "Importing that price exercises those that are in the money.",
                (),
                date=day,
                contract=future,
                accounts=accounts,
            )


def lapsed_in_the_money(
    expired: Iterable[Leg],
    prices: Mapping[tuple[str, datetime.date], Decimal],
    sizes: Mapping[str, Decimal | None],
    abandonments: Iterable[Abandonment],
    market: Market,
) -> Iterator[Finding]:
    """Where its future has no price on the day, an option's own shows whether it had value."""
    lapsed: dict[str, dict[str, int]] = defaultdict(dict)
    for leg in expired:
        if leg.cause is Expired and parse(leg.contract).strike is not None:
            lapsed[leg.contract][leg.account] = -leg.quantity
    abandoned = added_up(abandonments)
    for code, left in sorted(lapsed.items()):
        option = parse(code)
        future, own = (prices.get((its, option.expiry)) for its in (option.future, code))
        if not (value := own if future is None else intrinsic_value(option, future)):
            continue
        held = {a: q for a, q in not_abandoned(left, abandoned[code]).items() if q}
        if abandoned[code] and market.book == "market":  # The shorts lapse with the longs.
            held = {account: quantity for account, quantity in held.items() if quantity > 0}
        if held:
            count, size = max(sides(held)), sizes.get(code)
            yield finding(
                "lapsed_in_the_money",
                f"{count} of {code} expired at zero, worth {value:f} a share.",
                f"To exercise them, run: expire {option.expiry} --exercise.",
                (count, value),
                date=option.expiry,
                contract=code,
                accounts=held,
                amount=size and product(count, value, size),
            )


def clock_ahead(commit: int, time: datetime.datetime, now: datetime.datetime) -> Iterator[Finding]:
    if time > now + _CLOCKS_MAY_DIFFER:
        yield finding(
            "clock_ahead",
            f"commit {commit} is dated {time:%Y-%m-%d %H:%M}Z, which is in the future.",
            "Later commits will be dated after it, so give --known-at a commit, not a time.",
            [time.date()],
        )
