"""A finding is whatever still makes an answer doubtful. It follows from the ledger's state.

There is one function for each rule. None is stored, so mending its cause clears it.
"""

import datetime
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from .actions import Action
from .actions.adjustment import new_size, quantity_factor, sides, successor
from .actions.factors import is_far
from .actions.lifecycle import Applied
from .codes import FindingCode
from .contracts import parse
from .errors import some
from .expiry import intrinsic_value
from .positions import (
    BroughtIn,
    Delivered,
    Expired,
    Leg,
    Movement,
    Reopened,
    Traded,
    TransferredIn,
    TransferredOut,
)
from .valuation import Mark, MissingFigure, PositionDay, missing_among, product

_STOP_A_CLOSE = (
    "action_not_applied",
    "closed_series_held",
    "missing_price",
    "missing_size",
    "not_expired",
)
_FAIR = Fraction(4, 5)  # A value that moves further when a size changes is not the market's doing.
_CLOCKS_MAY_DIFFER = datetime.timedelta(minutes=1)

Book = Mapping[str, Mapping[str, int]]
"""What is held, by contract and then by account."""


@dataclass(frozen=True, slots=True)
class Finding:
    code: FindingCode
    message: str
    stops_close: bool
    date: datetime.date | None = None
    contract: str | None = None
    action: str | None = None
    accounts: tuple[str, ...] = ()


def _finding(
    code: FindingCode,
    message: str,
    date: datetime.date | None = None,
    contract: str | None = None,
    action: str | None = None,
    accounts: Iterable[str] = (),
) -> Finding:
    stops = code in _STOP_A_CLOSE
    return Finding(code, message, stops, date, contract, action, tuple(sorted(set(accounts))))


def book_of(held: Iterable[tuple[str, str, int]]) -> Book:
    book: dict[str, dict[str, int]] = defaultdict(dict)
    for account, code, quantity in held:
        if quantity:
            book[code][account] = quantity
    return book


def not_applied(action: Action, on_ldt: Book) -> Finding:
    return _finding(
        "action_not_applied",
        f"{action.id} had its Ex-date on {action.ex_date} and is not applied to "
        f"{some(sorted(on_ldt), 3)}.",
        action.ex_date,
        action=action.id,
        accounts=(account for held in on_ldt.values() for account in held),
    )


def missing_figures(day: datetime.date, positions: Iterable[PositionDay]) -> Iterator[Finding]:
    holders: dict[tuple[str, MissingFigure], list[str]] = defaultdict(list)
    for position, lack in missing_among(positions):
        holders[position.contract, lack].append(position.account)
    for (code, lack), accounts in sorted(holders.items()):
        message = f"there is no {lack.what} for {code}, so its variation for {day} is not known."
        yield _finding(lack.code, message, day, code, accounts=accounts)


def no_prices(day: datetime.date) -> Finding:
    message = f"this ledger has no settlement prices, so no variation is known for {day}."
    return _finding("missing_price", message, day)


def not_expired(day: datetime.date, book: Book) -> Iterator[Finding]:
    """A contract expires at the close of its expiry day, so that day's figures need it gone."""
    for code, held in sorted(book.items()):
        if (expiry := parse(code).expiry) <= day:
            message = f"{code} is still held after its expiry. Run: expire {expiry}"
            yield _finding("not_expired", message, expiry, code, accounts=held)


def closed_series_held(code: str, action_id: str, held: Mapping[str, int]) -> Finding:
    holders = some(f"{account} ({quantity})" for account, quantity in sorted(held.items()))
    return _finding(
        "closed_series_held",
        f"{action_id} closed {code}, yet it is held by {holders}. Amend those entries to the new "
        f"series.",
        contract=code,
        action=action_id,
        accounts=held,
    )


class Flow(NamedTuple):
    """The net of one day's movements in a contract that share a cause and a counterpart."""

    contract: str
    date: datetime.date
    cause: type[Movement]
    counterpart: str
    quantity: int


def unbalanced(book: Book, flows: Iterable[Flow]) -> Iterator[Finding]:
    """A member's own book has only one side of its trades, and is not meant to balance."""
    entered, sources = Counter[tuple[str, datetime.date]](), defaultdict[str, set[str]](set)
    for flow in flows:
        is_ported = flow.cause in (TransferredIn, TransferredOut) and not flow.counterpart
        if flow.cause in (Traded, BroughtIn) or is_ported:
            entered[flow.contract, flow.date] += flow.quantity
        elif flow.cause is Reopened or issubclass(flow.cause, Delivered):
            sources[flow.contract].add(flow.counterpart)
    one_sided = {code for (code, _), net in entered.items() if net}
    while more := {new for new, old in sources.items() if old & one_sided} - one_sided:
        one_sided |= more
    for code, held in sorted(book.items()):
        long, short = sides(held)
        if long != short and code not in one_sided:
            yield _finding(
                "unbalanced",
                f"{code} has {long} long and {short} short, although its trades were matched. "
                "The cause is rounding, or an exercise with no assignment.",
                contract=code,
            )


