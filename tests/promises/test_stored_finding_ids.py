"""A finding keeps the id that its first release gave it: 1.1.0 (commit 1c83099), or 1.2.0.

An acknowledgement is stored under the finding's id, which is a hash of some text about the finding.
If that text changes by one word, the finding comes back unacknowledged in every stored ledger. So
the ids here never change, whatever becomes of the messages.

There is a case for each way in which that text is made. Its scenario fills an empty ledger, and
returns what `check` finds there.
"""

from datetime import UTC, date, datetime
from pathlib import Path
from typing import get_args, get_type_hints

import pytest
from exdate import (
    Action,
    Balance,
    Cash,
    Distribution,
    Exercise,
    GivenAllocation,
    Ledger,
    Membership,
    Price,
    Rate,
    Trade,
    Transfer,
    read_action,
)
from exdate.results import Finding, Holding

LDT = date(2022, 3, 15)
EX = date(2022, 3, 16)
EXPIRY = date(2022, 6, 15)
FUTURE = "15JUN22 AGL PHY"
CALL = "15JUN22 AGL PHY 700C"
FAR_CALL = "15JUN22 AGL PHY 900C"
PUT = "15JUN22 AGL PHY 900P"
CFD = "16MAR23 AGL CSH CFD RODI"
LEDGER_FILE = "ledger.db"

# Its example implies a rate of 15 rand to the dollar.
DOLLAR_NOTICE = b"""\
Number: 111/2022

SUBJECT: Anglo American (AGL): special dividend, 16 March 2022 (Ex-date)

Holders get a special dividend of USD 0.50 per share.

What counts is the book at close of business on 15 March 2022 (LDT). Changes are made to AGL
positions before trading opens on 16 March 2022 (Ex-date), for instance in:

    15JUN22 AGL PHY

Example, supposing that the closing price on LDT is 779.00:

    Adjusted price = 779.00 - 7.50 = 771.50
"""


def trade(id="T1", quantity=10, contract=FUTURE, on=LDT, price="779.00", buyer="A", seller="B"):
    return Trade(
        trade_id=id,
        trade_date=on,
        contract=contract,
        quantity=quantity,
        price=price,
        buyer=buyer,
        seller=seller,
    )


def transfer(id="G1", quantity=4, on=LDT, price="779.00", giver="A", taker="B", gives_up=None):
    return Transfer(
        transfer_id=id,
        date=on,
        contract=FUTURE,
        quantity=quantity,
        price=price,
        from_account=giver,
        to_account=taker,
        gives_up=gives_up,
    )


def price(amount="779.00", contract=FUTURE, on=LDT, size=100, open_interest=None):
    return Price(date=on, contract=contract, price=amount, size=size, open_interest=open_interest)


def action(kind, id="X", **terms):
    return Action.from_terms({"id": id, "kind": kind, "underlying": "AGL", "ex_date": EX} | terms)


def dividend(**terms):
    """At a close of 779 its position factor is 1.00995."""
    amounts = {"special_dividend": "7.49885", "cash_dividend": "17.697286"}
    return action("special_dividend", **amounts, **terms)


def split(id="X", **terms):
    return action("subdivision", id, resultant=2, source=1, **terms)


def apply(ledger, terms, **inputs):
    ledger.announce(terms)
    ledger.apply(terms.id, **inputs, insist=True, reason="as published")


def whole_market(ledger):
    """Make it a strict ledger that holds both sides of every trade, and knows A and B."""
    ledger.configure("jse", {"book": "market"})
    ledger.record([Membership(account=name, member="M", clearing_member="C") for name in "AB"])


def with_records(*records):
    """Return a scenario in which A buys 10 futures from B, and then `records` arrive."""

    def scenario(ledger):
        whole_market(ledger)
        ledger.record([trade(), price()])
        ledger.record(records)
        return ledger.check(all=True)

    return scenario


def with_action(terms, *records, **inputs):
    """Return a scenario in which A buys 10 futures from B, and `terms` are applied to them."""

    def scenario(ledger):
        ledger.record([trade(), price(), *records])
        apply(ledger, terms, **inputs)
        return ledger.check(as_of=EX, all=True)

    return scenario


