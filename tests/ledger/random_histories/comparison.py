"""A ledger and the reference model side by side, and every way in which they must agree.

Each write goes to both. Positions are compared after every write, dues after every close, and all
the other answers, on both clocks, when the history ends.

The model predicts no findings, so every close insists. Nor does it use the setting `strict`, so a
strict ledger agrees with it only if strictness changes no figure.
"""

from collections import Counter
from datetime import date
from fractions import Fraction

from exdate import ExdateError, Ledger
from exdate.events import Movement

from tests.ledger.random_histories.cash_comparison import compare_cash
from tests.reference.model import Model
from tests.reference.money import add_up
from tests.reference.positions import Refused, is_allocated

DAYS = [date(2022, 3, day) for day in (14, 15, 16, 17, 18)]
ACCOUNTS = "ABCD"
HOLDERS = ("account", "member", "clearing_member")


class Comparison:
    """A ledger and a model that get the same writes.

    `seen` counts what was reached, so that a test can tell that its histories were not idle.
    `r` is the seeded generator that picks the questions to ask. A history sets it.
    """

    def __init__(self, url, seen):
        self.ledger = Ledger.open(url)
        self.model = Model()
        self.seen = seen
        self.r = None
        self.receipt = None  # Of the last write that the ledger accepted.
        self.statements = {}  # As they were at their close.

    def both(self, name, to_ledger, to_model):
        """Call the two functions that make one write, and say whether that committed.

        Both must commit, both find the write to be a repeat, or both refuse it.
        """
        try:
            expected = to_model()
        except Refused as refusal:
            expected, why = "refused", refusal
        else:
            why = None
        try:
            self.receipt = result = to_ledger()
            found = result.commit is not None
            self.seen["restated"] += bool(result.restated)
        except ExdateError as refusal:
            found, why = "refused", refusal
        assert found == expected, f"{name}: {why}"
        assert self.holdings() == self.model.positions()
        if name in ("apply", "revise"):
            assert self.applied() == set(self.model.applied())
        self.seen[name, found] += 1
        return found is True

    def applied(self):
        return {action.id for action in self.ledger.actions() if action.status == "applied"}

    def holdings(self, **clocks):
        return {(p.account, p.contract): p.quantity for p in self.ledger.positions(**clocks)}

    def preview(self, id, inputs):
        """Return the rows that `preview` foresees for an action, or else the code of its refusal."""
        try:
            return list(self.ledger.preview(id, **inputs, insist=True))
        except ExdateError as refusal:
            return refusal.code

    def take_back(self, name, commit):
        to_ledger = lambda: self.ledger.undo(commit, reason="r")
        if self.both(name, to_ledger, lambda: self.model.undo(commit)):
            self.statements = {day: self.statements[day] for day in self.model.closed()}

    def close(self, day):
        to_ledger = lambda: self.ledger.close_day(day, insist=True, reason="r")
        if not self.both("close", to_ledger, lambda: self.model.close_day(day)):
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
        self.seen["paid a correction"] += any(line.correction for line in lines.values())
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
            verification = ledger.verify()
            assert verification.ok and verification == ledger.rebuild()
            self.read_the_statements()
            self.read_the_allocations()
            for day, by in [(DAYS[3], by) for by in HOLDERS] + [(day, "account") for day in DAYS]:
                assert deliveries(ledger, day, by) == self.model.deliveries(day, by)
            self.seen["delivered"] += bool(self.model.deliveries(DAYS[3]))
            ledger.check()
            self.ask_as_a_regulator(self.model.commit)
            self.ask_as_a_regulator(self.r.randint(0, self.model.commit))
            for known_at in (self.model.commit, self.model.commit * 2 // 3):
                self.seen.update(compare_cash(ledger, self.model, DAYS, known_at))
            self.replay_each_day()
            self.count_what_moved_money()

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
            if is_allocated(self.model.terms(id)):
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
                if x.cause == "traded" and x.quantity % 2:  # See `build_trade`.
                    assert x.attributes["odd"] == f"{x.reference}/{abs(x.quantity)}"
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
        found = {
            (x.date, x.account, x.contract): (x.opening, x.quantity, x.member, x.variation)
            for x in ledger.end_of_day(first, to=last, known_at=known)
        }
        days = [day for day in DAYS if first <= day <= last]
        expected = {(d, *key): row for d in days for key, row in model.end_of_day(d, known).items()}
        assert expected == {k: row for k, row in found.items() if k in expected or any(row[:2])}
        assert model.prices(known) == {
            (x.contract, x.date): (x.price, x.size) for x in ledger.prices(known_at=known)
        }
        assert model.accounts(**clocks) == {
            (x.account, x.start): x.member for x in ledger.accounts(**clocks)
        }

    def replay_each_day(self):
        actions = {action.ex_date: action for action in self.ledger.actions()}
        for day in DAYS:
            try:
                replay = self.ledger.replay(day)
            except ExdateError as refusal:  # Nothing may have happened that day.
                assert refusal.code == "no_match"
                assert day not in actions and day not in self.statements
                continue
            assert replay.ok
            if day in actions:
                self.compare_findings(replay, actions[day])

    def compare_findings(self, replay, action):
        """A replay finds from the log what `check` finds from the read tables, for its shares."""
        # `no_clearer` adds up all of an account's shares, and a replay sees only some.
        found = [f for f in replay.findings if f.code != "no_clearer"]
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
        assert set(due) <= set(found) <= set(all_)

    def count_what_moved_money(self):
        """Count each feature that paid something. The days' dues have been compared already."""
        for day in DAYS:
            self.seen.update(self.model.features_that_pay(day))
            if day in self.statements and self.model.setting("strict"):
                self.seen["strict close"] += bool(self.statements[day]["account"])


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
