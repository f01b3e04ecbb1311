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
    Action,
    Balance,
    ExdateError,
    Exercise,
    Ledger,
    Membership,
    Price,
    Trade,
    Transfer,
)
from exdate.domain.actions import allocation
from exdate.events import Movement
from exdate.ledger.commit.derivation import Derivation

from tests.reference.model import Model, Refused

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


def rule(step):
    RULES.append(step)
    return step


class Both:
    """One history. Each step is a rule, and all draw from one seeded generator."""

    def __init__(self, url, seen):
        self.ledger, self.model, self.seen, self.terms = Ledger.open(url), Model(), seen, {}
        self.trades = []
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

    def enter(self, r, name, build, *details):
        amend = r.random() < 0.3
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
        self.start()
        for _ in range(steps):
            self.r.choice(RULES)(self)
        self.teardown()

    def start(self):
        r = self.r
        for account in ACCOUNTS[: r.choice([3, 4, 4])]:
            self.membership(account, None)
        for _ in range(6):
            self.trade()
        for contract in CONTRACTS if r.random() < 0.7 else ():
            self.quote(contract, date(2022, 3, 11), amend=False, sizes=[10, 25])

    def membership(self, account, start):
        build = lambda a, m, s: Membership(account=a, member=m, clearing_member="C", start=s)
        self.enter(self.r, "membership", build, account, self.r.choice("MN"), start)

    @rule
    def join_a_member(self):
        self.membership(self.r.choice(ACCOUNTS), self.r.choice([None, *DAYS]))

    @rule
    def trade(self):
        r, fields = self.r, "trade_id trade_date contract quantity price buyer seller"
        details = (
            f"T{r.randrange(20)}",
            r.choice(DAYS[:2] + DAYS),
            r.choice(CONTRACTS),
            r.randint(1, 30),
        )
        buyer, seller = r.sample(ACCOUNTS, 2)
        self.trades.append((*details, buyer))
        self.enter(r, "trade", by_position(Trade, fields), *details, Decimal(9), buyer, seller)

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
            id, day, contract, quantity, buyer = r.choice(self.trades)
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
                price=9,
            )

    @rule
    def port(self):
        r, day = self.r, self.r.choice(DAYS)
        account, contract, quantity = self.held_on(r, day, bool)
        ends = r.choice([(account, None), (None, account)])
        self.transfer_with("port", f"P{r.randrange(4)}", day, contract, quantity, *ends, price=9)

    @rule
    def undo(self):
        commit = max(self.model.commit - self.r.choice([0, 0, 1, 2, 5, 9]), 1)
        self.both(
            "undo", lambda: self.ledger.undo(commit, reason="r"), lambda: self.model.undo(commit)
        )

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
        self.both("price", ours, lambda: self.model.price(day, contract, price, amend, size))

    @rule
    def close_day(self):
        r, closed = self.r, self.statements
        day = r.choice(
            DAYS if r.random() < 0.5 else [d for d in DAYS if d not in closed][:1] or DAYS
        )
        for contract in sorted({contract for _, contract in self.model.positions(day)})[:4]:
            self.quote(contract, day, amend=False)
        ours = lambda: self.ledger.close_day(day, insist=True, reason="r")
        if self.both("close", ours, lambda: self.model.close_day(day)):
            closed[day] = self.dues(day)
            assert closed[day] == self.model.statement(day)
            self.seen["corrected"] += any(correction for _, correction, _ in closed[day].values())
            paid = Counter()
            for its in closed:  # The dues add up to the true variation.
                paid.update({account: due for account, (_, _, due) in closed[its].items()})
                paid.subtract(variations(self.ledger.end_of_day(its)))
            assert not any(paid.values())

    def dues(self, day, **clocks):
        rows = self.ledger.statement(day, **clocks)
        return {
            r.account: (r.variation, r.correction, r.due)
            for r in rows
            if r.variation or r.correction
        }

    @rule
    def cancel(self):
        id = self.r.choice(
            [f"T{self.r.randrange(20)}", f"{self.r.choice('XE')}{self.r.randrange(4)}"]
        )
        self.both(
            "cancel", lambda: self.ledger.cancel(id, reason="r"), lambda: self.model.cancel(id)
        )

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
        day, exercise = self.r.choice(DAYS + DAYS[3:] * 2), self.r.random() < 0.7
        for future in CONTRACTS[::6] if exercise else ():
            self.quote(future, DAYS[3], amend=False)
        ours = lambda: self.ledger.expire(day, exercise=exercise, reason="r")
        self.both("expire", ours, lambda: self.model.expire(day, exercise))

    def teardown(self):
        with self.ledger as ledger:
            cash = Counter()
            for commit in ledger.feed(limit=1000):
                for event in commit.events:
                    self.seen[event.verb] += 1
                    self.seen["resized"] += event.verb == "reopened" and "CA1" in event.contract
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
            assert {day: self.dues(day) for day in self.statements} == self.statements
            for day in DAYS:
                known = self.r.randint(0, self.model.commit)
                assert self.dues(day) == self.model.statement(day)
                assert self.dues(day, known_at=known) == self.model.statement(day, known)
            ledger.check()
            self.ask_as_a_regulator(self.model.commit)
            self.ask_as_a_regulator(self.r.randint(0, self.model.commit))
            self.replay_each_ex_date()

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
            ours = replay.findings
            all_ = [
                f
                for f in self.ledger.check(as_of=action.ex_date)
                if f.stops_close or "missing" not in f.code
            ]
            due = [
                f
                for f in all_
                if f.code == "action_not_applied"
                or (f.underlying == action.underlying and f.date in (None, action.ex_date))
            ]
            assert set(due) <= set(ours) <= set(all_)


def variations(rows):
    sums = Counter()
    for row in rows:
        sums[row.account] += row.variation or 0
    return sums


def by_position(cls, fields):
    return lambda *details: cls(**dict(zip(fields.split(), details, strict=True)))


def compare(new_db, examples):
    seen = Counter()
    for seed in range(examples):
        Both(new_db(), seen).live(seed, steps=50)
    return seen


def test_the_ledger_agrees_with_the_model_on_both_clocks(new_db, pytestconfig):
    seen = compare(new_db, pytestconfig.getoption("--histories"))
    commands = "trade transfer exercise balance membership price cancel announce apply reverse close undo withdraw give_up port"
    assert [c for c in commands.split() if not (seen[c, True] and seen[c, "refused"])] == []
    assert (
        seen["expire", True]
        and seen["restated"]
        and seen["corrected"]
        and seen["resized"]
        and seen["exercised_at_expiry"]
    )


@pytest.mark.parametrize("broken", ["rounding", "restatement"])
def test_the_model_notices_a_broken_ledger(monkeypatch, broken):
    if broken == "rounding":  # Halves go to the even number.
        monkeypatch.setattr(
            allocation, "nearest", lambda above, below: round(Fraction(above, below))
        )
    else:  # Only the action being applied is worked out.
        readjust = Derivation._readjust
        only_new = lambda self, a, codes: a.commit == self._unit.number and readjust(self, a, codes)
        monkeypatch.setattr(Derivation, "_readjust", only_new)
    with pytest.raises(AssertionError):
        compare(lambda: ":memory:", 40)
