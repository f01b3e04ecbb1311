"""What is held, given the facts that `model` lists."""

import re
from collections import Counter, defaultdict, namedtuple
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cache
from math import floor

# Only the leg with which an action reopens a holding has an origin, and only under the size
# method has that a size. The leg that a transfer or exercise takes contracts from is `giving`,
# and in a give-up it names the trade. The only leg of a transfer with one account is `ported`.
# The leg with which the method "subtract" closes a holding has the `size` that the action found.
Move = namedtuple(
    "Move",
    "cause day account contract quantity price origin giving gives_up ported size",
    defaults=[None, False, None, False, None],
)
Origin = namedtuple("Origin", "action contract size", defaults=[None])
Quote = namedtuple("Quote", "price size")
Membership = namedtuple("Membership", "member clearing_member")
Given = namedtuple("Given", "before after")
Abandonment = namedtuple("Abandonment", "day account contract quantity")
Inputs = namedtuple("Inputs", "close fx factor strike_factor allocation")
# The settings that count for an action as they were when it was applied.
Settings = namedtuple("Settings", "dividends rounding_account exercise")

DEFAULT_SETTINGS = {
    "book": "member",
    "day_count": 365,
    "dividends": "recorded",
    "exercise": "manual",
    "options": "variation",
    "rounding_account": None,
    "strict": False,
}
PLACES = {"price": 2, "factor": 6, "strike_factor": 5, "strike": 2, "size": 4}
PRICED_KINDS = ("special_dividend", "capital_reduction", "rights_issue")
ADDING_KINDS = (*PRICED_KINDS, "capitalisation_issue")
KINDS_THAT_ADJUST_NOTHING = ("ordinary_dividend", "early_expiry")
STRIKE = re.compile(r" (\d+(?:\.\d+)?)([CP])(?= |$)")
MARK = re.compile(r" CA(\d+)(?= |$)")
HOLIDAYS = (date(2022, 3, 21),)
DAY = timedelta(days=1)


class Refused(Exception):
    """The command breaks a rule, and nothing was changed."""


class MissingInput(Refused):
    """An action cannot be applied without a close or an exchange rate that was not given."""


def setting(facts, name):
    return facts.get(("setting", name), DEFAULT_SETTINGS[name])


def applied_actions(facts):
    """Return the terms, Inputs and Settings of each applied action, in the order of applying."""
    ids = [key[1] for key in facts if key[0] == "applied"]
    return [(facts["terms", id], facts["applied", id], facts["applied under", id]) for id in ids]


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


def is_foreign(terms):
    return terms.get("currency", "ZAR") != "ZAR"


def in_rand(terms, key, fx):
    """Return one of an action's amounts in rand, unrounded. One that the terms lack is zero."""
    amount = Fraction(terms.get(key, 0))
    if amount == 0 or not is_foreign(terms):
        return amount
    if fx is None:
        raise MissingInput("an exchange rate is missing")
    return amount * Fraction(fx)


def subtracted(terms, inputs):
    """Return the whole amount that the method "subtract" takes off each strike and future."""
    keys = ("special_dividend", "amount", "cash_dividend")
    return sum(in_rand(terms, key, inputs.fx) for key in keys)


def prices_around(terms, close, fx):
    """Return the share's price before and after the event, or None if an input is missing."""
    rate = fx if is_foreign(terms) else 1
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
    if terms["kind"] == "expiry_change" or terms.get("method") == "subtract":
        return Fraction(1), Fraction(1)
    priced = terms["kind"] in PRICED_KINDS
    prices = prices_around(terms, inputs.close, inputs.fx) if priced else None
    if inputs.factor is not None:
        ratio = Fraction(inputs.factor)
    elif inputs.strike_factor is not None:
        ratio = 1 / Fraction(inputs.strike_factor)
    elif priced:
        if prices is None:
            raise MissingInput("a close or an exchange rate is missing")
        ratio = prices[0] / prices[1]
    elif terms["kind"] == "capitalisation_issue":
        ratio = 1 + Fraction(terms["new"]) / Fraction(terms["held"])
    else:
        ratio = Fraction(terms.get("resultant", 1)) / Fraction(terms.get("source", 1))
    factor = rounded(ratio, terms, "factor") if priced else ratio
    strike_factor = rounded(1 / ratio, terms, "strike_factor") if priced else 1 / ratio
    return Fraction(inputs.factor or factor), Fraction(inputs.strike_factor or strike_factor)


