"""A slow, plain ledger to compare the real one with. It shares no code with the product.

Only accepted facts are stored, as one dictionary for each commit. Every question, and every
check of a write, walks the calendar again from an empty book. Only the journal, which needs a
walk for every commit, remembers its results. The facts are:

    ("entry", identity)          each version of a trade, transfer, exercise or balance
    ("cancelled", identity)      True
    ("member", account, start)   a Membership: the trading member and the clearing member
    ("price", contract, day)     a Quote: the settlement price, and the size if one was given
    ("terms", id)                an action's current terms
    ("step", id)                 the last step: "announced", "applied", "reversed" or "withdrawn"
    ("applied", id)              an applied action's Inputs, in the order of applying
    ("expired",)                 the last day that expiry has been run for
    ("exercising", first, last)  True: options that expire on these days or between are exercised
    ("closed", day)              the commit that closed the day, in the order of closing
    ("undone", commit)           True
"""

import re
from collections import Counter, defaultdict, namedtuple
from copy import deepcopy
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cache
from itertools import pairwise
from math import floor

# Only the leg with which an action reopens a holding has an origin, and only under the size
# method has that a size. The leg that a transfer or exercise takes contracts from is `giving`,
# and in a give-up it names the trade.
Move = namedtuple(
    "Move",
    "cause day account contract quantity price origin giving gives_up",
    defaults=[None, False, None],
)
Origin = namedtuple("Origin", "action contract size", defaults=[None])
Quote = namedtuple("Quote", "price size")
Membership = namedtuple("Membership", "member clearing_member")
Inputs = namedtuple("Inputs", "close fx factor strike_factor allocation")

PLACES = {"price": 2, "factor": 6, "strike_factor": 5, "strike": 2, "size": 4}
PRICED_KINDS = ("special_dividend", "capital_reduction", "rights_issue")
ADDING_KINDS = (*PRICED_KINDS, "capitalisation_issue")
STRIKE = re.compile(r" (\d+(?:\.\d+)?)([CP])(?= |$)")
MARK = re.compile(r" CA(\d+)(?= |$)")
HOLIDAYS = (date(2022, 3, 21),)
DAY = timedelta(days=1)


class Refused(Exception):
    """The command breaks a rule, and nothing was changed."""


def is_business_day(day):
    return day.weekday() < 5 and day not in HOLIDAYS


def business_day(day, step):
    """Return the next business day for a step of DAY, and the previous one for -DAY."""
    day += step
    while not is_business_day(day):
        day += step
    return day


@cache
def expiry(contract):
    return datetime.strptime(contract.split()[0], "%d%b%y").date()


def underlying(contract):
    return contract.split()[1]


def option(contract):
    """Return the strike and +1 for a call or -1 for a put; (None, None) for anything else."""
    found = STRIKE.search(contract)
    return (Fraction(found[1]), 1 if found[2] == "C" else -1) if found else (None, None)


def nearest(size):
    """Round a size to a whole number, halves upwards. Signs are the caller's business."""
    return floor(size + Fraction(1, 2))


def rounded(value, terms, what):
    places = terms.get("rounding", {}).get(what, PLACES[what])
    return value if places == "exact" else Fraction(nearest(value * 10**places), 10**places)


def prices_around(terms, close, fx):
    """Return the share's price before and after the event, or None if an input is missing."""
    rate = 1 if terms.get("currency", "ZAR") == "ZAR" else fx
    if close is None or rate is None:
        return None
    close, rate = Fraction(close), Fraction(rate)
    before = rounded(close - rate * Fraction(terms.get("cash_dividend", 0)), terms, "price")
    if terms["kind"] == "rights_issue":
        new, held, price = (Fraction(terms[key]) for key in ("new", "held", "price"))
        if price >= close:
            return close, close
        after = (held * close + new * price) / (held + new)
    else:
        key = "amount" if terms["kind"] == "capital_reduction" else "special_dividend"
        after = before - rate * Fraction(terms[key])
    after = rounded(after, terms, "price")
    if before <= 0 or after <= 0:
        raise Refused("the event leaves the share worth nothing")
    return before, after


