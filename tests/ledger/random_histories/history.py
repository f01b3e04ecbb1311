"""Seeded random histories: one week of writes of every kind, late, repeated and taken back."""

import random
from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from exdate import (
    Abandonment,
    Action,
    Balance,
    Cash,
    Distribution,
    Exercise,
    GivenAllocation,
    Membership,
    Price,
    Rate,
    Trade,
    Transfer,
)

from tests.ledger.random_histories.comparison import ACCOUNTS, DAYS, Comparison
from tests.reference.distributions import is_owed_dividends
from tests.reference.positions import PRICED_KINDS, expiry, has_a_factor, is_foreign, option

FRIDAY_BEFORE = date(2022, 3, 11)
SATURDAY = date(2022, 3, 12)
RATE_NAMES = ("RODI", "SABOR")
SHARES = ("AAA", "BBB")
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
# CFDs and dividend-neutral futures, which get dividends. One of the CFDs expires within the days.
DIVIDEND_PAYING = [
    "15JUN22 AAA CSH CFD RODI",
    "15JUN22 AAA CSH DN",
    "15JUN22 BBB CSH CFD SABOR",
    "17MAR22 BBB CSH CFD RODI",
]
# The values that each setting may be given in the middle of a history.
SETTINGS = {
    "book": ["market"],
    "day_count": [360, 365],
    "dividends": ["computed", "recorded"],
    "exercise": ["automatic", "automatic", "manual"],
    "options": ["premium"],
    "rounding_account": ["HOUSE", "HOUSE", "D", None],  # D trades too.
    "strict": [True, False],
}
ACTION_IDS = [f"A{number}" for number in range(5)]
# Ratios that leave half of a contract to round.
UNEVEN_RATIOS = [
    {"kind": "consolidation", "resultant": 1, "source": 2},
    {"kind": "capitalisation_issue", "new": 1, "held": 2},
]
SPECIAL_DIVIDEND = {
    "kind": "special_dividend",
    "special_dividend": Decimal("7.49885"),
    "cash_dividend": 3,
}
WITH_A_CASH_DIVIDEND = [
    SPECIAL_DIVIDEND,
    {"kind": "special_dividend", "special_dividend": 2, "cash_dividend": 1, "method": "subtract"},
    {"kind": "special_dividend", "special_dividend": 2, "cash_dividend": 1, "method": "size"},
    {"kind": "capital_reduction", "amount": 1, "cash_dividend": Decimal("0.1"), "currency": "USD"},
    {"kind": "ordinary_dividend", "cash_dividend": Decimal("17.697286")},
    {"kind": "ordinary_dividend", "cash_dividend": Decimal("0.21"), "currency": "USD"},
]
EARLY_EXPIRY = {"kind": "early_expiry"}
KINDS = [
    *UNEVEN_RATIOS,
    *WITH_A_CASH_DIVIDEND,
    {"kind": "subdivision", "resultant": 2, "source": 1},
    {"kind": "subdivision", "resultant": 5, "source": 1},
    {"kind": "consolidation", "resultant": 3, "source": 10},
    {"kind": "special_dividend", "special_dividend": 1, "currency": "USD", "strikes": {"100": 200}},
    {"kind": "capital_reduction", "amount": Decimal("12.345"), "rounding": {"price": "exact"}},
    {"kind": "rights_issue", "new": 4, "held": 11, "price": 50},
    {"kind": "merger", "into": None, "resultant": 3, "source": 2},
    {"kind": "name_change", "into": None},
    {"kind": "unbundling", "into": None},
    EARLY_EXPIRY,
    {"kind": "takeover", "price": 150},
    {"kind": "subdivision", "resultant": 3, "source": 1, "method": "size"},
    {"kind": "special_dividend", "special_dividend": 2, "method": "size"},
    {"kind": "expiry_change", "expiry": date(2022, 6, 15), "new_expiry": date(2022, 3, 18)},
]


class Theme(NamedTuple):
    """What a history leans towards, so that the steps which bear on each other meet.

    The first two fields name methods of `RandomHistory`, with spaces between them.
    """

    favourites: str = ""  # They are drawn more often than the other steps.
    opening: str = ""  # Each is run once near the start, in a random order.
    settings: Mapping[str, object] = {}  # They are configured before the opening.