def successor(contract, terms, strike_factor, less=0):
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
    exact = old * strike_factor - less
    computed = old if exact == old else rounded(exact, terms, "strike")
    new = listed.get(old, computed)
    if new <= 0:
        raise Refused(f"the strike of {contract} becomes zero")
    return STRIKE.sub(rf" {Decimal(new.numerator) / new.denominator:f}\g<2>", renamed)


def with_next_mark(contract):
    day, name, *rest = contract.split()
    words = "".join(f" {word}" for word in rest)
    found = MARK.search(words)
    return f"{day} {name}{MARK.sub('', words)} CA{int(found[1]) + 1 if found else 1}"


def standing(facts, kind):
    """Return {id: value} for the facts of one kind that are not cancelled."""
    return {
        key[1]: value
        for key, value in facts.items()
        if key[0] == kind and ("cancelled", key[1]) not in facts
    }


def is_market(facts):
    return setting(facts, "book") == "market"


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


def holdings_covered(terms, moves):
    """Return {contract: {account: quantity}} for all that an action adjusts after these moves."""
    held = defaultdict(dict)
    for (account, contract), quantity in total(moves).items():
        if covers(terms, contract):
            held[contract][account] = quantity
    return held


def has_a_factor(terms):
    if terms["kind"] in ("takeover", "expiry_change", *KINDS_THAT_ADJUST_NOTHING):
        return False
    return terms.get("method") != "subtract"


def is_allocated(terms):
    if terms["kind"] in ("takeover", *KINDS_THAT_ADJUST_NOTHING):
        return False
    return terms.get("method") not in ("size", "subtract")


def new_quantities(facts, terms, inputs, contract, holders):
    """Return {account: (new quantity, whether it was given)} for one contract's holders."""
    rows = {
        key[2]: row
        for key, row in facts.items()
        if key[:2] == ("given", terms["id"]) and key[3] == contract
    }
    rule = "nearest" if rows else inputs.allocation
    computed = allocate(facts, holders, factors(terms, inputs)[0], rule, terms["ldt"])
    given = {a: row.after for a, row in rows.items() if row.before == holders.get(a)}
    return {a: (given.get(a, computed[a]), a in given) for a in holders}


def odd_contracts(before, after):
    """Return what the rounding account takes, given one contract's {account: quantity} twice."""
    sides_were_equal = sum(before.values()) == 0
    return -sum(after.values()) if sides_were_equal else 0


def subtract(facts, terms, inputs, moves):
    """Yield the Moves of the method "subtract", which lowers strikes and carries futures lower."""
    amount, day = subtracted(terms, inputs), terms["ex_date"]
    for contract, holders in holdings_covered(terms, moves).items():
        target = successor(contract, terms, strike_factor=1, less=amount)
        closing_price = 0 if STRIKE.search(contract) else amount
        size = size_after(facts, moves, contract, day, day - DAY)
        for account, held in holders.items():
            yield Move("action", day, account, contract, -held, closing_price, size=size)
            yield Move("action", day, account, target, held, 0, Origin(terms["id"], contract))


def moves_of(facts, terms, inputs, settings, moves):
    """Return the Moves with which an action adjusts what these moves have left."""
    if terms["kind"] in KINDS_THAT_ADJUST_NOTHING:
        return []
    if terms.get("method") == "subtract":
        return list(subtract(facts, terms, inputs, moves))
    legs = adjust(facts, terms, inputs, settings, moves)
    return [Move("action", terms["ex_date"], *leg) for leg in legs if leg[2] != 0]