def action_not_applied(ledger):
    ledger.record([trade()])
    ledger.announce(split())
    return ledger.check(as_of=EX)


def duplicate_action(ledger):
    ledger.record([trade()])
    ledger.announce(split("X"))
    ledger.announce(split("Y"))
    return ledger.check(as_of=LDT)


def closed_series_held(ledger):
    exercises = [
        Exercise(exercise_id=account, date=EX, account=account, contract=CALL, quantity=quantity)
        for account, quantity in (("A", 4), ("B", -4))
    ]
    ledger.record([trade(contract=CALL), *exercises])
    apply(ledger, split())
    return ledger.check(as_of=EX)


def commit_from_the_future(ledger):
    with Ledger.open(LEDGER_FILE, clock=lambda: datetime(2150, 1, 1, tzinfo=UTC)) as ahead:
        ahead.record([trade()])
    return ledger.check()


def give_up_before_its_trade(ledger):
    ledger.record([trade(), transfer(gives_up="T1")])
    ledger.record([trade(on=EX)], amend=True, reason="wrong day")
    return ledger.check(as_of=LDT)


def give_up_of_a_trade_amended_to(amended, quantity=4, giver="A"):
    """Return a scenario in which a give-up no longer fits its trade, once that is amended."""

    def scenario(ledger):
        ledger.record([trade(), transfer(quantity=quantity, giver=giver, taker="C", gives_up="T1")])
        ledger.record([amended], amend=True, reason="typo")
        return ledger.check(as_of=LDT)

    return scenario


def give_up_after_an_adjustment(ledger):
    ledger.record([trade(), transfer(on=EX, gives_up="T1")])
    apply(ledger, split())
    return ledger.check(as_of=EX)


def rate_far_from_the_notice(ledger):
    Path("notice.txt").write_bytes(DOLLAR_NOTICE)
    ledger.record([trade(), price()])
    apply(ledger, read_action("notice.txt"), close=779, fx=150)
    return ledger.check(as_of=EX)


def no_prices_at_all(ledger):
    ledger.configure("jse")
    ledger.record([trade()])
    return ledger.check()


def no_price_the_day_before(ledger):
    ledger.record([trade(), price(on=EX)])
    return ledger.check(as_of=EX)


def not_expired(ledger):
    ledger.record([trade()])
    return ledger.check(as_of=EXPIRY)


def options_lapse_for_want_of_a_price(ledger):
    ledger.record([trade(contract=CALL)])
    ledger.expire(EXPIRY, exercise=True)
    return ledger.check(as_of=EXPIRY)


def options_lapse_in_the_money(ledger):
    ledger.record([trade(contract=CALL), price(on=EXPIRY)])
    ledger.expire(EXPIRY)
    return ledger.check(as_of=EXPIRY)


def option_traded_far_from_its_intrinsic_value(ledger):
    ledger.record([trade(contract=CALL, on=EXPIRY, price="7900"), price(on=EXPIRY)])
    return ledger.check(as_of=EXPIRY)


def reallocated(ledger):
    ledger.record([trade(quantity=60), price(), price("755", on=EX)])
    apply(ledger, dividend(), close=779, allocation="balanced")
    ledger.record([trade("T2", 61, on=EX, price="755", buyer="B", seller="A")])
    ledger.close_day(EX)
    ledger.record([trade("T3", 70, buyer="C", seller="D")], reason="late")
    return ledger.check()


def statement_differs(ledger):
    ledger.record([trade()])
    ledger.reconcile([Holding("A", FUTURE, 9), Holding("B", FUTURE, -10)], as_of=LDT, record=True)
    return ledger.check()


def unbalanced_by_rounding(ledger):
    ledger.record([trade("T1", 1), trade("T2", 1, buyer="C")])
    apply(ledger, action("subdivision", resultant=3, source=2))
    return ledger.check(as_of=EX)


def allocation(before, after, contract=FUTURE):
    return GivenAllocation(action="X", account="A", contract=contract, before=before, after=after)


def balance(amount):
    return Balance(date=LDT, account="C", contract=FUTURE, quantity=5, price=amount)