THEMES = {
    "none": Theme(),
    "closing": Theme(
        "close_day close_day close_day cash_entry distribution join_a_member lose_a_price reopen"
        " reprice"
    ),
    "allocation": Theme(
        "announce_any give_allocation give_allocation freeze trade_with_two_sellers close_day",
        opening="trade_with_two_sellers trade_with_two_sellers trade_with_two_sellers"
        " announce_uneven_ratios settle_the_week",
        settings={"rounding_account": "HOUSE"},
    ),
    "expiry": Theme("trade_expiring abandon abandon abandon expire_twice configure close_day"),
    "corrections": Theme(
        "close_day close_day close_day cash_entry distribution join_a_member lose_a_price undo price"
    ),
    "dividends and funding": Theme(
        "trade_dividend_paying distribution announce_dividend rate rate close_day close_day"
        " lose_a_price undo configure",
        opening="trade_dividend_paying trade_dividend_paying settle_the_week record_rates"
        " announce_dividend announce_dividend",
        settings={"dividends": "computed"},
    ),
    "revision": Theme(
        "revise revise revise apply_again trade_dividend_paying close_day configure",
        opening="trade_dividend_paying trade_dividend_paying settle_the_week"
        " revise_a_special_dividend announce_dividend announce_any",
        settings={"dividends": "computed"},
    ),
    "early expiry": Theme(
        "announce_early_expiry trade_options abandon expire exercise_after_an_early_expiry revise"
        " close_day change_how_options_are_exercised",
        opening="trade_options trade_options trade_dividend_paying settle_the_week"
        " announce_early_expiry announce_early_expiry",
        settings={"exercise": "automatic"},
    ),
}
RULES = []  # The steps that any history may take.


def seeds_with_theme(name, count):
    """Return the first seeds whose histories have a theme. The seeds take the themes in turn."""
    return range(list(THEMES).index(name), count * len(THEMES), len(THEMES))


def rule(step):
    """Mark a method as a step that any history may take."""
    RULES.append(step)
    return step