def adjust(facts, terms, inputs, settings, moves):
    """Yield (account, contract, quantity, price[, origin]) for all that one action does."""
    factor, strike_factor = factors(terms, inputs)
    for contract, holders in holdings_covered(terms, moves).items():
        strike, direction = option(contract)
        if terms["kind"] == "takeover":
            offer = Fraction(terms["price"])
            price = offer if strike is None else max(direction * (offer - strike), 0)
            yield from ((account, contract, -old, price) for account, old in holders.items())
            continue
        target = successor(contract, terms, strike_factor)
        unchanged = factor == strike_factor == 1 and target == contract
        if terms.get("method") == "size":
            old_size = size_after(facts, moves, contract, terms["ex_date"], terms["ex_date"] - DAY)
            if old_size is None:
                raise Refused(f"{contract} has no size before {terms['ex_date']}")
            size = rounded(old_size / strike_factor, terms, "size")
            after, target, stays_open = holders, with_next_mark(target), unchanged
        else:
            allocated = new_quantities(facts, terms, inputs, contract, holders)
            after = {account: new for account, (new, _) in allocated.items()}
            size, stays_open = None, strike is None or unchanged
        odd = odd_contracts(holders, after)
        if settings.rounding_account in holders:  # It gets one movement, which may come to none.
            after = after | {settings.rounding_account: after[settings.rounding_account] + odd}
            odd = 0
        for account, old in holders.items():
            if terms["kind"] in ADDING_KINDS and stays_open:
                yield account, contract, after[account] - old, 0
            else:
                yield account, contract, -old, 0
                yield account, target, after[account], 0, Origin(terms["id"], contract, size)
        if settings.rounding_account is not None:
            yield settings.rounding_account, target, odd, 0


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


def ends_early(terms, contract):
    if terms["kind"] != "early_expiry":
        return False
    return terms["underlying"] == underlying(contract) and terms["ldt"] <= expiry(contract)


def early_expiries(facts, contract):
    """Return (LDT, whether it exercises) for each applied early expiry that ends a contract."""
    return [
        (terms["ldt"], settings.exercise == "automatic")
        for terms, _, settings in applied_actions(facts)
        if ends_early(terms, contract)
    ]


def listed_on(facts, contract, day):
    """Return the last Ex-date, up to a day, on which a code came back after an early expiry."""
    ex_dates = [
        terms["ex_date"]
        for terms, _, _ in applied_actions(facts)
        if ends_early(terms, contract) and terms["ex_date"] <= day
    ]
    return max(ex_dates, default=date.min)


def last_days(facts, contract):
    """Return the days on which a code ends. After an early expiry it may be listed again."""
    return {expiry(contract), *(ldt for ldt, _ in early_expiries(facts, contract))}


def is_expired_on(facts, contract, day):
    """Say whether `expire`, or an early expiry, closes a contract at the end of this day."""
    if any(ldt == day for ldt, _ in early_expiries(facts, contract)):
        return True
    return expiry(contract) == day <= facts.get(("expired",), date.min)


def is_exercised_on(facts, contract, day):
    """Say whether an option ends on this day, and is then exercised if it is in the money."""
    if (day, True) in early_expiries(facts, contract):
        return True
    if day == expiry(contract):
        return exercise_is_on(facts, day)
    # After an early expiry, only an `expire` up to that very day asks for exercise.
    return exercise_was_asked_up_to(facts, day) and day in last_days(facts, contract)


def exercise_was_asked_up_to(facts, day):
    return any(key[0] == "exercising" and key[2] == day for key in facts)


def exercise_is_still_to_ask_for(facts, day):
    """Say whether `expire` with exercise would add anything, for a day that has expired already."""
    is_a_manual_early_expiry = any(
        (terms["kind"], terms["ldt"], settings.exercise) == ("early_expiry", day, "manual")
        for terms, _, settings in applied_actions(facts)
    )
    if is_a_manual_early_expiry:
        return not exercise_was_asked_up_to(facts, day)
    return not exercise_is_on(facts, day)


def abandoned(facts, account, contract, held, day):
    """Return how much of a holding lapses by request on this day. It has the holding's sign.

    A request from before an earlier end of the same code was for another contract.
    """
    last_ended = max((end for end in last_days(facts, contract) if end < day), default=date.min)
    asked = sum(
        each.quantity
        for each in standing(facts, "abandonment").values()
        if (each.account, each.contract) == (account, contract) and last_ended < each.day <= day
    )
    return min(asked, held, key=abs) if asked * held > 0 else 0


def taken_up(facts, contract, holders, day):
    """Return {account: quantity exercised or assigned} for an option that is in the money."""
    taken = {a: held - abandoned(facts, a, contract, held, day) for a, held in holders.items()}
    if not is_market(facts):
        return taken
    longs = [account for account, held in holders.items() if held > 0]
    shorts = {account: held for account, held in holders.items() if held < 0}
    part = Fraction(sum(map(taken.get, longs)), sum(map(holders.get, longs))) if longs else 1
    return taken | allocate(facts, shorts, part, "balanced", None)