def price_jumps(
    marks: Mapping[str, tuple[Mark, Mark]], applied: Sequence[Applied]
) -> Iterator[Finding]:
    """`marks` are each contract's previous and today's. `applied` took effect between the two."""
    for code, (before, _) in sorted(marks.items()):
        if parse(code).strike is not None or not before.price:
            continue
        new, factor, size, by = _carried(code, before.size, applied)
        after = marks[new][1] if new in marks else None
        if after is None or after.price is None:
            continue
        move = factor * Fraction(after.price) / Fraction(before.price)
        sizes = Fraction(after.size) / Fraction(before.size) if after.size and before.size else 1
        becomes = f"{factor} times {new} at " if by else ""
        change = f"from {_quoted(before)} to {becomes}{_quoted(after)}"
        when, action = f"across {some(by)}" if by else f"on {after.date}", by[-1] if by else None
        if is_far(move * sizes if by else move):
            message = f"{code} moves more than threefold {when}, {change}. Check the units."
            yield _finding("price_jump", message, after.date, code, action)
        elif size and after.size not in (None, size) and not _FAIR <= move * sizes <= 1 / _FAIR:
            message = (
                f"{code} changes size {when}, and its price does not make up for it: {change}."
            )
            yield _finding("size_conflict", message, after.date, code, action)


def _carried(
    code: str, size: Decimal | None, applied: Sequence[Applied]
) -> tuple[str, Fraction, Decimal | None, list[str]]:
    """What a holding becomes: its code, its multiple, its size, and by which actions."""
    factor, by = Fraction(1), []
    for step in applied:
        if code and step.action.covers(parse(code)):
            code, factor = successor(step, parse(code)) or "", factor * quantity_factor(step)
            size = new_size(step, size) if size and step.action.method == "size" else size
            by.append(step.action.id)
    return code, factor, size, by


def unjudged(
    options: Iterable[Leg], prices: Collection[tuple[str, datetime.date]]
) -> Iterator[Finding]:
    """`options` lapsed on a day when those in the money were to be exercised."""
    holders = defaultdict(list)
    for leg in options:
        holders[parse(leg.contract).future, leg.date].append(leg.account)
    for (future, day), accounts in sorted(holders.items()):
        if (future, day) not in prices:
            message = (
                f"the options on {future} lapsed, for want of its settlement price on {day}. "
                "Importing that price exercises those that are in the money."
            )
            yield _finding("missing_price", message, day, future, accounts=accounts)


def _quoted(mark: Mark) -> str:
    return f"{mark.price:f}" + (f" with size {mark.size:f}" if mark.size else "")


def lapsed_in_the_money(
    expired: Iterable[Leg],
    prices: Mapping[tuple[str, datetime.date], Decimal],
    sizes: Mapping[str, Decimal | None],
) -> Iterator[Finding]:
    """Where its future has no price on the day, an option's own shows whether it had value."""
    lapsed: dict[str, dict[str, int]] = defaultdict(dict)
    for leg in expired:
        if leg.cause is Expired and parse(leg.contract).strike is not None:
            lapsed[leg.contract][leg.account] = -leg.quantity
    for code, held in sorted(lapsed.items()):
        option = parse(code)
        future, own = (prices.get((its, option.expiry)) for its in (option.future, code))
        if value := own if future is None else intrinsic_value(option, future):
            count, size = max(sides(held)), sizes.get(code)
            in_all = f", {product(count, value, size):f} in all" if size else ""
            yield _finding(
                "lapsed_in_the_money",
                f"{count} of {code} expired at zero, worth {value:f} a share{in_all}. To exercise "
                f"them, run: expire {option.expiry} --exercise",
                option.expiry,
                code,
                accounts=held,
            )


def duplicates(live: Collection[Action]) -> Iterator[Finding]:
    for one, other in combinations(live, 2):
        if _event_of(one) == _event_of(other):
            yield _finding(
                "duplicate_action",
                f"{one.id} and {other.id} are each the {one.kind.replace('_', ' ')} of "
                f"{one.underlying} with the Ex-date {one.ex_date}. If only one is meant, withdraw "
                f"the other.",
                one.ex_date,
                action=other.id,
            )


def _event_of(action: Action) -> tuple[object, ...]:
    """Two expiries that move on one day are two events."""
    return action.kind, action.underlying, action.ex_date, action.own_terms().get("expiry")


def clock_ahead(commit: int, time: datetime.datetime, now: datetime.datetime) -> Iterator[Finding]:
    if time > now + _CLOCKS_MAY_DIFFER:
        yield _finding(
            "clock_ahead",
            f"commit {commit} is dated {time:%Y-%m-%d %H:%M}Z, which is in the future. Later "
            f"commits "
            "will be dated after it, so ask for --known-at by commit and not by time.",
        )