class RandomHistory(Comparison):
    """One history. Each step is a rule, and all draw from one seeded generator."""

    def __init__(self, url, seen):
        super().__init__(url, seen)
        self.terms = {}
        self.trades = []
        self.quotes = []  # The commit and the day of each price and rate.

    def enter(self, r, name, build, *details, amending=0.3):
        amend = r.random() < amending
        to_ledger = lambda: self.ledger.record([build(*details)], amend=amend, reason="r")
        return self.both(name, to_ledger, lambda: getattr(self.model, name)(*details, amend=amend))

    def held_on(self, r, day, contracts):
        """Mostly something that is held, so that most draws are accepted."""
        held = [
            (*key, q) for key, q in sorted(self.model.positions(day).items()) if contracts(key[1])
        ]
        account, contract, quantity = r.choice(held or [("A", CONTRACTS[3], 1)])
        return account, contract, r.choice([quantity, quantity // 2 or 1, quantity + 1 or 1])

    def live(self, seed, steps):
        """Run the history that a seed gives, and then compare all the answers."""
        self.r = r = random.Random(seed)
        theme = list(THEMES.values())[seed % len(THEMES)]
        favourites = [getattr(RandomHistory, name) for name in theme.favourites.split()]
        opening = [getattr(RandomHistory, name) for name in theme.opening.split()]
        self.start()
        for name, value in theme.settings.items():
            self.set(name, value)
        for step in r.sample(opening, len(opening)):
            step(self)
        for _ in range(steps - len(opening)):
            step = r.choice(favourites if favourites and r.random() < 0.4 else RULES)
            step(self)
        self.teardown()

    def start(self):
        r = self.r
        if r.random() < 0.35:
            self.set("options", "premium")
        if r.random() < 0.35:
            self.set("strict", True)
        if r.random() < 0.3:
            self.set("rounding_account", r.choice(["HOUSE", "D"]))
        if r.random() < 0.4:
            self.set("dividends", "computed")
        for account in ACCOUNTS[: r.choice([3, 4, 4])]:
            self.membership(account, None)
        for _ in range(6):
            self.trade()
        self.trade(DIVIDEND_PAYING, range(60, 80), [FRIDAY_BEFORE, DAYS[0]])
        if r.random() < 0.3:
            self.configure()
        if r.random() < 0.7:
            self.quote_together(CONTRACTS + DIVIDEND_PAYING, FRIDAY_BEFORE, sizes=[10, 25])

    def membership(self, account, start):
        r = self.r
        member = r.choice("MN")
        more = {"clearing_member": r.choice("CK")}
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
    def trade(self, contracts=CONTRACTS, ids=range(20), days=DAYS[:2] + DAYS):
        r = self.r
        details = (
            f"T{r.choice(ids)}",
            r.choice(days),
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

    def trade_options(self):
        options = [code for code in CONTRACTS if code.endswith("100C")]
        for _ in range(2):
            self.trade(options, range(120, 160), DAYS[:2])

    @rule
    def trade_dividend_paying(self):
        self.trade(DIVIDEND_PAYING, range(60, 80), [FRIDAY_BEFORE, *DAYS[:3]])

    @rule
    def trade_with_two_sellers(self):
        """Leave an odd holding against two others, so that rounding can unbalance the sides."""
        r = self.r
        contract = r.choice([code for code in CONTRACTS + DIVIDEND_PAYING if "JUN" in code])
        buyer, *sellers = r.sample(ACCOUNTS, 3)
        for seller in sellers:
            details = f"T{r.randrange(80, 120)}", DAYS[0], contract, r.choice([1, 5, 7, 15])
            self.enter(r, "trade", build_trade, *details, Decimal(9), buyer, seller)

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
        r = self.r
        fields = "transfer_id date contract quantity from_account to_account"
        day = self.r.choice(DAYS)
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
        amend = self.r.random() < 0.3
        details = (id, day, contract, quantity, giver, taker)
        build = by_position(
            partial(Transfer, **more), "transfer_id date contract quantity from_account to_account"
        )
        to_ledger = lambda: self.ledger.record([build(*details)], amend=amend, reason="r")
        self.both(name, to_ledger, lambda: self.model.transfer(*details, amend=amend, **more))

    @rule
    def give_up(self):
        r = self.r
        if self.trades:
            id, day, contract, quantity, buyer, _ = r.choice(self.trades)
            part = r.choice([quantity, quantity // 2 or 1, -quantity])
            on = r.choice([day, day, *DAYS])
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
        r = self.r
        day = self.r.choice(DAYS)
        account, contract, quantity = self.held_on(r, day, bool)
        ends = r.choice([(account, None), (None, account)])
        self.transfer_with("port", f"P{r.randrange(4)}", day, contract, quantity, *ends, price=9)

    @rule
    def undo(self):
        self.take_back("undo", max(self.model.commit - self.r.choice([0, 0, 1, 2, 5, 9]), 1))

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
        r = self.r
        day = self.r.choice(DAYS)
        held = self.held_on(r, day, lambda code: option(code)[0] is not None)
        build = by_position(Exercise, "exercise_id date account contract quantity")
        # The model does not know that an exercise and its assignment may share an id.
        self.enter(r, "exercise", build, f"E{r.randrange(2) * 2 + (held[2] > 0)}", day, *held)

    @rule
    def balance(self):
        r = self.r
        build = by_position(Balance, "date account contract quantity")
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
        r = self.r
        day = self.r.choice(DAYS)
        held = sorted({contract for _, contract in self.model.positions(day)})
        self.quote(r.choice(held + CONTRACTS[::6]), day, amend=r.random() < 0.6)

    def quote(self, contract, day, amend, sizes=(None, None, 10, 25)):
        price = Decimal(self.r.choice([90, 101, 250]))
        size = self.r.choice(sizes)
        to_ledger = lambda: self.ledger.record(
            [Price(date=day, contract=contract, price=price, size=size)], amend=amend, reason="r"
        )
        if self.both(
            "price", to_ledger, lambda: self.model.price(day, contract, price, amend, size)
        ):
            self.quotes.append((self.model.commit, day))

    @rule
    def settle_a_day(self):
        self.settle(self.r.choice(DAYS))

    def settle_the_week(self):
        self.quote_together(CONTRACTS + DIVIDEND_PAYING, FRIDAY_BEFORE, sizes=[10, 25])
        for day in DAYS:
            self.settle(day)

    def settle(self, day):
        """Give a price to all that is listed or held on a day, as the exchange's file does."""
        contracts = {contract for _, contract in self.model.positions(day)}
        contracts |= {code for code in CONTRACTS + DIVIDEND_PAYING if expiry(code) >= day}
        self.quote_together(sorted(contracts), day, sizes=[None, None, 10])

    def quote_together(self, contracts, day, sizes):
        """Record, in one commit, a price for each of these contracts that has none on the day."""
        known = self.model.prices()
        quotes = {
            contract: (Decimal(self.r.choice([90, 101, 250])), self.r.choice(sizes))
            for contract in contracts
            if (contract, day) not in known
        }
        rows = [
            Price(date=day, contract=contract, price=price, size=size)
            for contract, (price, size) in quotes.items()
        ]
        to_ledger = lambda: self.ledger.record(rows, reason="r")
        if self.both("prices", to_ledger, lambda: self.model.new_prices(day, quotes)):
            self.quotes.append((self.model.commit, day))

    @rule
    def cash_entry(self):
        r = self.r
        build = by_position(Cash, "cash_id date account amount type")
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
        r = self.r
        build = by_position(Distribution, "date contract amount type")
        place = r.randrange(1, 5)
        is_wanted = r.choice([is_owed_dividends, lambda code: option(code)[0] is None])
        _, contract, _ = self.held_on(r, DAYS[place - 1], is_wanted)
        type = r.choice(["dividend", "Dividend", "funding", "funding", "interest"])
        for amount in r.choices(["0.0125", "-0.00037", "2"], k=r.choice([1, 1, 2])):
            self.enter(r, "distribution", build, DAYS[place], contract, Decimal(amount), type)

    @rule
    def rate(self):
        r = self.r
        self.record_rate(r.choice([FRIDAY_BEFORE, SATURDAY, *DAYS]), r.choice(RATE_NAMES))

    def record_rates(self):
        """Record most of the week's rates, in any order."""
        rows = [(day, name) for day in (FRIDAY_BEFORE, *DAYS[:4]) for name in RATE_NAMES]
        for day, name in self.r.sample(rows, 7):
            self.record_rate(day, name)

    def record_rate(self, day, name):
        rate = Decimal(self.r.choice(["7.3", "7.3", "4.125", "-0.5", "0"]))
        build = by_position(Rate, "date name rate")
        if self.enter(self.r, "rate", build, day, name, rate, amending=0.6):
            self.quotes.append((self.model.commit, day))

    @rule
    def close_day(self):
        r = self.r
        closed = self.statements
        in_turn = [day for day in DAYS if day > max(closed, default=date.min)][:1]
        day = r.choice(DAYS if r.random() < 0.25 else in_turn or DAYS)
        held = sorted({contract for _, contract in self.model.positions(day)})
        for contract in r.sample(held, min(len(held), 4)):
            self.quote(contract, day, amend=False)
        self.close(day)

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
        name = self.r.choice(list(SETTINGS))
        self.set(name, self.r.choice(SETTINGS[name]))

    def change_how_options_are_exercised(self):
        self.set("exercise", self.r.choice(["automatic", "manual"]))

    def set(self, name, value):
        to_ledger = lambda: self.ledger.configure({name: value}, reason="r")
        self.both("configure", to_ledger, lambda: self.model.configure(name, value))

    @rule
    def abandon(self):
        r = self.r
        self.trade(EXPIRING, range(20, 60))
        held = sorted(self.model.positions(r.choice([DAYS[0], DAYS[2], DAYS[2]])).items())
        may_expire = [*EXPIRING, *(f"15JUN22 {share} PHY 100C" for share in SHARES)]
        held = [(*key, quantity) for key, quantity in held if key[1] in may_expire]
        held += [each for each in held if each[2] > 0]
        account, contract, quantity = r.choice(held or [("A", EXPIRING[0], 3)])
        quantity = r.choice([quantity, quantity // 3 or 1, quantity // 2 or 1, 2 * quantity, -2, 2])
        details = f"L{r.randrange(6)}", r.choice(DAYS + DAYS[:4]), account, contract, quantity
        self.enter_and_regret("abandonment", build_abandonment, *details)

    @rule
    def give_allocation(self):
        r = self.r
        id = r.choice([*self.model.applied() * 3, *self.terms, r.choice(ACTION_IDS)])
        terms = self.terms.get(id, {"ldt": DAYS[1], "underlying": "AAA"})
        account, contract, before = self.held_on(
            r, terms["ldt"], lambda c: terms["underlying"] in c
        )
        for after in r.choices([0, before, 2 * before, 3 * before], k=r.choice([1, 1, 2])):
            self.enter(r, "given", build_given, id, account, contract, before, after)

    @rule
    def freeze(self):
        id = self.r.choice([*self.model.applied() * 3, *self.terms, "A0"])
        to_ledger = lambda: self.ledger.freeze(id, reason="r")
        if self.both("freeze", to_ledger, lambda: self.model.freeze(id)) and self.r.random() < 0.4:
            self.take_back("thaw", self.model.commit)

    @rule
    def announce_any(self):
        self.announce_and_apply(KINDS)

    def announce_early_expiry(self):
        self.announce_and_apply([EARLY_EXPIRY])

    def announce_dividend(self):
        self.announce_and_apply(WITH_A_CASH_DIVIDEND)

    def announce_uneven_ratios(self):
        for share in SHARES:
            self.announce_and_apply(UNEVEN_RATIOS, share)

    def draw_terms(self, id, kinds, share=None):
        """Return the terms of an action of one of these kinds, with an Ex-date within the days."""
        r = self.r
        share = share or r.choice(SHARES)
        (other_share,) = set(SHARES) - {share}
        place = r.randrange(1, len(DAYS))
        terms = {key: value or other_share for key, value in r.choice(kinds).items()}
        dates = {"ex_date": DAYS[place], "ldt": DAYS[place - 1]}
        return terms | dates | {"id": id, "underlying": share}

    def announce_and_apply(self, kinds, share=None):
        """Announce an action of one of these kinds, try to apply it, and return its id."""
        r = self.r
        unused_ids = [id for id in ACTION_IDS if id not in self.terms]
        id = r.choice(unused_ids if unused_ids and r.random() < 0.6 else ACTION_IDS)
        terms = self.draw_terms(id, kinds, share)
        amend = (id in self.terms) == (r.random() < 0.9)
        to_ledger = lambda: self.ledger.announce(Action.from_terms(terms), amend=amend)
        if self.both("announce", to_ledger, lambda: self.model.announce(terms, amend)):
            self.terms[id] = terms
            self.apply(id)
        return id

    @rule
    def announce_more(self):
        self.announce_and_apply(KINDS[-3:] if self.r.random() < 0.6 else KINDS)

    @rule
    def apply_again(self):
        self.apply(self.r.choice(ACTION_IDS))

    def draw_inputs(self, terms):
        """Return arguments for `apply` that suit these terms. Some give a published factor."""
        r = self.r
        inputs = {"allocation": r.choice(["nearest", "nearest", "balanced", "member"])}
        if has_a_factor(terms) and terms["kind"] in PRICED_KINDS:
            inputs["close"] = Decimal(r.choice(["40", "77.77"]))
        if is_foreign(terms):
            inputs["fx"] = Decimal(r.choice(["15.8415", "18.33"]))
        if has_a_factor(terms) and r.random() < 0.15:
            inputs[r.choice(["factor", "strike_factor"])] = Decimal("1.3")
        if r.random() < 0.15:
            del inputs[r.choice(list(inputs))]
        return inputs

    def apply(self, id):
        inputs = self.draw_inputs(self.terms[id]) if id in self.terms else {}
        preview = self.preview(id, inputs)
        to_ledger = lambda: self.ledger.apply(id, **inputs, insist=True, reason="r")
        if self.both("apply", to_ledger, lambda: self.model.apply(id, **inputs)):
            assert preview == list(self.ledger.allocation(id))
            self.seen["previewed"] += bool(preview)

    @rule
    def revise(self):
        r = self.r
        id = r.choice([*self.model.applied() * 4, *self.terms, r.choice(ACTION_IDS)])
        terms = self.draw_revised_terms(id)
        inputs = self.draw_inputs(terms)
        some_inputs = {name: value for name, value in inputs.items() if r.random() < 0.3}
        self.revise_to(id, terms, some_inputs)

    def revise_a_special_dividend(self):
        """Apply a special dividend, and then change nothing but its amount."""
        id = self.announce_and_apply([SPECIAL_DIVIDEND])
        if id in self.terms and "special_dividend" in self.terms[id]:
            self.revise_to(id, self.terms[id] | {"special_dividend": 15}, inputs={})

    def revise_to(self, id, terms, inputs):
        r = self.r
        action = Action.from_terms(terms)
        to_ledger = lambda: self.ledger.revise(id, action, **inputs, insist=True, reason="r")
        to_model = lambda: self.model.revise(id, terms, **inputs)
        was_applied = id in self.model.applied()
        if not self.both("revise", to_ledger, to_model):
            return
        self.terms[terms["id"]] = terms
        is_applied = terms["id"] in self.model.applied()
        self.seen["revised to another id"] += is_applied and terms["id"] != id
        self.seen["left announced"] += was_applied and not is_applied
        self.seen["close reused"] += is_applied and "close" in self.receipt.reused
        if r.random() < 0.4:  # Repeat it, perhaps with the input that it lacked.
            inputs |= r.choice([{}, self.draw_inputs(terms)])
            self.both("revise", to_ledger, to_model)

    def draw_revised_terms(self, id):
        """Return an action's terms with other amounts, other dates, another id, or none of them."""
        r = self.r
        old = self.terms.get(id) or self.draw_terms(id, KINDS)
        kinds = WITH_A_CASH_DIVIDEND if "cash_dividend" in old and r.random() < 0.7 else KINDS
        share = old["underlying"] if r.random() < 0.9 else None
        drawn = self.draw_terms(id, kinds, share)
        terms = drawn if r.random() < 0.4 else old
        for amount in ("special_dividend", "cash_dividend", "resultant"):
            if amount in terms and r.random() < 0.5:
                terms = terms | {amount: terms[amount] * 2}
        dated_like = drawn if r.random() < 0.35 else old
        new_id = r.choice([*ACTION_IDS, "R1", "R2", "R3"]) if r.random() < 0.35 else id
        return terms | {"id": new_id, "ldt": dated_like["ldt"], "ex_date": dated_like["ex_date"]}

    @rule
    def reverse(self):
        id = self.r.choice(ACTION_IDS)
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

    def exercise_after_an_early_expiry(self):
        early = [terms for terms in self.terms.values() if terms["kind"] == "early_expiry"]
        if early:
            self.expire_to(self.r.choice(early)["ldt"], exercise=True)

    def expire_to(self, day, exercise):
        if self.r.random() < 0.7:
            for future in CONTRACTS[::6]:
                self.quote(future, DAYS[3], amend=False)
        to_ledger = lambda: self.ledger.expire(day, exercise=exercise, reason="r")
        self.both("expire", to_ledger, lambda: self.model.expire(day, exercise))


def by_position(cls, fields):
    return lambda *details: cls(**dict(zip(fields.split(), details, strict=True)))


def build_trade(*details):
    """A trade of an odd quantity has attributes. They follow from it, and draw nothing."""
    trade = build_plain_trade(*details)
    if trade.quantity % 2 == 0:
        return trade
    return replace(trade, attributes={"odd": f"{trade.trade_id}/{trade.quantity}", "date": "é"})


build_plain_trade = by_position(Trade, "trade_id trade_date contract quantity price buyer seller")
build_given = by_position(GivenAllocation, "action account contract before after")
build_abandonment = by_position(Abandonment, "abandonment_id date account contract quantity")