def factors(terms, inputs):
    """Return the position factor and the strike factor."""
    if terms["kind"] == "expiry_change":
        return Fraction(1), Fraction(1)
    priced = terms["kind"] in PRICED_KINDS
    prices = prices_around(terms, inputs.close, inputs.fx) if priced else None
    if inputs.factor is not None:
        ratio = Fraction(inputs.factor)
    elif inputs.strike_factor is not None:
        ratio = 1 / Fraction(inputs.strike_factor)
    elif priced:
        if prices is None:
            raise Refused("a close or an exchange rate is missing")
        ratio = prices[0] / prices[1]
    elif terms["kind"] == "capitalisation_issue":
        ratio = 1 + Fraction(terms["new"]) / Fraction(terms["held"])
    else:
        ratio = Fraction(terms.get("resultant", 1)) / Fraction(terms.get("source", 1))
    factor = rounded(ratio, terms, "factor") if priced else ratio
    strike_factor = rounded(1 / ratio, terms, "strike_factor") if priced else 1 / ratio
    return Fraction(inputs.factor or factor), Fraction(inputs.strike_factor or strike_factor)


def successor(contract, terms, strike_factor):
    """Return the contract that a holding is in after the action."""
    day, name, *rest = contract.split()
    if terms["kind"] == "expiry_change":
        if terms["new_expiry"] < terms["ex_date"]:
            raise Refused(f"{contract} would be reopened after its new expiry")
        day = terms["new_expiry"].strftime("%d%b%y").upper()
    renamed = " ".join([day, terms.get("into", name), *rest])
    old, _ = option(contract)
    if old is None:
        return renamed
    listed = {Fraction(key): Fraction(value) for key, value in terms.get("strikes", {}).items()}
    computed = old if strike_factor == 1 else rounded(old * strike_factor, terms, "strike")
    new = listed.get(old, computed)
    if new == 0:
        raise Refused(f"the strike of {contract} becomes zero")
    return STRIKE.sub(rf" {Decimal(new.numerator) / new.denominator:f}\g<2>", renamed)


def with_next_mark(contract):
    day, name, *rest = contract.split()
    words = "".join(f" {word}" for word in rest)
    found = MARK.search(words)
    return f"{day} {name}{MARK.sub('', words)} CA{int(found[1]) + 1 if found else 1}"


def membership_key(facts, account, day):
    """Return the key of the account's membership that is in force on the day, or None."""
    keys = [key for key in facts if key[:2] == ("member", account) and (key[2] or date.min) <= day]
    return max(keys, key=lambda key: key[2] or date.min, default=None)


def membership_on(facts, account, day):
    return facts.get(membership_key(facts, account, day), Membership(None, None))


def member_on(facts, account, day):
    member = membership_on(facts, account, day).member
    if member is None:
        raise Refused(f"{account} has no member on {day}")
    return member


def allocate(facts, holders, factor, allocation, ldt):
    """Factor one contract's {account: quantity}. Each pool's total is rounded once."""
    pools = defaultdict(dict)
    for account, quantity in holders.items():
        pool = account if allocation == "nearest" else None
        if allocation == "member":
            pool = member_on(facts, account, ldt)
        pools[1 if quantity > 0 else -1, pool][account] = abs(quantity) * factor
    result = {}
    for (sign, _), shares in pools.items():
        spare = nearest(sum(shares.values())) - sum(map(floor, shares.values()))
        queue = sorted(shares, key=lambda a: (-(shares[a] % 1), -shares[a], a))
        for place, account in enumerate(queue):
            result[account] = sign * (floor(shares[account]) + (1 if place < spare else 0))
    return result


def covers(terms, contract):
    if terms["kind"] == "expiry_change" and expiry(contract) != terms["expiry"]:
        return False
    return underlying(contract) == terms["underlying"] and expiry(contract) >= terms["ex_date"]


