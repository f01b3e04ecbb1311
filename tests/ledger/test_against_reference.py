"""The ledger and the reference model get the same commands, in any order, and must agree."""

import random
from collections import Counter
from contextlib import suppress
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import partial

import pytest
from exdate import (
    Abandonment,
    Action,
    Balance,
    Cash,
    Distribution,
    ExdateError,
    Exercise,
    GivenAllocation,
    Ledger,
    Membership,
    Price,
    Trade,
    Transfer,
)
from exdate.domain.actions import allocation
from exdate.events import Movement
from exdate.ledger.commit.derivation import Derivation

from tests.reference.model import Model
from tests.reference.money import add_up
from tests.reference.positions import Refused, is_allocated

DAYS = [date(2022, 3, day) for day in (14, 15, 16, 17, 18)]
ACCOUNTS, SHARES = "ABCD", ("AAA", "BBB")
CONTRACTS = [
    f"{expiry} {share} PHY{series}"
    for share in SHARES
    for expiry, series in [
        ("17MAR22", ""),
        ("17MAR22", " 100C"),
        *(("15JUN22", s) for s in ("", " 100C", " 200C", " 0.02P")),
    ]
]
# Options that expire within the days, and a future that does and delivers nothing.
EXPIRING = ["17MAR22 AAA PHY 100C", "17MAR22 AAA PHY 200P", "17MAR22 BBB PHY 100C"]
CASH_SETTLED = "17MAR22 AAA CSH"
HOLDERS = ("account", "member", "clearing_member")
KINDS = [
    {"kind": "subdivision", "resultant": 2, "source": 1},
    {"kind": "subdivision", "resultant": 5, "source": 1},
    {"kind": "consolidation", "resultant": 1, "source": 2},
    {"kind": "consolidation", "resultant": 3, "source": 10},
    {"kind": "special_dividend", "special_dividend": Decimal("7.49885"), "cash_dividend": 3},
    {"kind": "special_dividend", "special_dividend": 1, "currency": "USD", "strikes": {"100": 200}},
    {"kind": "capitalisation_issue", "new": 1, "held": 2},
    {"kind": "capital_reduction", "amount": Decimal("12.345"), "rounding": {"price": "exact"}},
    {"kind": "rights_issue", "new": 4, "held": 11, "price": 50},
    {"kind": "merger", "into": None, "resultant": 3, "source": 2},
    {"kind": "name_change", "into": None},
    {"kind": "unbundling", "into": None},
    {"kind": "takeover", "price": 150},
    {"kind": "subdivision", "resultant": 3, "source": 1, "method": "size"},
    {"kind": "special_dividend", "special_dividend": 2, "method": "size"},
    {"kind": "expiry_change", "expiry": date(2022, 6, 15), "new_expiry": date(2022, 3, 18)},
]


RULES = []
# Each history leans towards one theme, so that the steps which bear on each other meet.
THEMES = [
    "",
    "close_day close_day close_day cash_entry distribution join_a_member lose_a_price reopen reprice",
    "announce_any give_allocation give_allocation freeze trade close_day",
    "trade_expiring abandon abandon abandon expire_twice configure close_day",
    "close_day close_day close_day cash_entry distribution join_a_member lose_a_price undo price",
]


def rule(step):
    RULES.append(step)
    return step