def option(settled_at, contract=CALL):
    return trade("T2", 4, contract, price=settled_at), price(settled_at, contract)


def distribution(amount):
    return Distribution(date=EX, contract=FUTURE, amount=amount, type="dividend")


def expiring_early_on(day):
    """Return a scenario in which LDT's price says that the future will expire on `day`."""
    return with_records(
        trade("T2", contract="15SEP22 AGL PHY"),
        Price(date=LDT, contract="15SEP22 AGL PHY", price="779.00", size=100, actual_expiry=day),
    )


def action_on_an_unknown_underlying(ledger):
    ledger.record([trade(), price()])
    ledger.announce(split(underlying="ALG"))
    return ledger.check(as_of=EX, all=True)


def with_a_cfd(*records, actions=()):
    """Return a scenario in which A holds a CFD overnight, with these records and actions."""

    def scenario(ledger):
        ledger.record([trade(contract=CFD), price(contract=CFD), *records])
        for terms in actions:
            apply(ledger, terms)
        return ledger.check(as_of=EX, all=True)

    return scenario


def ordinary_dividend(amount, id="X", **terms):
    return action("ordinary_dividend", id, cash_dividend=amount, **terms)


def paid_on_the_cfd(amount, type="dividend", on=EX):
    return Distribution(date=on, contract=CFD, amount=amount, type=type)


def rate(percent, on=LDT):
    return Rate(date=on, name="RODI", rate=percent)


def dividend_left_on_an_earlier_ex_date(ledger):
    ledger.record([trade(contract=CFD), price(contract=CFD), paid_on_the_cfd("10", on=LDT)])
    ledger.announce(ordinary_dividend("10", ex_date=LDT))
    ledger.revise("X", ordinary_dividend("10"))
    ledger.apply("X")
    return ledger.check(as_of=EX)


def case(code, variant, scenario, *released_ids):
    return pytest.param(code, scenario, list(released_ids), id=f"{code}: {variant}")