def adjust(facts, terms, inputs, moves):
    """Yield (account, contract, quantity, price[, origin]) for all that one action does."""
    factor, strike_factor = factors(terms, inputs)
    held = defaultdict(dict)
    for (account, contract), quantity in total(moves).items():
        if covers(terms, contract):
            held[contract][account] = quantity
    for contract, holders in held.items():
        strike, direction = option(contract)
        if terms["kind"] == "takeover":
            offer = Fraction(terms["price"])
            price = offer if strike is None else max(direction * (offer - strike), 0)
            yield from ((account, contract, -old, price) for account, old in holders.items())
            continue
        target = successor(contract, terms, strike_factor)
        unchanged = factor == strike_factor == 1 and target == contract
        if terms.get("method") == "size":
            old_size = size_after(facts, moves, contract, terms["ex_date"] - DAY)
            if old_size is None:
                raise Refused(f"{contract} has no size before {terms['ex_date']}")
            size = rounded(old_size / strike_factor, terms, "size")
            after, target, stays_open = holders, with_next_mark(target), unchanged
        else:
            after = allocate(facts, holders, factor, inputs.allocation, terms["ldt"])
            size, stays_open = None, strike is None or unchanged
        for account, old in holders.items():
            if terms["kind"] in ADDING_KINDS and stays_open:
                yield account, contract, after[account] - old, 0
            else:
                yield account, contract, -old, 0
                yield account, target, after[account], 0, Origin(terms["id"], contract, size)


def total(moves, amount=lambda move: move.quantity):
    sums = Counter()
    for move in moves:
        sums[move.account, move.contract] += amount(move)
    return {key: value for key, value in sums.items() if value}


def price_on(facts, contract, day):
    quote = facts.get(("price", contract, day))
    return Fraction(quote.price) if quote else None


def exercise_is_on(facts, day):
    return any(key[0] == "exercising" and key[1] <= day <= key[2] for key in facts)


def exercised(facts, day, book):
    """Yield the futures that the options expiring on this day open, if exercise is on for it."""
    if not exercise_is_on(facts, day):
        return
    for (account, contract), quantity in book.items():
        strike, direction = option(contract)
        if strike is None or expiry(contract) != day:
            continue
        future = STRIKE.sub("", contract)
        settlement = price_on(facts, future, day)
        if settlement is not None and direction * (settlement - strike) > 0:
            yield Move("expiry", day, account, future, direction * quantity, strike)


def simulate(facts):
    """Return every movement that follows from the facts, in the order in which they happen."""
    entries, actions, moves = [], [], []
    for key, value in facts.items():
        if key[0] == "entry" and ("cancelled", key[1]) not in facts:
            entries += value[-1]
        elif key[0] == "applied":
            actions.append((facts["terms", key[1]], value))
    days = {day for move in entries for day in (move.day, expiry(move.contract))}
    days |= {terms["new_expiry"] for terms, _ in actions if terms["kind"] == "expiry_change"}
    for day in sorted(days | {terms["ex_date"] for terms, _ in actions}):
        for terms, inputs in actions:
            if terms["ex_date"] == day:
                legs = list(adjust(facts, terms, inputs, moves))
                moves += [Move("action", day, *leg) for leg in legs if leg[2] != 0]
        moves += [move for move in entries if move.day == day]
        moves += list(exercised(facts, day, total(moves)))
        for (account, contract), quantity in total(moves).items():
            if expiry(contract) == day <= facts.get(("expired",), date.min):
                price = 0 if STRIKE.search(contract) else price_on(facts, contract, day)
                moves.append(Move("expiry", day, account, contract, -quantity, price))
    return moves


def size_on(facts, moves, contract, day):
    return size_after(facts, [move for move in moves if move.day <= day], contract, day)


def size_after(facts, moves, contract, day):
    """Return a size, or None, from all of these moves and the sizes given up to this day.

    It is the contract's own latest size, or else the one it was last reopened with. The size
    method wipes out the sizes that were given for its new series before the Ex-date.
    """
    reopenings = [move for move in moves if move.origin]
    landings = [move for move in reopenings if move.contract == contract]
    since = max((move.day for move in landings if move.origin.size is not None), default=date.min)
    own = [
        (key[2], quote.size)
        for key, quote in facts.items()
        if key[:2] == ("price", contract) and since <= key[2] <= day and quote.size is not None
    ]
    if own:
        return Fraction(max(own)[1])
    if not landings:
        return None
    action, ex_date = landings[-1].origin.action, landings[-1].day
    earlier = reopenings[: [move.origin.action for move in reopenings].index(action)]
    sizes = {
        size_after(facts, earlier, source, min(day, ex_date)) if size is None else size
        for by, source, size in {move.origin for move in landings}
        if by == action
    }
    return sizes.pop() if len(sizes) == 1 else None


