"""What is owed, given the facts that `model` lists and the movements that follow from them."""

from collections import defaultdict, namedtuple
from fractions import Fraction

from tests.reference import distributions
from tests.reference.positions import (
    DAY,
    business_day,
    last_days,
    membership_on,
    nearest,
    option,
    price_on,
    setting,
    size_on,
    standing,
    total,
    underlying,
)

Cash = namedtuple("Cash", "day account amount type")
# One amount of one day. It is a contract's "variation", its "distribution" or its derived
# "funding", or else a "cash" entry.
Figure = namedtuple("Figure", "day account kind name")
Line = namedtuple("Line", "variation cash correction due payable")
# What a close leaves: its {(account, party): Line}, the {(Figure, party): amount} that has been
# due over all closed days, and each account's part of a cent.
Close = namedtuple("Close", "lines counted carry")
NO_CLOSE = Close({}, {}, {})


def worth(quantity, price, size):
    if quantity == 0:
        return Fraction(0)
    return None if price is None or size is None else quantity * Fraction(price) * size


def pays_premium(move):
    """Say whether a movement of an option is paid for, where options are paid for by premium."""
    return move.cause != "balance" and not move.ported and bool(move.price)


def variation(facts, moves, day):
    """Return {(account, contract): amount}, with None where a figure is missing."""
    previous = business_day(day, -DAY)
    before = total(move for move in moves if move.day <= previous)
    after = total(move for move in moves if move.day <= day)
    since = defaultdict(list)
    for move in moves:
        if previous < move.day <= day:
            since[move.account, move.contract].append(move)
    result = {}
    for key in sorted({*before, *since}):
        _, contract = key
        old_size, size = (size_on(facts, moves, contract, when) for when in (previous, day))
        if setting(facts, "options") == "premium" and option(contract)[0] is not None:
            paid = filter(pays_premium, since[key])
            parts = [worth(-move.quantity, move.price, size) for move in paid]
        else:
            parts = [
                worth(after.get(key, 0), price_on(facts, contract, day), size),
                worth(-before.get(key, 0), price_on(facts, contract, previous), old_size or size),
                *(worth(-move.quantity, move.price, move.size or size) for move in since[key]),
            ]
        result[key] = None if None in parts else sum(parts)
    return result


def figures(facts, moves, day):
    """Return {Figure: amount} for a business day, with None where one is missing."""
    previous = business_day(day, -DAY)
    result = {
        Figure(day, account, "variation", contract): amount
        for (account, contract), amount in variation(facts, moves, day).items()
    }
    for id, entry in standing(facts, "cash").items():
        if previous < entry.day <= day:
            result[Figure(day, entry.account, "cash", id)] = Fraction(entry.amount)
    opening = total(move for move in moves if move.day <= previous)
    for (account, contract), quantity in opening.items():
        for kind, per_share in distributions.per_share(facts, contract, day).items():
            size = size_on(facts, moves, contract, previous) or size_on(facts, moves, contract, day)
            result[Figure(day, account, kind, contract)] = worth(quantity, per_share, size)
    return result


def truth(facts, moves, days, last):
    """Return {(Figure, party): amount}. A missing figure stays as the `last` close counted it."""
    before = {figure: amount for (figure, _), amount in last.counted.items()}
    result = {}
    for day in days:
        for figure, amount in figures(facts, moves, day).items():
            counted = before.get(figure, 0) if amount is None else amount
            if counted:
                result[figure, membership_on(facts, figure.account, day)] = counted
    return result


def cents(amount):
    return Fraction(nearest(abs(amount) * 100), 100) * (1 if amount > 0 else -1)


def close(facts, moves, day, earlier, last):
    """Return the Close of a day, given the earlier closed days and the last one's Close."""
    counted = truth(facts, moves, [*earlier, day], last)
    parts = defaultdict(lambda: defaultdict(Fraction))
    for figure, party in {*counted, *last.counted}:
        amount = counted.get((figure, party), 0) - last.counted.get((figure, party), 0)
        column = "variation" if figure.kind == "variation" else "cash"
        if amount:
            parts[figure.account, party][column if figure.day == day else "correction"] += amount
    previous = business_day(day, -DAY)
    active = {account for account, _ in parts}
    active |= {account for account, _ in total(move for move in moves if move.day <= previous)}
    active |= {move.account for move in moves if previous < move.day <= day}
    lines, carry = {}, dict(last.carry)
    for account in sorted(active):
        present = membership_on(facts, account, day)
        dues = {p: sum(part.values()) for (a, p), part in parts.items() if a == account}
        owed = sum(dues.values()) + carry.get(account, 0)
        carry[account] = owed - cents(owed)
        payable = {party: cents(due) for party, due in dues.items() if party != present}
        payable[present] = cents(owed) - sum(payable.values())
        for party, paid in payable.items():
            amounts = [parts[account, party][name] for name in ("variation", "cash", "correction")]
            lines[account, party] = Line(*amounts, sum(amounts), paid)
    return Close(lines, counted, carry)


def holder(account, party, by):
    return account if by == "account" else getattr(party, by)


def add_up(rows):
    """Add (key, amounts) by key. A sum with a missing part is missing. Drop rows of zeros."""
    groups = defaultdict(list)
    for key, amounts in rows:
        groups[key].append(amounts)
    sums = {
        key: tuple(None if None in column else sum(column) for column in zip(*group, strict=True))
        for key, group in groups.items()
    }
    return {key: amounts for key, amounts in sums.items() if any(each != 0 for each in amounts)}


def deliveries(facts, moves, day, by):
    """Return {(holder, underlying): (shares, cash)} for the physical futures that end on a day.

    They deliver whether or not expiry has been run.
    """
    before_expiry = [m for m in moves if m.day < day or (m.day == day and m.cause != "expiry")]
    rows = []
    for (account, contract), held in total(before_expiry).items():
        is_physical_future = "PHY" in contract.split() and option(contract)[0] is None
        if is_physical_future and day in last_days(facts, contract):
            size, price = size_on(facts, moves, contract, day), price_on(facts, contract, day)
            who = holder(account, membership_on(facts, account, day), by)
            rows.append(
                ((who, underlying(contract)), (worth(held, 1, size), worth(-held, price, size)))
            )
    return add_up(rows)