CASES = [
    case(
        "action_not_applied", "a split that is overdue", action_not_applied, "F20220316-06dd78f876"
    ),
    case(
        "allocation_differs",
        "another holding than the row's",
        with_action(split(), allocation(9, 18)),
        "F20220316-8aa73bede2",
    ),
    case(
        "allocation_differs",
        "far from a fractional share",
        with_action(dividend(), allocation(10, 12), close=779),
        "F20220316-7ec23fd9ec",
    ),
    case(
        "allocation_differs",
        "a contract that is not covered",
        with_action(
            action("expiry_change", expiry=EXPIRY, new_expiry="2022-06-14"), allocation(10, 10, CFD)
        ),
        "F20220316-ae62f1de59",
    ),
    case("clock_ahead", "a commit from the future", commit_from_the_future, "F-b2cc9d7323"),
    case(
        "closed_series_held", "exercised under the old strike", closed_series_held, "F-a1e0bcae90"
    ),
    case("duplicate_action", "one split under two ids", duplicate_action, "F20220316-91de375b97"),
    case(
        "give_up_mismatch",
        "another price",
        with_records(transfer(price="780.50", gives_up="T1")),
        "F20220315-9c32c804d1",
    ),
    case(
        "give_up_mismatch",
        "no price",
        with_records(transfer(price=None, gives_up="T1")),
        "F20220315-b6090a1ca0",
    ),
    case(
        "give_up_mismatch",
        "no such purchase",
        give_up_of_a_trade_amended_to(trade(buyer="D")),
        "F20220315-d18bcca11e",
    ),
    case(
        "give_up_mismatch",
        "no such sale",
        give_up_of_a_trade_amended_to(trade(seller="D"), quantity=-4, giver="B"),
        "F20220315-6a5402469e",
    ),
    case(
        "give_up_mismatch",
        "more than was traded",
        give_up_of_a_trade_amended_to(trade(quantity=3)),
        "F20220315-0fe9e0aec7",
    ),
    case("give_up_mismatch", "before its trade", give_up_before_its_trade, "F20220315-9e226a8950"),
    case(
        "give_up_mismatch",
        "after an adjustment",
        give_up_after_an_adjustment,
        "F20220316-228ccf86cd",
    ),
    case(
        "implausible_factor",
        "the close",
        with_action(dividend(), close="7790.00"),
        "F20220316-4e2fd784f7",
    ),
    case(
        "implausible_factor",
        "a takeover's price",
        with_action(action("takeover", price="77900")),
        "F20220316-fde0f287bb",
    ),
    case("implausible_factor", "the rate", rate_far_from_the_notice, "F20220316-97576c6e4c"),
    case(
        "implausible_factor",
        "the factor",
        with_action(dividend(), factor="1.0995"),
        "F20220316-1707f32ea6",
    ),
    case(
        "implausible_factor",
        "a factor with no decimal form",
        with_action(split(), factor="10/3"),
        "F20220316-0b83dfaf4e",
    ),
    case(
        "implausible_factor",
        "the strike factor",
        with_action(dividend(), factor="1.00995", strike_factor="0.9015"),
        "F20220316-3d782d7335",
    ),
    case(
        "implausible_factor",
        "several faults at once",
        with_action(dividend(), close=7790, factor="1.0995", strike_factor="0.9015"),
        "F20220316-a5003fa328",
    ),
    case(
        "implausible_price",
        "a call above its future",
        with_records(*option("780")),
        "F20220315-6a3ade94a3",
    ),
    case(
        "implausible_price",
        "a put above its strike",
        with_records(*option("901", PUT)),
        "F20220315-05a2afca33",
    ),
    case(
        "implausible_price",
        "far below intrinsic value",
        with_records(*option("39")),
        "F20220315-b9f138ec1b",
    ),
    case(
        "implausible_price",
        "a large distribution",
        with_records(price(on=EX), distribution("1769.70")),
        "F20220316-9d20dbe4c6",
    ),
    case(
        "lapsed_in_the_money",
        "expired without exercise",
        options_lapse_in_the_money,
        "F20220615-22a31faea6",
    ),
    case(
        "missing_price",
        "on the day",
        with_records(trade("T2", contract=CFD), price(None, CFD)),
        "F20220315-328f74a8d0",
    ),
    case("missing_price", "on the day before", no_price_the_day_before, "F20220316-c374fd9bd7"),
    case(
        "missing_price", "on a transfer", with_records(transfer(price=None)), "F20220315-6b212b1c09"
    ),
    case(
        "missing_price",
        "for trades that end flat",
        with_records(
            trade("T2", contract=CFD),
            trade("T3", contract=CFD, buyer="B", seller="A"),
            price(None, CFD),
        ),
        "F20220315-328f74a8d0",
    ),
    case("missing_price", "no prices at all", no_prices_at_all, "F20220315-ff3bcc0d2b"),
    case(
        "missing_price",
        "for expiring options",
        options_lapse_for_want_of_a_price,
        "F20220615-b4a23a269d",
    ),
    case(
        "missing_size",
        "a contract with only a price",
        with_records(trade("T2", contract=CFD), price("780", CFD, size=None)),
        "F20220315-b8912f27c2",
    ),
    case(
        "net_not_zero",
        "a one-sided trade",
        with_records(trade("T2", 3, price="770.25", seller=None)),
        "F20220315-12c7de187e",
    ),
    case("no_clearer", "a position", with_records(trade("T2", buyer="C")), "F-1cb55753ee"),
    case(
        "no_clearer",
        "cash",
        with_records(Cash(cash_id="C1", date=LDT, account="C", amount="-50.00", type="fee")),
        "F20220315-26692fa1f0",
    ),
    case("not_expired", "held on its expiry day", not_expired, "F20220615-594c553d10"),
    case(
        "off_market_price",
        "a trade",
        with_records(trade("T2", price="77900")),
        "F20220315-a3634a4bd5",
    ),
    case(
        "off_market_price",
        "a transfer",
        with_records(transfer(price="7.79")),
        "F20220315-a308be0026",
    ),
    case("off_market_price", "a balance", with_records(balance("778")), "F20220315-63b95bcdf9"),
    case(
        "off_market_price",
        "an expiring option",
        option_traded_far_from_its_intrinsic_value,
        "F20220615-e35dac015b",
    ),
    case(
        "open_interest_differs",
        "one more is published",
        with_records(price(on=EX, open_interest=11)),
        "F20220316-ce82f305a9",
    ),
    case(
        "possible_duplicate",
        "a trade's id spelled otherwise",
        with_records(trade("t-01")),
        "F20220315-823b10f6ca",
    ),
    case(
        "possible_duplicate",
        "a transfer's id spelled otherwise, with no price",
        with_records(transfer("G1", price=None), transfer("g1", price=None)),
        "F20220315-f903d8d3ea",
    ),
    case(
        "possible_duplicate",
        "the future that an exercise opened",
        with_records(
            *option("90"),
            Exercise(exercise_id="E1", date=LDT, account="A", contract=CALL, quantity=4),
            trade("T3", 4, price="700"),
        ),
        "F20220315-2c5e9f4deb",
    ),
    case(
        "possible_duplicate",
        "a dividend that was passed on",
        with_action(dividend(method="subtract"), distribution("7.49885")),
        "F20220316-7ae65d1580",
    ),
    case("price_jump", "overnight", with_records(price("1168.50", on=EX)), "F20220316-128d67ea2f"),
    case(
        "price_jump", "across a split", with_action(split(), price(on=EX)), "F20220316-e2d61d2f1b"
    ),
    case(
        "price_jump",
        "from a price with no decimal form",
        with_action(action("subdivision", resultant=3, source=1), price(on=EX)),
        "F20220316-7e3d306854",
    ),
    case(
        "reallocated",
        "by someone else's late trade",
        reallocated,
        "F20220316-15517bbebb",
        "F20220316-2e6c637d20",
    ),
    case(
        "size_conflict",
        "with no action",
        with_records(price(on=EX, size=101)),
        "F20220316-fe96a2a2ee",
    ),
    case(
        "size_conflict",
        "with an action",
        with_action(split(method="size"), price("389.50", f"{FUTURE} CA1", EX, size=201)),
        "F20220316-eaf38bfce3",
    ),
    case("statement_differs", "one contract fewer", statement_differs, "F20220315-33ef9310dd"),
    case("unbalanced", "a whole market", with_records(trade("T2", 3, seller=None)), "F-d9238cc589"),
    case("unbalanced", "a member's book, by rounding", unbalanced_by_rounding, "F-79f92bbb65"),
    case(
        "undistributed_dividend",
        "a CFD",
        with_action(dividend(), trade("T2", contract=CFD), close=779),
        "F20220316-b7bdb8d9c4",
    ),
    case(
        "unmatched_trade",
        "no seller",
        with_records(trade("T2", 3, seller=None)),
        "F20220315-fe651c8676",
    ),
    case(
        "unmatched_trade",
        "no buyer",
        with_records(trade("T2", 3, buyer=None)),
        "F20220315-f6f1021de9",
    ),
]