def worth(quantity, price, size):
    if quantity == 0:
        return Fraction(0)
    return None if price is None or size is None else quantity * Fraction(price) * size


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
        parts = [
            worth(after.get(key, 0), price_on(facts, contract, day), size),
            worth(-before.get(key, 0), price_on(facts, contract, previous), old_size or size),
            *(worth(-move.quantity, move.price, size) for move in since[key]),
        ]
        result[key] = None if None in parts else sum(parts)
    return result


def variation_by_account(facts, days):
    """Add up each account's variation over the days. A missing figure counts as nothing."""
    moves, sums = simulate(facts), defaultdict(Fraction)
    for day in days:
        for (account, _), amount in variation(facts, moves, day).items():
            sums[account] += amount or 0
    return sums


def closed_days(facts):
    return [key[1] for key in facts if key[0] == "closed"]


def statement(facts, day, earlier):
    """Return {account: (variation, correction, due)}, given {earlier closed day: statement}."""
    today = variation_by_account(facts, [day])
    corrections = variation_by_account(facts, earlier)
    for lines in earlier.values():
        for account, (_, _, due) in lines.items():
            corrections[account] -= due
    return {
        account: (today[account], corrections[account], today[account] + corrections[account])
        for account in sorted({*today, *corrections})
        if today[account] or corrections[account]
    }


def check_balances(moves):
    """Nothing may come before a balance in its account and underlying, or on the same day."""
    moves = [move for move in moves if move.cause != "balance" or move.quantity != 0]
    for start in (move for move in moves if move.cause == "balance"):
        for move in moves:
            same = underlying(move.contract) == underlying(start.contract)
            beside = move.day == start.day and move.cause in ("balance", "expiry")
            if same and move.account == start.account and move.day <= start.day and not beside:
                raise Refused(f"{move} is not after the balance {start}")


def check_cover(moves, giving):
    """The leg that gives contracts up must not leave its account on the other side of zero."""
    book = total(move for move in moves if move.day <= giving.day and move.cause != "expiry")
    if book.get((giving.account, giving.contract), 0) * giving.quantity > 0:
        raise Refused(f"{giving} exceeds the position")


def check_give_up(facts, moves, giving):
    """A give-up is limited by its account's leg of the trade, and not by the position."""

    def alike(move):
        return (move.account, move.contract) == (giving.account, giving.contract)

    versions = facts.get(("entry", giving.gives_up))
    if not versions or ("cancelled", giving.gives_up) in facts or versions[-1][0].cause != "trade":
        raise Refused(f"{giving.gives_up} is not a trade that stands")
    legs = [leg for leg in versions[-1] if alike(leg) and leg.quantity * giving.quantity < 0]
    if not legs:
        raise Refused(f"{giving} matches no leg of the trade")
    (leg,) = legs
    if giving.day < leg.day:
        raise Refused(f"{giving} is dated before the trade")
    mine = [move for move in moves if alike(move)]
    given = [move.quantity for move in mine if move.gives_up == giving.gives_up]
    if sum(abs(each) for each in given if each * leg.quantity < 0) > abs(leg.quantity):
        raise Refused(f"{giving} exceeds what is left of the trade")
    if any(move.cause == "action" and leg.day < move.day <= giving.day for move in mine):
        raise Refused(f"an adjustment lies between the trade and {giving}")


def standing_trades(facts):
    """Return {trade id: legs} for the latest version of each trade that is not cancelled."""
    return {
        key[1]: value[-1]
        for key, value in facts.items()
        if key[0] == "entry"
        and ("cancelled", key[1]) not in facts
        and value[-1][0].cause == "trade"
    }


def differences(before, after):
    """Return {key: (before, after)} where two sets of quantities differ. Absent means zero."""
    pairs = {key: (before.get(key, 0), after.get(key, 0)) for key in {*before, *after}}
    return {key: (old, new) for key, (old, new) in pairs.items() if old != new}


def open_interest(book, contract):
    held = [quantity for (_, code), quantity in book.items() if code == contract]
    return max(sum(each for each in held if each > 0), -sum(each for each in held if each < 0))


def subject(key):
    """Return the fact that a key is about. An entry and its cancellation are one fact."""
    return ("entry", key[1]) if key[0] == "cancelled" else key