class Both:
    """One history. Each step is a rule, and all draw from one seeded generator."""

    def __init__(self, url, seen):
        self.ledger, self.model, self.seen, self.terms = Ledger.open(url), Model(), seen, {}
        self.trades = []
        self.quotes = []  # The commit and the day of each price.
        self.statements = {}  # As they were at their close.

    def both(self, name, ours, theirs):
        try:
            expected = theirs()
        except Refused:
            expected = "refused"
        try:
            result = ours()
            found = result.commit is not None
            self.seen["restated"] += bool(result.restated)
        except ExdateError:
            found = "refused"
        assert found == expected
        assert self.holdings() == self.model.positions()
        self.seen[name, found] += 1
        return found is True

    def holdings(self, **clocks):
        return {(p.account, p.contract): p.quantity for p in self.ledger.positions(**clocks)}

    def enter(self, r, name, build, *details, amending=0.3):
        amend = r.random() < amending
        ours = lambda: self.ledger.record([build(*details)], amend=amend, reason="r")
        self.both(name, ours, lambda: getattr(self.model, name)(*details, amend=amend))

    def held_on(self, r, day, contracts):
        """Mostly something that is held, so that most draws are accepted."""
        held = [
            (*key, q) for key, q in sorted(self.model.positions(day).items()) if contracts(key[1])
        ]
        account, contract, quantity = r.choice(held or [("A", CONTRACTS[3], 1)])
        return account, contract, r.choice([quantity, quantity // 2 or 1, quantity + 1 or 1])

    def live(self, seed, steps):
        self.r = random.Random(seed)
        theme = [getattr(Both, name) for name in THEMES[seed % len(THEMES)].split()]
        self.start()
        for _ in range(steps):
            self.r.choice(theme if theme and self.r.random() < 0.4 else RULES)(self)
        self.teardown()

    def start(self):
        r = self.r
        for account in ACCOUNTS[: r.choice([3, 4, 4])]:
            self.membership(account, None)
        for _ in range(6):
            self.trade()
        if r.random() < 0.3:
            self.configure()
        for contract in CONTRACTS if r.random() < 0.7 else ():
            self.quote(contract, date(2022, 3, 11), amend=False, sizes=[10, 25])

    def membership(self, account, start):
        r = self.r
        member, more = r.choice("MN"), {"clearing_member": r.choice("CK")}
        amend = r.random() < 0.6
        row = Membership(account=account, member=member, start=start, **more)
        self.both(
            "membership",
            lambda: self.ledger.record([row], amend=amend, reason="r"),
            lambda: self.model.membership(account, member, start, amend, **more),
        )

    @rule
    def join_a_member(self):
        self.membership(self.r.choice(ACCOUNTS), self.r.choice([None, None, *DAYS]))

    @rule
    def trade(self, contracts=CONTRACTS, ids=range(20)):
        r = self.r
        details = (
            f"T{r.choice(ids)}",
            r.choice(DAYS[:2] + DAYS),
            r.choice(contracts),
            r.randint(1, 30),
        )
        buyer, seller = r.sample(ACCOUNTS, 2)
        self.trades.append((*details, buyer, seller))
        self.enter(r, "trade", build_trade, *details, Decimal(9), buyer, seller)

    @rule
    def trade_expiring(self):
        for _ in range(2):
            self.trade([*EXPIRING, *EXPIRING[:2], CASH_SETTLED], range(20, 60))

    @rule
    def reprice(self):
        """Amend only a trade's price, often just after giving some of it up."""
        r = self.r
        *details, buyer, seller = r.choice(self.trades)
        if r.random() < 0.8:
            id, day, contract, _ = details
            given_up = f"G{r.randrange(6, 30)}", day, contract, 1, buyer, "E"
            self.transfer_with("give_up", *given_up, gives_up=id, price=r.choice([9, 9, 9, 11]))
        price = Decimal(r.choice(["9", "9.0005", "9.0005", "11"]))
        self.enter(r, "trade", build_trade, *details, price, buyer, seller, amending=0.9)
        if r.random() < 0.2:
            self.take_back("undo", self.model.commit)

    @rule
    def trade_more(self):
        self.trade()
        self.trade()

    @rule
    def transfer(self):
        r, fields, day = (
            self.r,
            "transfer_id date contract quantity from_account to_account",
            self.r.choice(DAYS),
        )
        giver, contract, quantity = self.held_on(r, day, bool)
        taker = r.choice([account for account in ACCOUNTS if account != giver])
        self.enter(
            r,
            "transfer",
            by_position(Transfer, fields),
            f"X{r.randrange(4)}",
            day,
            contract,
            quantity,
            giver,
            taker,
        )

    def transfer_with(self, name, id, day, contract, quantity, giver, taker, **more):
        amend, details = self.r.random() < 0.3, (id, day, contract, quantity, giver, taker)
        build = by_position(
            partial(Transfer, **more), "transfer_id date contract quantity from_account to_account"
        )
        ours = lambda: self.ledger.record([build(*details)], amend=amend, reason="r")
        self.both(name, ours, lambda: self.model.transfer(*details, amend=amend, **more))

    @rule
    def give_up(self):
        r = self.r
        if self.trades:
            id, day, contract, quantity, buyer, _ = r.choice(self.trades)
            part, on = (
                r.choice([quantity, quantity // 2 or 1, -quantity]),
                r.choice([day, day, *DAYS]),
            )
            self.transfer_with(
                "give_up",
                f"G{r.randrange(6)}",
                on,
                contract,
                part,
                buyer,
                "E",
                gives_up=id,
                price=r.choice([9, 9, 9, 11]),
            )

    @rule
    def port(self):
        r, day = self.r, self.r.choice(DAYS)
        account, contract, quantity = self.held_on(r, day, bool)
        ends = r.choice([(account, None), (None, account)])
        self.transfer_with("port", f"P{r.randrange(4)}", day, contract, quantity, *ends, price=9)

    @rule
    def undo(self):
        self.take_back("undo", max(self.model.commit - self.r.choice([0, 0, 1, 2, 5, 9]), 1))

    def take_back(self, name, commit):
        ours = lambda: self.ledger.undo(commit, reason="r")
        if self.both(name, ours, lambda: self.model.undo(commit)):
            self.statements = {day: self.statements[day] for day in self.model.closed()}

    @rule
    def lose_a_price(self):
        commits = [commit for commit, day in self.quotes if day in self.statements]
        if commits:
            self.take_back("undo", self.r.choice(commits))

    @rule
    def reopen(self):
        if not self.statements:  # Too early, so that nothing is due.
            self.close(date(2022, 3, 10))
            self.take_back("reopen", self.model.commit)
        else:
            self.take_back("reopen", self.r.choice(list(self.model.closed().values())[-2:]))

    @rule
    def withdraw(self):
        id = self.r.choice([*self.terms, "A0"])
        if self.r.random() < 0.5:
            self.both(
                "reverse",
                lambda: self.ledger.reverse(id, reason="r"),
                lambda: self.model.reverse(id),
            )
        self.both(
            "withdraw",
            lambda: self.ledger.withdraw(id, reason="r"),
            lambda: self.model.withdraw(id),
        )

    @rule
    def exercise(self):
        r, day = self.r, self.r.choice(DAYS)
        held = self.held_on(r, day, lambda code: code[-1] in "CP")
        build = by_position(Exercise, "exercise_id date account contract quantity")
        # The model does not know that an exercise and its assignment may share an id.
        self.enter(r, "exercise", build, f"E{r.randrange(2) * 2 + (held[2] > 0)}", day, *held)

    @rule
    def balance(self):
        r, build = self.r, by_position(Balance, "date account contract quantity")
        self.enter(
            r,
            "balance",
            build,
            r.choice(DAYS[:4]),
            r.choice("DEE"),
            r.choice(CONTRACTS),
            r.randint(-9, 9),
        )

    @rule
    def price(self):
        r, day = self.r, self.r.choice(DAYS)
        held = sorted({contract for _, contract in self.model.positions(day)})
        self.quote(r.choice(held + CONTRACTS[::6]), day, amend=r.random() < 0.6)

    def quote(self, contract, day, amend, sizes=(None, None, 10, 25)):
        price, size = Decimal(self.r.choice([90, 101, 250])), self.r.choice(sizes)
        ours = lambda: self.ledger.record(
            [Price(date=day, contract=contract, price=price, size=size)], amend=amend, reason="r"
        )
        if self.both("price", ours, lambda: self.model.price(day, contract, price, amend, size)):
            self.quotes.append((self.model.commit, day))

    @rule
    def cash_entry(self):
        r, build = self.r, by_position(Cash, "cash_id date account amount type")
        amount = Decimal(r.choice(["0.004", "0.005", "-0.005", "-0.0149", "-12.5"]))
        details = f"F{r.randrange(6)}", r.choice(DAYS), r.choice("ABEF"), amount, "fee"
        self.enter_and_regret("cash_entry", build, *details)

    def enter_and_regret(self, name, build, id, *details):
        self.enter(self.r, name, build, id, *details)
        if self.r.random() < 0.25:
            self.cancel_id(id)
            if self.r.random() < 0.4:
                self.take_back("undo", self.model.commit)
        if self.r.random() < 0.25:
            self.enter(self.r, name, build, id, *details)

    @rule
    def distribution(self):
        r, build = self.r, by_position(Distribution, "date contract amount type")
        place = r.randrange(1, 5)
        _, contract, _ = self.held_on(r, DAYS[place - 1], lambda code: code[-1] not in "CP")
        type = r.choice(["dividend", "funding"])
        for amount in r.choices(["0.0125", "-0.00037", "2"], k=r.choice([1, 1, 2])):
            self.enter(r, "distribution", build, DAYS[place], contract, Decimal(amount), type)

    @rule
    def close_day(self):
        r, closed = self.r, self.statements
        in_turn = [day for day in DAYS if day > max(closed, default=date.min)][:1]
        day = r.choice(DAYS if r.random() < 0.25 else in_turn or DAYS)
        held = sorted({contract for _, contract in self.model.positions(day)})
        for contract in r.sample(held, min(len(held), 4)):
            self.quote(contract, day, amend=False)
        self.close(day)

    def close(self, day):
        ours = lambda: self.ledger.close_day(day, insist=True, reason="r")
        if not self.both("close", ours, lambda: self.model.close_day(day)):
            return
        self.statements[day] = {by: self.dues(day, by) for by in HOLDERS}
        assert self.statements[day] == {by: self.model.statement(day, by=by) for by in HOLDERS}
        for by in HOLDERS:
            rows = [row for each in self.statements.values() for row in each[by].items()]
            paid, truth = add_up(rows), self.model.truth(by)
            assert {holder: due for holder, (*_, due, _) in paid.items() if due} == truth
            if by == "account":
                assert all(abs(due - payable) * 200 <= 1 for *_, due, payable in paid.values())
        self.explain(day)
        lines = self.model.lines(day)
        self.seen["corrected"] += any(line.correction for line in lines.values())
        self.seen["rounded"] += any(line.due != line.payable for line in lines.values())
        self.seen["paid a former party"] += len(lines) > len({account for account, _ in lines})
        self.seen["gone missing"] += bool(self.model.gone_missing())

    def dues(self, day, by="account", **clocks):
        rows = self.ledger.statement(day, by=by, **clocks)
        return add_up((getattr(row, by), amounts(row)) for row in rows)

    def explain(self, day, known_at=None):
        dues = self.model.statement(day, known_at)
        for account in sorted({*dues, self.r.choice(ACCOUNTS)}):
            lines = self.ledger.explain(day, account=account, known_at=known_at)
            due = dues[account][3] if account in dues else 0
            assert sum(Fraction(line.amount or 0) for line in lines) == due

    @rule
    def cancel(self):
        r = self.r
        self.cancel_id(r.choice([f"T{r.randrange(20)}", f"{r.choice('XEFL')}{r.randrange(4)}"]))

    def cancel_id(self, id):
        self.both(
            "cancel", lambda: self.ledger.cancel(id, reason="r"), lambda: self.model.cancel(id)
        )

    @rule
    def configure(self):
        name, value = self.r.choice([("book", "market"), ("exercise", "automatic")])
        ours = lambda: self.ledger.configure({name: value}, reason="r")
        self.both("configure", ours, lambda: self.model.configure(name, value))

    @rule
    def abandon(self):
        r = self.r
        self.trade(EXPIRING, range(20, 60))
        held = sorted(self.model.positions(DAYS[2]).items())
        held = [(*key, quantity) for key, quantity in held if key[1] in EXPIRING]
        held += [each for each in held if each[2] > 0]
        account, contract, quantity = r.choice(held or [("A", EXPIRING[0], 3)])
        quantity = r.choice([quantity, quantity // 3 or 1, quantity // 2 or 1, 2 * quantity, -2, 2])
        details = f"L{r.randrange(6)}", r.choice(DAYS + DAYS[:4]), account, contract, quantity
        self.enter_and_regret("abandonment", build_abandonment, *details)

    @rule
    def give_allocation(self):
        r = self.r
        id = r.choice([*self.model.applied() * 3, *self.terms, f"A{r.randrange(5)}"])
        terms = self.terms.get(id, {"ldt": DAYS[1], "underlying": "AAA"})
        account, contract, before = self.held_on(
            r, terms["ldt"], lambda c: terms["underlying"] in c
        )
        for after in r.choices([0, before, 2 * before, 3 * before], k=r.choice([1, 1, 2])):
            self.enter(r, "given", build_given, id, account, contract, before, after)

    @rule
    def freeze(self):
        id = self.r.choice([*self.model.applied() * 3, *self.terms, "A0"])
        ours = lambda: self.ledger.freeze(id, reason="r")
        if self.both("freeze", ours, lambda: self.model.freeze(id)) and self.r.random() < 0.4:
            self.take_back("thaw", self.model.commit)

    @rule
    def announce_any(self):
        self.announce_and_apply(KINDS)

    def announce_and_apply(self, kinds):
        r = self.r
        id, day, (share, other) = f"A{r.randrange(5)}", r.randrange(1, 5), r.sample(SHARES, 2)
        terms = {key: value or other for key, value in r.choice(kinds).items()}
        terms |= {"id": id, "underlying": share, "ex_date": DAYS[day], "ldt": DAYS[day - 1]}
        amend = (id in self.terms) == (r.random() < 0.9)
        ours = lambda: self.ledger.announce(Action.from_terms(terms), amend=amend)
        if self.both("announce", ours, lambda: self.model.announce(terms, amend)):
            self.terms[id] = terms
            self.apply(id)

    @rule
    def announce_more(self):
        self.announce_and_apply(KINDS[-3:] if self.r.random() < 0.6 else KINDS)

    @rule
    def apply_again(self):
        self.apply(f"A{self.r.randrange(5)}")

    def apply(self, id):
        r, needs = self.r, Action.from_terms(self.terms[id]).needs if id in self.terms else ()
        inputs = {
            need: Decimal(r.choice({"close": [40, "77.77"], "fx": ["15.8415"]}[need]))
            for need in needs
        }
        inputs["allocation"] = r.choice(["nearest", "balanced", "member"])
        if r.random() < 0.15 and self.terms.get(id, {}).get("kind") not in (
            "takeover",
            "expiry_change",
        ):
            inputs[r.choice(["factor", "strike_factor"])] = Decimal("1.3")
        self.both(
            "apply",
            lambda: self.ledger.apply(id, **inputs, insist=True, reason="r"),
            lambda: self.model.apply(id, **inputs),
        )

    @rule
    def reverse(self):
        id = f"A{self.r.randrange(5)}"
        self.both(
            "reverse", lambda: self.ledger.reverse(id, reason="r"), lambda: self.model.reverse(id)
        )

    @rule
    def expire(self):
        self.expire_to(self.r.choice(DAYS + DAYS[3:] * 2), self.r.random() < 0.7)

    @rule
    def expire_twice(self):
        day = self.r.choice(DAYS[3:])
        self.expire_to(day, exercise=False)
        self.expire_to(day, exercise=True)

    def expire_to(self, day, exercise):
        for future in CONTRACTS[::6] if self.r.random() < 0.7 else ():
            self.quote(future, DAYS[3], amend=False)
        ours = lambda: self.ledger.expire(day, exercise=exercise, reason="r")
        self.both("expire", ours, lambda: self.model.expire(day, exercise))

    def teardown(self):
        with self.ledger as ledger:
            cash = Counter()
            for commit in ledger.feed(limit=1000):
                for event in commit.events:
                    self.seen[event.verb] += 1
                    self.seen["resized"] += event.verb == "reopened" and "CA1" in getattr(
                        event, "contract", ""
                    )
                    if isinstance(event, Movement) and event.price:
                        cash[event.account, event.contract] += event.quantity * Fraction(
                            event.price
                        )
                clocks = {"as_of": self.r.choice(DAYS), "known_at": commit.commit}
                assert self.holdings(**clocks) == self.model.positions(**clocks)
            assert {key: total for key, total in cash.items() if total} == self.model.cash()
            assert all(self.holdings(as_of=day) == self.model.positions(day) for day in DAYS)
            with suppress(ExdateError):  # Nothing may have expired.
                assert ledger.replay(DAYS[3]).ok
            assert ledger.verify() == ledger.rebuild()
            self.read_the_statements()
            self.read_the_allocations()
            for day, by in [(DAYS[3], by) for by in HOLDERS] + [(DAYS[4], "account")]:
                assert deliveries(ledger, day, by) == self.model.deliveries(day, by)
            self.seen["delivered"] += bool(self.model.deliveries(DAYS[3]))
            ledger.check()
            self.ask_as_a_regulator(self.model.commit)
            self.ask_as_a_regulator(self.r.randint(0, self.model.commit))
            self.replay_each_ex_date()

    def read_the_statements(self):
        model, r = self.model, self.r
        for day in sorted({*DAYS, *self.statements}):
            by, known = r.choice(HOLDERS), r.randint(0, model.commit)
            assert self.dues(day, by) == model.statement(day, by=by)
            assert self.dues(day, by, known_at=known) == model.statement(day, known, by)
            if day in self.statements:
                assert self.dues(day) == self.statements[day]["account"]
        self.explain(r.choice(DAYS))
        self.explain(r.choice(DAYS), r.randint(0, model.commit))
        if closed := model.closed():
            by = r.choice(HOLDERS)
            rows = self.ledger.statement(min(closed), to=max(closed), by=by)
            assert add_up(((x.date, x.commit, getattr(x, by)), amounts(x)) for x in rows) == {
                (day, commit, holder): line
                for day, commit in closed.items()
                for holder, line in self.statements[day][by].items()
            }
            day, member = r.choice(list(closed)), r.choice("MN")
            rows = self.ledger.statement(day, member=member)
            assert add_up((x.account, amounts(x)) for x in rows) == add_up(
                (account, line)
                for (account, party), line in model.lines(day).items()
                if party.member == member
            )

    def read_the_allocations(self):
        for id in self.model.applied():
            if is_allocated(self.terms[id]):
                expected = self.model.allocation(id)
                assert allocated(self.ledger, id) == expected
                self.seen["given counted"] += any(given for *_, given in expected.values())

    def ask_as_a_regulator(self, known):
        ledger, model, r = self.ledger, self.model, self.r
        (first, last), since = sorted(r.choices(DAYS, k=2)), r.randint(0, known)
        clocks = {"as_of": last, "known_at": known}
        for back_dated in (False, True):
            net = Counter()
            for x in ledger.journal(from_=first, back_dated=back_dated, **clocks):
                net[x.commit, x.date, x.account, x.contract] += x.quantity
            assert {k: q for k, q in net.items() if q} == model.journal(
                first, last, known, back_dated
            )
        assert model.trades(known) == {
            (x.reference, x.date, x.account, x.contract, x.quantity, x.price, x.counterparty)
            for x in ledger.journal(cause="traded", known_at=known)
            if not x.undone_by
        }
        assert model.changes(since, **clocks) == {
            (x.account, x.contract): (x.before, x.after) for x in ledger.changes(since, **clocks)
        }
        for by in ("account", "member", "clearing-member"):
            assert model.large_positions(50, by, **clocks) == {
                (x.holder, x.contract): (x.quantity, x.open_interest)
                for x in ledger.large_positions(50, by=by, **clocks)
            }
        ours = {
            (x.date, x.account, x.contract): (x.opening, x.quantity, x.member, x.variation)
            for x in ledger.end_of_day(first, to=last, known_at=known)
        }
        days = [day for day in DAYS if first <= day <= last]
        theirs = {(d, *key): row for d in days for key, row in model.end_of_day(d, known).items()}
        assert theirs == {k: row for k, row in ours.items() if k in theirs or any(row[:2])}
        assert model.prices(known) == {
            (x.contract, x.date): (x.price, x.size) for x in ledger.prices(known_at=known)
        }
        assert model.accounts(**clocks) == {
            (x.account, x.start): x.member for x in ledger.accounts(**clocks)
        }

    def replay_each_ex_date(self):
        """A replay finds from the log what `check` finds from the read tables, for its shares."""
        for action in {a.ex_date: a for a in self.ledger.actions()}.values():
            replay = self.ledger.replay(action.ex_date)
            assert replay.ok
            # `no_clearer` adds up all of an account's shares, and a replay sees only some.
            ours = [f for f in replay.findings if f.code != "no_clearer"]
            all_ = [
                f
                for f in self.ledger.check(as_of=action.ex_date)
                if f.code != "no_clearer" and (f.stops_close or "missing" not in f.code)
            ]
            due = [
                f
                for f in all_
                if f.code == "action_not_applied"
                or (f.underlying == action.underlying and f.date in (None, action.ex_date))
            ]
            assert set(due) <= set(ours) <= set(all_)


def amounts(row):
    return [Fraction(x) for x in (row.variation, row.cash, row.correction, row.due, row.payable)]


def allocated(ledger, id):
    return {(x.account, x.contract): (x.before, x.after, x.given) for x in ledger.allocation(id)}


def deliveries(ledger, day, by):
    exact = lambda amount: None if amount is None else Fraction(amount)
    return add_up(
        ((getattr(x, by), x.underlying), (exact(x.shares), exact(x.cash)))
        for x in ledger.deliveries(day, by=by)
    )


def by_position(cls, fields):
    return lambda *details: cls(**dict(zip(fields.split(), details, strict=True)))


build_trade = by_position(Trade, "trade_id trade_date contract quantity price buyer seller")
build_given = by_position(GivenAllocation, "action account contract before after")
build_abandonment = by_position(Abandonment, "abandonment_id date account contract quantity")


def compare(new_db, examples):
    seen = Counter()
    for seed in range(examples):
        Both(new_db(), seen).live(seed, steps=42)
    return seen


@pytest.mark.slow
def test_the_ledger_agrees_with_the_model_on_both_clocks(new_db, pytestconfig):
    seen = compare(new_db, pytestconfig.getoption("--histories"))
    commands = "trade transfer exercise balance membership price cancel announce apply reverse close undo withdraw give_up port"
    commands += " cash_entry distribution given freeze abandonment reopen"
    assert [c for c in commands.split() if not (seen[c, True] and seen[c, "refused"])] == []
    assert [c for c in ("expire", "configure", "thaw") if not seen[c, True]] == []
    outcomes = "restated, corrected, resized, exercised_at_expiry, rounded, paid a former party, gone missing, given counted, delivered"
    assert [each for each in outcomes.split(", ") if not seen[each]] == []


def expiry_week(r, market):
    """Return writes for a split and an expiry after it, none of which needs another first."""
    future, old, new = "17MAR22 AAA PHY", "17MAR22 AAA PHY 150C", "17MAR22 AAA PHY 100C"
    writes, held = [], Counter()
    for n in range(8):
        day, contract = r.choice(
            [(DAYS[0], future), (DAYS[0], old), (DAYS[1], old), (DAYS[2], new)]
        )
        quantity, (buyer, seller) = r.randint(1, 15), r.sample(ACCOUNTS, 2)
        writes.append(("trade", build_trade, f"T{n}", day, contract, quantity, 9, buyer, seller))
        held.update({(buyer, contract): quantity, (seller, contract): -quantity})
    for key in r.sample(sorted(key for key in held if held[key] and key[1] != new), 2):
        before = held[key] * r.choice([1, 1, 2])
        writes.append(("given", build_given, "S", *key, before, 2 * before))
    for n in range(4):
        quantity = r.randint(1, 9) * (1 if market else r.choice([1, -1]))
        details = f"L{n}", r.choice(DAYS[:4]), r.choice(ACCOUNTS), new, quantity
        writes.append(("abandonment", build_abandonment, *details))
    return writes


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(4))
def test_the_order_of_arrival_does_not_matter(new_db, seed):
    r, market, expiry = random.Random(seed), seed % 2, DAYS[3]
    terms = {"id": "S", "kind": "subdivision", "resultant": 3, "source": 2, "underlying": "AAA"}
    terms |= {"ldt": DAYS[1], "ex_date": DAYS[2]}
    price = Price(date=expiry, contract="17MAR22 AAA PHY", price=Decimal(120), size=10)

    def split(ledger, model):
        ledger.announce(Action.from_terms(terms))
        ledger.apply("S", allocation="balanced", insist=True, reason="r")
        assert model.announce(terms) and model.apply("S", allocation="balanced")

    def settle(ledger, model):
        ledger.record([price], reason="r")
        model.price(expiry, "17MAR22 AAA PHY", 120, size=10)

    def expire(ledger, model):
        ledger.expire(expiry, exercise=True, reason="r")
        model.expire(expiry, exercise=True)

    def make_a_market(ledger, model):
        ledger.configure({"book": "market"}, reason="r")
        model.configure("book", "market")

    def record(name, build, *details):
        def step(ledger, model):
            ledger.record([build(*details)], reason="r")
            getattr(model, name)(*details)

        return step

    steps = [record(*write) for write in expiry_week(r, market)]
    steps += [split, settle, expire, *[make_a_market] * market]
    results = []
    for _ in range(3):
        history = Both(new_db(), Counter())
        with history.ledger as ledger:
            model = history.model
            for step in steps:
                step(ledger, model)
            held = [history.holdings(as_of=day) for day in DAYS]
            results.append((held, allocated(ledger, "S"), deliveries(ledger, expiry, "account")))
        held = [model.positions(day) for day in DAYS]
        assert results[0] == results[-1] == (held, model.allocation("S"), model.deliveries(expiry))
        r.shuffle(steps)


@pytest.mark.slow
@pytest.mark.parametrize("broken", ["rounding", "restatement"])
def test_the_model_notices_a_broken_ledger(monkeypatch, broken):
    if broken == "rounding":  # Halves go to the even number.
        monkeypatch.setattr(
            allocation, "nearest", lambda above, below: round(Fraction(above, below))
        )
    else:  # Only the action being applied is worked out.
        readjust = Derivation._readjust
        only_new = lambda self, a, codes: (
            a.commit == self._unit_of_work.commit_number and readjust(self, a, codes)
        )
        monkeypatch.setattr(Derivation, "_readjust", only_new)
    with pytest.raises(AssertionError):
        compare(lambda: ":memory:", 40)
