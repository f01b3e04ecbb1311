"""A slow, plain ledger to compare the real one with. It shares no code with the product.

Only accepted facts are stored, as one dictionary for each commit. Every commit walks the
calendar again from an empty book: `positions` has the rules of that walk, and `money` those of
what it pays. A commit's walk and a day's close are remembered, as neither changes. The facts are:

    ("entry", identity)          each version of a trade, transfer, exercise or balance
    ("cash", id)                 a Cash entry
    ("abandonment", id)          an Abandonment
    ("cancelled", identity)      True, for any of those three
    ("member", account, start)   a Membership: the trading member and the clearing member
    ("price", contract, day)     a Quote: the settlement price, and the size if one was given
    ("distribution", contract, day, type)   the amount for each share
    ("rate", name, day)          a funding rate, in per cent a year
    ("given", id, account, contract)        a Given allocation of an action
    ("setting", name)            its value
    ("terms", id)                an action's current terms
    ("step", id)                 the last step: "announced", "applied", "reversed", "withdrawn"
                                 or "replaced"
    ("revised", id)              True, once a revision has given the action its terms
    ("replaced by", id)          the id that a revision gave the action
    ("unfinished", id)           the earlier terms and Inputs, if the last step left it announced
    ("applied", id)              an applied action's Inputs, in the order of applying
    ("applied under", id)        the Settings at the time when it was last applied
    ("expired",)                 the last day that expiry has been run for
    ("expiring", first, last)    True: one run of expiry covered these days and those between
    ("exercising", first, last)  True: options that expire on these days or between are exercised
    ("closed", day)              the commit that closed the day, in the order of closing
    ("undone", commit)           True
"""

from collections import Counter
from copy import deepcopy
from datetime import date
from fractions import Fraction
from itertools import pairwise

from tests.reference import coverage, distributions, money
from tests.reference.positions import (
    DAY,
    PRICED_KINDS,
    STRIKE,
    Abandonment,
    Given,
    Inputs,
    Membership,
    MissingInput,
    Move,
    Quote,
    Refused,
    Settings,
    allocation_of,
    business_day,
    exercise_is_still_to_ask_for,
    expiry,
    has_a_factor,
    is_allocated,
    is_business_day,
    is_market,
    membership_key,
    membership_on,
    option,
    setting,
    simulate,
    size_on,
    standing,
    total,
    underlying,
    with_odd_contracts,
)

AT_EXPIRY = ("exercise at expiry", "expiry")
CANCELLABLE = ("entry", "cash", "abandonment")
REFERENCE_DATA = ("member", "price", "distribution", "rate", "given")
UNDOABLE = (*CANCELLABLE, *REFERENCE_DATA, "cancelled", "closed")
NO_INPUTS = Inputs(close=None, fx=None, factor=None, strike_factor=None, allocation="nearest")


def closed_days(facts):
    return [key[1] for key in facts if key[0] == "closed"]


def check_balances(moves):
    """Nothing may come before a balance in its account and underlying, or on the same day."""
    moves = [move for move in moves if move.cause != "balance" or move.quantity != 0]
    for start in (move for move in moves if move.cause == "balance"):
        for move in moves:
            same = underlying(move.contract) == underlying(start.contract)
            beside = move.day == start.day and move.cause in ("balance", *AT_EXPIRY)
            if same and move.account == start.account and move.day <= start.day and not beside:
                raise Refused(f"{move} is not after the balance {start}")


def check_cover(moves, giving):
    """The leg that gives contracts up must not leave its account on the other side of zero."""
    earlier = [move for move in moves if move.day < giving.day]
    that_day = [move for move in moves if move.day == giving.day and move.cause not in AT_EXPIRY]
    book = total(earlier + that_day)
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
    if any(move.cause in AT_EXPIRY and leg.day <= move.day < giving.day for move in mine):
        raise Refused(f"an early expiry lies between the trade and {giving}")


def standing_trades(facts):
    """Return {trade id: legs} for the latest version of each trade that is not cancelled."""
    latest = {id: versions[-1] for id, versions in standing(facts, "entry").items()}
    return {id: legs for id, legs in latest.items() if legs[0].cause == "trade"}