class Model:
    """Writes return True for a commit and False for a repeat, or raise Refused."""

    def __init__(self):
        self._history = [{}]
        self._nets = {}

    @property
    def commit(self):
        return len(self._history) - 1

    @property
    def _facts(self):
        return self._history[-1]

    def _write(self, changes, remove=None, entry=()):
        """Commit the changes. `entry` is the version that they make stand, if any."""
        facts = {key: value for key, value in self._facts.items() if key != remove} | changes
        moves = simulate(facts)
        check_balances(moves)
        for move in entry:
            if move.gives_up is not None:
                check_give_up(facts, moves, move)
            elif move.giving:
                check_cover(moves, move)
        self._history.append(facts)
        return True

    def _enter(self, cause, identity, day, legs, amend):
        """Record (account, contract, quantity, price[, origin, giving, gives_up]) legs."""
        entry = tuple(Move(cause, day, *leg) for leg in legs)
        versions = self._facts.get(("entry", identity), ())
        replaceable = amend and ("cancelled", identity) not in self._facts
        if entry in (versions[-1:] if replaceable else versions):
            return False
        if versions and not replaceable:
            raise Refused(f"{identity} is known with other details")
        if day > expiry(entry[0].contract):
            raise Refused(f"{identity} is dated after its contract's expiry")
        return self._write({("entry", identity): (*versions, entry)}, entry=entry)

    def _changed(self, commit):
        """Return the keys that a commit added, altered or removed."""
        before, after = self._history[commit - 1], self._history[commit]
        return [key for key in before | after if before.get(key) != after.get(key)]

    def _counts(self, commit):
        """Say whether a commit is neither an undo nor undone."""
        is_undo = any(key[0] == "undone" for key in self._changed(commit))
        return not is_undo and ("undone", commit) not in self._facts

    def _versions(self, key):
        """Return each value that a fact was given, leaving out those that were undone."""
        return [
            after[key]
            for commit, (before, after) in enumerate(pairwise(self._history), start=1)
            if before.get(key) != after.get(key) and self._counts(commit)
        ]

    def _set(self, key, value, amend):
        versions = self._versions(key)
        if value in (versions[-1:] if amend else versions):
            return False
        if key in self._facts and not amend:
            raise Refused(f"{key} is known with another value")
        return self._write({key: value})

    def trade(self, trade_id, day, contract, quantity, price, buyer, seller, amend=False):
        if buyer is None and seller is None:
            raise Refused(f"{trade_id} needs an account")
        legs = [(buyer, contract, quantity, price), (seller, contract, -quantity, price)]
        legs = [leg for leg in legs if leg[0] is not None]
        return self._enter("trade", trade_id, day, legs, amend)

    def transfer(
        self,
        transfer_id,
        day,
        contract,
        quantity,
        from_account,
        to_account,
        amend=False,
        price=None,
        gives_up=None,
    ):
        if from_account is None and (to_account is None or gives_up is not None):
            raise Refused(f"{transfer_id} needs an account to come from")
        legs = [
            (from_account, contract, -quantity, price, None, True, gives_up),
            (to_account, contract, quantity, price),
        ]
        legs = [leg for leg in legs if leg[0] is not None]
        return self._enter("transfer", transfer_id, day, legs, amend)

    def exercise(self, exercise_id, day, account, contract, quantity, amend=False):
        strike, direction = option(contract)
        if strike is None:
            raise Refused(f"{contract} is not an option")
        future = STRIKE.sub("", contract)
        legs = [
            (account, contract, -quantity, 0, None, True),
            (account, future, direction * quantity, strike),
        ]
        return self._enter("exercise", exercise_id, day, legs, amend)

    def balance(self, day, account, contract, quantity, amend=False, price=None):
        legs = [(account, contract, quantity, price)]
        return self._enter("balance", (account, contract), day, legs, amend)

    def membership(self, account, member, start, amend=False, clearing_member="C"):
        return self._set(("member", account, start), Membership(member, clearing_member), amend)

    def price(self, day, contract, price, amend=False, size=None):
        key = ("price", contract, day)
        if size is None and key in self._facts:
            if not amend and any(quote.price == price for quote in self._versions(key)):
                return False
            size = self._facts[key].size
        return self._set(key, Quote(price, size), amend)

    def cancel(self, id):
        if ("entry", id) not in self._facts:
            raise Refused(f"{id} is unknown")
        return self._set(("cancelled", id), True, amend=False)

    def undo(self, commit):
        if not 1 <= commit <= self.commit:
            raise Refused(f"there is no commit {commit}")
        if ("undone", commit) in self._facts:
            return False
        keys = self._changed(commit)
        if any(key[0] not in ("entry", "cancelled", "member", "price") for key in keys):
            raise Refused(f"commit {commit} is not of a kind that can be undone")
        (key,) = keys
        for later in range(commit + 1, self.commit + 1):
            if self._counts(later) and subject(key) in map(subject, self._changed(later)):
                raise Refused(f"commit {later} changed the same fact")
        before, undone = self._history[commit - 1], {("undone", commit): True}
        versions = before.get(subject(key), ()) if subject(key)[0] == "entry" else ()
        revived = versions[-1] if versions else ()
        if key in before:
            return self._write(undone | {key: before[key]}, entry=revived)
        return self._write(undone, remove=key, entry=revived)

    def _is_withdrawn(self, id):
        return self._facts.get(("step", id)) == "withdrawn"

    def announce(self, terms, amend=False):
        id = terms["id"]
        changes = {("terms", id): deepcopy(terms), ("step", id): "announced"}
        if self._is_withdrawn(id):
            return self._write(changes)
        known = self._facts.get(("terms", id))
        if known == terms:
            return False
        if known is None and amend:
            raise Refused(f"{id} is unknown")
        if known is not None and (not amend or ("applied", id) in self._facts):
            raise Refused(f"{id} is known with other terms")
        return self._write(changes)

    def withdraw(self, id):
        if ("terms", id) not in self._facts or ("applied", id) in self._facts:
            raise Refused(f"{id} is unknown or applied")
        if self._is_withdrawn(id):
            return False
        return self._write({("step", id): "withdrawn"})

    def apply(self, id, close=None, fx=None, factor=None, strike_factor=None, allocation="nearest"):
        if self._is_withdrawn(id):
            raise Refused(f"{id} is withdrawn")
        inputs = Inputs(close, fx, factor, strike_factor, allocation)
        if self._facts.get(("applied", id)) == inputs:
            return False
        if ("terms", id) not in self._facts or ("applied", id) in self._facts:
            raise Refused(f"{id} is unknown, or was applied with other inputs")
        return self._write({("applied", id): inputs, ("step", id): "applied"})

    def reverse(self, id):
        if self._facts.get(("step", id)) == "reversed":
            return False
        if ("applied", id) not in self._facts:
            raise Refused(f"{id} is not applied")
        return self._write({("step", id): "reversed"}, remove=("applied", id))

    def expire(self, day, exercise=False):
        last = self._facts.get(("expired",), date.min)
        if day > last:
            exercising = {("exercising", last + DAY, day): True} if exercise else {}
            return self._write({("expired",): day} | exercising)
        if not exercise or exercise_is_on(self._facts, day):
            return False
        return self._write({("exercising", day, day): True})

    def close_day(self, day):
        closed = closed_days(self._facts)
        if day in closed:
            return False
        if not is_business_day(day):
            raise Refused(f"{day} is not a business day")
        if closed and day != business_day(closed[-1], DAY):
            raise Refused(f"the next day to close is {business_day(closed[-1], DAY)}")
        return self._write({("closed", day): self.commit + 1})

    def _commit_at(self, known_at):
        commit = self.commit if known_at is None else known_at
        if not 0 <= commit <= self.commit:
            raise Refused(f"there is no commit {commit}")
        return commit

    def _known(self, known_at):
        return self._history[self._commit_at(known_at)]

    def _moves(self, as_of, known_at):
        return [move for move in simulate(self._known(known_at)) if move.day <= (as_of or date.max)]

    def positions(self, as_of=None, known_at=None):
        return total(self._moves(as_of, known_at))

    def size(self, contract, day, known_at=None):
        facts = self._known(known_at)
        return size_on(facts, simulate(facts), contract, day)

    def cash(self, as_of=None, known_at=None):
        priced = [move for move in self._moves(as_of, known_at) if move.price is not None]
        return total(priced, lambda move: move.quantity * Fraction(move.price))

    def variation(self, day, known_at=None):
        facts = self._known(known_at)
        return variation(facts, simulate(facts), day)

    def statement(self, day, known_at=None):
        facts = self._known(known_at)
        closed = closed_days(facts)
        is_next = closed and day == business_day(closed[-1], DAY)
        if day not in closed and not is_next:
            return statement(facts, day, {})
        earlier = {}
        for past in (past for past in closed if past < day):
            earlier[past] = statement(self._history[facts["closed", past]], past, earlier)
        then = self._history[facts["closed", day]] if day in closed else facts
        return statement(then, day, earlier)

    def _net_by_day(self, commit):
        """Return {(day, account, contract): net quantity moved}, as known at a commit."""
        if commit not in self._nets:
            self._nets[commit] = net = Counter()
            for move in simulate(self._history[commit]):
                net[move.day, move.account, move.contract] += move.quantity
        return self._nets[commit]

    def journal(self, first=None, last=None, known_at=None, back_dated=False):
        """Return {(commit, day, account, contract): net quantity that the commit moved}.

        A back-dated entry is dated before the latest trade that stood ahead of its commit.
        """
        result = {}
        for commit in range(1, self._commit_at(known_at) + 1):
            trades = standing_trades(self._history[commit - 1])
            latest = max((legs[0].day for legs in trades.values()), default=date.min)
            moved = differences(self._net_by_day(commit - 1), self._net_by_day(commit))
            for (day, account, contract), (old, new) in moved.items():
                in_range = (first or date.min) <= day <= (last or date.max)
                if in_range and (day < latest or not back_dated):
                    result[commit, day, account, contract] = new - old
        return result

    def trades(self, known_at=None):
        """Return a set of (trade id, day, account, contract, quantity, price, counterparty)."""
        result = set()
        for id, legs in standing_trades(self._known(known_at)).items():
            for leg in legs:
                other = next((each.account for each in legs if each is not leg), None)
                result.add((id, leg.day, leg.account, leg.contract, leg.quantity, leg.price, other))
        return result

    def changes(self, since, as_of=None, known_at=None):
        """Return {(account, contract): (quantity known at `since`, quantity at `known_at`)}."""
        return differences(self.positions(as_of, since), self.positions(as_of, known_at))

    def large_positions(self, share, by="account", as_of=None, known_at=None):
        """Return {(holder, contract): (quantity, open interest)} from `share` per cent upwards."""
        if by not in ("account", "member", "clearing-member"):
            raise Refused(f"{by} is not a kind of holder")
        facts, book, held = self._known(known_at), self.positions(as_of, known_at), Counter()
        for (account, contract), quantity in book.items():
            member, clearing_member = membership_on(facts, account, as_of or date.max)
            holder = {"account": account, "member": member, "clearing-member": clearing_member}[by]
            held[holder, contract] += quantity
        result = {}
        for (holder, contract), quantity in held.items():
            interest = open_interest(book, contract)
            if quantity != 0 and 100 * abs(quantity) >= Fraction(share) * interest:
                result[holder, contract] = (quantity, interest)
        return result

    def end_of_day(self, day, known_at=None):
        """Return {(account, contract): (opening, closing, member, variation)}.

        A position that opens and closes flat is listed if it moved. A zero balance moves nothing.
        """
        facts, previous = self._known(known_at), business_day(day, -DAY)
        opening, closing = self.positions(previous, known_at), self.positions(day, known_at)
        moved = {
            (move.account, move.contract)
            for move in self._moves(day, known_at)
            if move.day > previous and move.quantity != 0
        }
        amounts, result = self.variation(day, known_at), {}
        for key in sorted({*opening, *moved}):
            member = membership_on(facts, key[0], day).member
            result[key] = (opening.get(key, 0), closing.get(key, 0), member, amounts[key])
        return result

    def prices(self, known_at=None):
        """Return {(contract, day): (price, the size given with it or None)}."""
        facts = self._known(known_at)
        return {key[1:]: tuple(quote) for key, quote in facts.items() if key[0] == "price"}

    def accounts(self, as_of=None, known_at=None):
        """Return {(account, start): member}: all, or only those in force on `as_of`."""
        facts = self._known(known_at)
        return {
            key[1:]: value.member
            for key, value in facts.items()
            if key[0] == "member" and (as_of is None or key == membership_key(facts, key[1], as_of))
        }