def exercised(facts, day, book):
    """Yield the futures that the options expiring on this day open, if exercise is on for it."""
    for contract in sorted({contract for _, contract in book}):
        strike, direction = option(contract)
        if strike is None or not is_exercised_on(facts, contract, day):
            continue
        future = STRIKE.sub("", contract)
        settlement = price_on(facts, future, day)
        if settlement is None or direction * (settlement - strike) <= 0:
            continue
        holders = {account: held for (account, code), held in book.items() if code == contract}
        for account, quantity in taken_up(facts, contract, holders, day).items():
            if quantity:
                yield Move("exercise at expiry", day, account, future, direction * quantity, strike)


def simulate(facts, until=None):
    """Return every movement that follows from the facts, in the order in which they happen.

    With the id of an applied action in `until`, stop just ahead of that action.
    """
    entries = [leg for versions in standing(facts, "entry").values() for leg in versions[-1]]
    actions = applied_actions(facts)
    moves = []
    expiry_days = {expiry(move.contract) for move in entries}
    for terms, _, _ in actions:
        if terms["kind"] == "expiry_change":
            expiry_days.add(terms["new_expiry"])
        elif terms["kind"] == "early_expiry":
            expiry_days.add(terms["ldt"])
    ex_dates = {terms["ex_date"] for terms, _, _ in actions}
    for day in sorted({move.day for move in entries} | ex_dates | expiry_days):
        for terms, inputs, settings in actions:
            if terms["ex_date"] == day:
                if terms["id"] == until:
                    return moves
                moves += moves_of(facts, terms, inputs, settings, moves)
        moves += [move for move in entries if move.day == day]
        if day not in expiry_days:
            continue
        moves += list(exercised(facts, day, total(moves)))
        for (account, contract), quantity in total(moves).items():
            if is_expired_on(facts, contract, day):
                price = 0 if STRIKE.search(contract) else price_on(facts, contract, day)
                moves.append(Move("expiry", day, account, contract, -quantity, price))
    return moves


def allocation_of(facts, id):
    """Return {(account, contract): (before, after, whether given)} for an applied action."""
    terms, inputs = facts["terms", id], facts["applied", id]
    return {
        (account, contract): (holders[account], *new)
        for contract, holders in holdings_covered(terms, simulate(facts, until=id)).items()
        for account, new in new_quantities(facts, terms, inputs, contract, holders).items()
    }


def with_odd_contracts(allocation, rounding_account):
    """Return an allocation in which the rounding account's rows include what it took.

    Such a row does not count as given, since its quantity is no longer the one that was given.
    """
    result = dict(allocation)
    for contract in {contract for _, contract in allocation}:
        rows = {key[0]: row for key, row in allocation.items() if key[1] == contract}
        odd = odd_contracts(
            before={account: row[0] for account, row in rows.items()},
            after={account: row[1] for account, row in rows.items()},
        )
        if odd and rounding_account is not None:
            before, after, _ = rows.get(rounding_account, (0, 0, False))
            result[rounding_account, contract] = (before, after + odd, False)
    return result


def size_on(facts, moves, contract, day):
    return size_after(facts, [move for move in moves if move.day <= day], contract, day, day)


def size_after(facts, moves, contract, today, given_by):
    """Return a size today, or None, from all of these moves and the sizes given by a day.

    It is the contract's own latest size, or else the one it was last reopened with. The size
    method wipes out the sizes that were given for its new series before the Ex-date, and an early
    expiry wipes out all earlier sizes.
    """
    listed = listed_on(facts, contract, today)
    reopenings = [move for move in moves if move.origin]
    landings = [move for move in reopenings if move.contract == contract and listed <= move.day]
    since = max((move.day for move in landings if move.origin.size is not None), default=listed)
    own = [
        (key[2], quote.size)
        for key, quote in facts.items()
        if key[:2] == ("price", contract) and since <= key[2] <= given_by and quote.size is not None
    ]
    if own:
        return Fraction(max(own)[1])
    if not landings:
        return None
    action, ex_date = landings[-1].origin.action, landings[-1].day
    earlier = reopenings[: [move.origin.action for move in reopenings].index(action)]
    sizes = {
        size_after(facts, earlier, source, ex_date, min(given_by, ex_date))
        if size is None
        else size
        for by, source, size in {move.origin for move in landings}
        if by == action
    }
    return sizes.pop() if len(sizes) == 1 else None