def repriced_give_ups(facts, trade_id, old, new):
    """Return the changes that take a trade's give-ups from its old leg's price to its new one's.

    A price in another contract is nothing to them.
    """
    return {
        ("entry", id): (*versions, tuple(leg._replace(price=new.price) for leg in versions[-1]))
        for id, versions in standing(facts, "entry").items()
        if (versions[-1][0].gives_up, versions[-1][0].contract) == (trade_id, new.contract)
        and versions[-1][0].price == old.price != new.price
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
    return ("entry", key[1]) if key[0] in (*CANCELLABLE, "cancelled") else key


def what_happens(terms):
    """Return an action's terms without its id and its dates."""
    return {key: value for key, value in terms.items() if key not in ("id", "ldt", "ex_date")}


def revised_inputs(earlier, terms, given):
    """Return the Inputs for new terms: the given ones, and those of `earlier` that still hold.

    A close is a fact about one share on one day. A published factor is a fact about the amounts.
    """
    old_terms, inputs = earlier
    if terms["ldt"] != old_terms["ldt"]:
        return NO_INPUTS._replace(**given)
    takes_a_close = has_a_factor(terms) and terms["kind"] in PRICED_KINDS
    if not takes_a_close or terms["underlying"] != old_terms["underlying"]:
        inputs = inputs._replace(close=None)
    if terms.get("currency") != old_terms.get("currency"):
        inputs = inputs._replace(fx=None)
    if what_happens(terms) != what_happens(old_terms) or given.keys() & {"factor", "strike_factor"}:
        inputs = inputs._replace(factor=None, strike_factor=None)
    return inputs._replace(**given)


class Model:
    """Writes return True for a commit and False for a repeat, or raise Refused."""

    def __init__(self):
        self._history = [{}]
        self._walks = [[]]
        self._nets = {}
        self._closes = {}

    @property
    def commit(self):
        return len(self._history) - 1

    @property
    def _facts(self):
        return self._history[-1]

    def _write(self, changes, remove=(), entry=()):
        """Commit the changes. `entry` has the legs that they make stand."""
        overtaken = [("unfinished", key[1]) for key in changes if key[0] == "step"]
        dropped = {*remove, *overtaken}
        facts = {key: value for key, value in self._facts.items() if key not in dropped} | changes
        moves = simulate(facts)
        check_balances(moves)
        for move in entry:
            if move.gives_up is not None:
                check_give_up(facts, moves, move)
            elif move.giving:
                check_cover(moves, move)
        self._history.append(facts)
        self._walks.append(moves)
        return True

    def _enter(self, cause, identity, day, legs, amend):
        """Record (account, contract, quantity, price[, origin, giving, gives_up]) legs."""
        ported = cause == "transfer" and len(legs) == 1
        entry = tuple(Move(cause, day, *leg, ported=ported) for leg in legs)
        versions = self._facts.get(("entry", identity), ())
        replaceable = amend and ("cancelled", identity) not in self._facts
        if entry in (versions[-1:] if replaceable else versions):
            return False
        if versions and not replaceable:
            raise Refused(f"{identity} is known with other details")
        if day > expiry(entry[0].contract):
            raise Refused(f"{identity} is dated after its contract's expiry")
        changes = {("entry", identity): (*versions, entry)}
        if cause == "trade" and versions:
            changes |= repriced_give_ups(self._facts, identity, versions[-1][0], entry[0])
        return self._write(changes, entry=[leg for each in changes.values() for leg in each[-1]])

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
        amend = amend and not (key[0] in CANCELLABLE and ("cancelled", key[1]) in self._facts)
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
        elif self._facts.get(key) == Quote(price, None):
            amend = True  # A size that is only added to a price needs no leave to amend.
        return self._set(key, Quote(price, size), amend)

    def new_prices(self, day, quotes):
        """Record {contract: (price, size)} in one commit. None of them has a price on the day."""
        changes = {("price", contract, day): Quote(*quote) for contract, quote in quotes.items()}
        return bool(changes) and self._write(changes)

    def cash_entry(self, cash_id, day, account, amount, type, amend=False):
        return self._set(("cash", cash_id), money.Cash(day, account, amount, type), amend)

    def distribution(self, day, contract, amount, type, amend=False):
        return self._set(("distribution", contract, day, type.lower()), amount, amend)

    def rate(self, day, name, rate, amend=False):
        return self._set(("rate", name, day), rate, amend)

    def given(self, action, account, contract, before, after, amend=False):
        if before == 0 or before * after < 0:
            raise Refused(f"{before} cannot become {after}")
        return self._set(("given", action, account, contract), Given(before, after), amend)

    def abandonment(self, id, day, account, contract, quantity, amend=False):
        if option(contract)[0] is None or day > expiry(contract) or quantity == 0:
            raise Refused(f"{id} abandons no option that is alive")
        if quantity < 0 and is_market(self._facts):
            raise Refused("a whole market works out its own assignments")
        return self._set(("abandonment", id), Abandonment(day, account, contract, quantity), amend)

    def configure(self, name, value):
        """Change one setting. The first use records the market, even if it changes nothing."""
        is_a_change = setting(self._facts, name) != value
        if not is_a_change and any(key[0] == "setting" for key in self._facts):
            return False
        if is_a_change and name == "options" and any(key[0] == "entry" for key in self._facts):
            raise Refused("how options are paid for is fixed by the first entry")
        return self._write({("setting", name): value})

    def freeze(self, id):
        if ("applied", id) not in self._facts or not is_allocated(self._facts["terms", id]):
            raise Refused(f"{id} has allocated nothing")
        allocation = allocation_of(self._facts, id)
        rows = {("given", id, *key): Given(*row[:2]) for key, row in allocation.items()}
        return any(self._facts.get(key) != row for key, row in rows.items()) and self._write(rows)

    def cancel(self, id):
        if not any((kind, id) in self._facts for kind in CANCELLABLE):
            raise Refused(f"{id} is unknown")
        return self._set(("cancelled", id), True, amend=False)

    def undo(self, commit):
        if not 1 <= commit <= self.commit:
            raise Refused(f"there is no commit {commit}")
        if ("undone", commit) in self._facts:
            return False
        keys = self._changed(commit)
        if any(key[0] not in UNDOABLE for key in keys):
            raise Refused(f"commit {commit} is not of a kind that can be undone")
        if keys[0][0] == "closed":
            self._check_reopening(keys[0][1], commit)
        subjects = set(map(subject, keys))
        for later in range(commit + 1, self.commit + 1):
            if self._counts(later) and subjects & set(map(subject, self._changed(later))):
                raise Refused(f"commit {later} changed the same fact")
        before = self._history[commit - 1]
        restored = {key: before[key] for key in keys if key in before}
        revived = [
            leg
            for key in subjects
            if key[0] == "entry" and key in before
            for leg in before[key][-1]
        ]
        return self._write(restored | {("undone", commit): True}, set(keys) - {*restored}, revived)

    def _check_reopening(self, day, commit):
        days, close = closed_days(self._facts), self._close(commit)
        if day != days[-1]:
            raise Refused(f"{day} is not the last closed day")
        if any(line.due for line in close.lines.values()):
            raise Refused(f"something was due on {day}")
        for later in range(commit + 1, self.commit + 1):
            if money.truth(self._history[later], self._walks[later], days, close) != close.counted:
                raise Refused(f"commit {later} moved money on a closed day")

    def _is_withdrawn(self, id):
        return self._facts.get(("step", id)) in ("withdrawn", "replaced")

    def _is_replaced(self, id):
        return self._facts.get(("step", id)) == "replaced"

    def announce(self, terms, amend=False):
        id = terms["id"]
        changes = {("terms", id): deepcopy(terms), ("step", id): "announced"}
        if self._is_withdrawn(id) and not self._is_replaced(id):
            return self._write(changes)
        known = self._facts.get(("terms", id))
        if known == terms:
            return False
        if known is None and amend:
            raise Refused(f"{id} is unknown")
        if known is not None and (not amend or ("applied", id) in self._facts):
            raise Refused(f"{id} is known with other terms")
        if self._is_replaced(id):
            raise Refused(f"{id} was replaced")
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
        return self._write(self._applying(self._facts["terms", id], inputs))

    def _applying(self, terms, inputs):
        """Return the changes that apply an action under the present settings."""
        settings = Settings(*(setting(self._facts, name) for name in Settings._fields))
        distributions.dividend_per_share(terms, inputs, settings)  # It may need an exchange rate.
        id = terms["id"]
        return {("applied", id): inputs, ("applied under", id): settings, ("step", id): "applied"}

    def revise(self, id, terms, **given):
        """Replace an action's terms in one commit, and apply it again if it was applied.

        `given` has any of `apply`'s arguments. If the new terms lack an input they are left
        announced, and the same revision with that input then finishes the job.
        """
        new_id = terms["id"]
        is_announced_already = self.terms(new_id) == terms and not self._is_withdrawn(new_id)
        self._check_revision(id, new_id, is_announced_already)
        if self._is_replaced(id):
            id = new_id  # This repeats the revision, perhaps with other inputs.

        changes = {}
        if new_id != id:
            changes |= {("step", id): "replaced", ("replaced by", id): new_id}
        if changes or not is_announced_already:
            changes |= {("terms", new_id): deepcopy(terms), ("revised", new_id): True}
            changes["step", new_id] = "announced"

        earlier = self._application(new_id) or self._application(id)
        if not earlier and not changes:
            earlier = self._facts.get(("unfinished", id))
        if not earlier:
            return bool(changes) and self._write(changes)

        inputs = revised_inputs(earlier, terms, given)
        if not changes and self._facts.get(("applied", id)) == inputs:
            return False
        reversed_keys = [("applied", id), ("applied", new_id)]
        try:
            return self._write(changes | self._applying(terms, inputs), remove=reversed_keys)
        except MissingInput:
            changes |= {("step", new_id): "announced", ("unfinished", new_id): earlier}
            was_applied = any(key in self._facts for key in reversed_keys)
            return was_applied and self._write(changes, remove=reversed_keys)

    def _check_revision(self, id, new_id, is_announced_already):
        if self.terms(id) is None:
            raise Refused(f"{id} is unknown")
        is_a_repeat = is_announced_already and self._facts.get(("replaced by", id)) == new_id
        if self._is_replaced(id) and not is_a_repeat:
            raise Refused(f"{id} was replaced")
        is_taken = self.terms(new_id) is not None and not self._is_withdrawn(new_id)
        if new_id != id and is_taken and not is_announced_already:
            raise Refused(f"{new_id} is another action")

    def _application(self, id):
        """Return the terms and the Inputs of an action, or None if it is not applied."""
        if ("applied", id) not in self._facts:
            return None
        return self._facts["terms", id], self._facts["applied", id]

    def reverse(self, id):
        if self._facts.get(("step", id)) == "reversed":
            return False
        if ("applied", id) not in self._facts:
            raise Refused(f"{id} is not applied")
        return self._write({("step", id): "reversed"}, remove=[("applied", id)])

    def expire(self, day, exercise=False):
        last = self._facts.get(("expired",), date.min)
        if day > last:
            changes = {("expired",): day, ("expiring", last + DAY, day): True}
            if exercise or setting(self._facts, "exercise") == "automatic":
                changes["exercising", last + DAY, day] = True
            return self._write(changes)
        if not (exercise and exercise_is_still_to_ask_for(self._facts, day)):
            return False
        first = max(key[1] for key in self._facts if key[0] == "expiring" and key[1] <= day)
        return self._write({("exercising", first, day): True})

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

    def _state(self, known_at):
        """Return the facts at a commit, and the movements that follow from them."""
        commit = self._commit_at(known_at)
        return self._history[commit], self._walks[commit]

    def _moves(self, as_of, known_at):
        return [move for move in self._state(known_at)[1] if move.day <= (as_of or date.max)]

    def positions(self, as_of=None, known_at=None):
        return total(self._moves(as_of, known_at))

    def size(self, contract, day, known_at=None):
        return size_on(*self._state(known_at), contract, day)

    def cash(self, as_of=None, known_at=None):
        priced = [move for move in self._moves(as_of, known_at) if move.price is not None]
        return total(priced, lambda move: move.quantity * Fraction(move.price))

    def applied(self):
        return [key[1] for key in self._facts if key[0] == "applied"]

    def terms(self, id):
        """Return an action's present terms, or None if it is unknown."""
        return self._facts.get(("terms", id))

    def allocation(self, id):
        rounding_account = self._facts["applied under", id].rounding_account
        return with_odd_contracts(allocation_of(self._facts, id), rounding_account)

    def variation(self, day, known_at=None):
        return money.variation(*self._state(known_at), day)

    def figures(self, day, known_at=None):
        return money.figures(*self._state(known_at), day)

    def features_that_pay(self, day):
        return coverage.features_that_pay(*self._state(None), day)

    def setting(self, name):
        return setting(self._facts, name)

    def closed(self, known_at=None):
        """Return {closed day: the commit that closed it}."""
        facts = self._known(known_at)
        return {day: facts["closed", day] for day in closed_days(facts)}

    def _close(self, commit):
        if commit not in self._closes:
            self._closes[commit] = self._close_after(commit - 1, max(self.closed(commit)))
        return self._closes[commit]

    def _close_after(self, known_at, day):
        """Return what closing a day would fix. Only the next day to close has corrections."""
        closed = self.closed(known_at)
        if not closed or day != business_day(max(closed), DAY):
            return money.close(*self._state(known_at), day, [], money.NO_CLOSE)
        return money.close(*self._state(known_at), day, closed, self._close(closed[max(closed)]))

    def lines(self, day, known_at=None):
        """Return {(account, party): Line}, as fixed at the day's close or else provisional."""
        commit = self.closed(known_at).get(day)
        return (self._close(commit) if commit else self._close_after(known_at, day)).lines

    def statement(self, day, known_at=None, by="account"):
        """Return {holder: (variation, cash, correction, due, payable)}, without rows of zeros."""
        lines = self.lines(day, known_at)
        return money.add_up((money.holder(*key, by), line) for key, line in lines.items())

    def truth(self, by="account"):
        """Return {holder: all that it has earned over the closed days}, leaving out zeros."""
        closed = self.closed()
        counted = money.truth(*self._state(None), closed, self._close(closed[max(closed)]))
        sums = money.add_up(
            (money.holder(figure.account, party, by), [amount])
            for (figure, party), amount in counted.items()
        )
        return {holder: amount for holder, (amount,) in sums.items()}

    def gone_missing(self):
        """Return the figures that counted at the last close, and are not known now."""
        closed = self.closed()
        now = {day: money.figures(*self._state(None), day) for day in closed}
        counted = self._close(closed[max(closed)]).counted
        return {figure for figure, _ in counted if now[figure.day].get(figure, 0) is None}

    def deliveries(self, day, by="account"):
        return money.deliveries(*self._state(None), day, by)

    def _net_by_day(self, commit):
        """Return {(day, account, contract): net quantity moved}, as known at a commit."""
        if commit not in self._nets:
            self._nets[commit] = net = Counter()
            for move in self._walks[commit]:
                net[move.day, move.account, move.contract] += move.quantity
        return self._nets[commit]

    def journal(self, first=None, last=None, known_at=None, back_dated=False):
        """Return {(commit, day, account, contract): net quantity that the commit moved}.

        A back-dated entry is dated before the latest trade that stood ahead of its commit, or
        on or before a day that was closed ahead of it.
        """
        result = {}
        for commit in range(1, self._commit_at(known_at) + 1):
            trades = standing_trades(self._history[commit - 1])
            latest = max((legs[0].day for legs in trades.values()), default=date.min)
            closed = closed_days(self._history[commit - 1])
            moved = differences(self._net_by_day(commit - 1), self._net_by_day(commit))
            for (day, account, contract), (old, new) in moved.items():
                in_range = (first or date.min) <= day <= (last or date.max)
                is_late = day < latest or any(day <= closed_day for closed_day in closed)
                if in_range and (is_late or not back_dated):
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