# Release 1.2.0 added these.
CASES += [
    case(
        "action_covers_nothing",
        "a mistyped underlying",
        action_on_an_unknown_underlying,
        "F20220316-9e000d2a58",
    ),
    case(
        "action_missing",
        "held past an early expiry",
        expiring_early_on(LDT),
        "F20220315-5463723f52",
    ),
    case(
        "dividend_differs",
        "far from the terms",
        with_a_cfd(paid_on_the_cfd("1"), actions=[ordinary_dividend("10")]),
        "F20220316-9e269f4594",
    ),
    case(
        "dividend_differs",
        "computed twice",
        with_a_cfd(actions=[ordinary_dividend("10"), ordinary_dividend("10.10", "Y")]),
        "F20220316-fee5de5d3d",
    ),
    case(
        "dividend_differs",
        "left on an earlier Ex-date",
        dividend_left_on_an_earlier_ex_date,
        "F20220316-7832574f96",
    ),
    case("early_expiry_expected", "tomorrow", expiring_early_on(EX), "F20220316-fc17b9a7ae"),
    case(
        "implausible_price",
        "a large computed dividend",
        with_a_cfd(actions=[ordinary_dividend("700")]),
        "F20220316-bc3ec9616f",
    ),
    case(
        "missing_rate",
        "the day before has none",
        with_a_cfd(rate("7.3", on=date(2022, 3, 14))),
        "F20220316-23a2c82097",
    ),
    case(
        "new_party",
        "a member",
        with_records(Membership(account="A", member="M2", clearing_member="C", start=LDT)),
        "F20220315-856269d237",
    ),
    case(
        "new_party",
        "a clearing member",
        with_records(Membership(account="A", member="M", clearing_member="C2", start=LDT)),
        "F20220315-cc2767d6c8",
    ),
    case(
        "unadjusted_transfer_price",
        "across a split",
        with_action(split(), transfer(on=EX)),
        "F20220316-23e78e4b0c",
    ),
    case(
        "unusual_cash",
        "over the limit",
        with_records(Cash(cash_id="C1", date=LDT, account="A", amount="-2000000.00", type="fee")),
        "F20220315-f109def178",
    ),
    case(
        "unusual_distribution",
        "on a plain future",
        with_records(price(on=EX), distribution("1.50")),
        "F20220316-e336ec67c6",
    ),
    case(
        "unusual_distribution",
        "paid to nobody",
        with_records(price(on=EX), paid_on_the_cfd("1.50")),
        "F20220316-2b943a4d49",
    ),
    case(
        "unusual_distribution",
        "a little off the terms",
        with_a_cfd(paid_on_the_cfd("6"), actions=[ordinary_dividend("10")]),
        "F20220316-92f306c75b",
    ),
    case(
        "unusual_distribution",
        "beside an Ex-date",
        with_a_cfd(paid_on_the_cfd("10"), actions=[ordinary_dividend("10", ex_date="2022-03-17")]),
        "F20220316-dce2501a97",
    ),
    case(
        "unusual_distribution",
        "two computed dividends",
        with_a_cfd(actions=[ordinary_dividend("10"), ordinary_dividend("3", "Y")]),
        "F20220316-357023d7d6",
    ),
    case(
        "unusual_distribution",
        "computed after a split",
        with_a_cfd(actions=[split(), ordinary_dividend("10", "Y")]),
        "F20220316-3f3e6b500a",
    ),
    case(
        "unusual_distribution",
        "funding that changes its sign",
        with_a_cfd(paid_on_the_cfd("-0.15", "funding", on=LDT), paid_on_the_cfd("0.15", "funding")),
        "F20220316-624122bf88",
    ),
    case(
        "unusual_distribution",
        "funding in cents",
        with_a_cfd(paid_on_the_cfd("-15.58", "funding")),
        "F20220316-b4768b2eac",
    ),
    case(
        "unusual_distribution",
        "funding under another type",
        with_a_cfd(rate("7.3"), paid_on_the_cfd("-0.15", "interest")),
        "F20220316-690d0c9b85",
    ),
    case(
        "unusual_distribution",
        "a rate as a fraction",
        with_a_cfd(rate("0.073")),
        "F20220316-80d0c573c2",
    ),
    case(
        "unusual_exercise",
        "out of the money",
        with_records(
            *option("1.50", FAR_CALL),
            Exercise(exercise_id="E1", date=LDT, account="A", contract=FAR_CALL, quantity=4),
        ),
        "F20220315-c8d391671f",
    ),
    case(
        "unusual_option_price",
        "in cents",
        with_records(trade("T2", 4, FAR_CALL, price="150"), price("1.50", FAR_CALL)),
        "F20220315-e9ef9973f5",
    ),
]


@pytest.mark.parametrize(("code", "scenario", "released_ids"), CASES)
def test_a_finding_keeps_its_released_id(folder, code, scenario, released_ids):
    with Ledger.open(LEDGER_FILE) as ledger:
        findings = scenario(ledger)
    assert sorted(finding.id for finding in findings if finding.code == code) == released_ids


def test_every_finding_code_has_a_pinned_id():
    codes = get_args(get_type_hints(Finding)["code"])
    cases = (parameters.values for parameters in CASES)
    assert {code for code, _, released_ids in cases if released_ids} == set(codes)
