"""NSE's methods, calendar and files."""

from datetime import date
from decimal import Decimal

import pytest
from exdate import Balance, Distribution, Ledger, Price, Transfer

from benchmarks import nse
from tests.book import action, held, holds, refused, run, trade, warns

LDT, EX = date(2025, 2, 6), date(2025, 2, 7)
FUTURE = "27FEB25 M&M PHY"
FEW = ("GAIL", "HEROMOTOCO", "NATIONALUM", "M&M", "BAJAJ-AUTO")
needs_files = pytest.mark.skipif(not nse.FOLDER.is_dir(), reason="NSE's files are not ours")


def price(day, amount, size=None, contract=FUTURE):
    return Price(date=day, contract=contract, price=Decimal(amount), size=size and Decimal(size))


def terms(kind, **more):
    return action(kind, **{"ex_date": EX, "underlying": "M&M"} | more)


@pytest.fixture
def india(ledger):
    ledger.configure("nse")
    return ledger


@pytest.mark.slow
@needs_files
def test_a_real_month_has_no_finding_and_agrees_with_the_model(tmp_path):
    with Ledger.open(tmp_path / "nse.db") as ledger:
        found = {day: list(ledger.check(as_of=day)) for day in nse.clear(ledger, FEW)}
    assert list(found.values()) == [[]] * 19


@pytest.mark.slow
@needs_files
def test_a_dividend_that_is_left_out_is_found(tmp_path):
    with Ledger.open(tmp_path / "nse.db") as ledger:
        next(day for day in nse.clear(ledger, FEW, left_out="GAIL") if day == EX)
        assert {f.underlying for f in ledger.check() if f.code == "open_interest_differs"} == {
            "GAIL"
        }


@pytest.mark.parametrize(
    ("event", "inputs", "size", "strike", "expected"),
    [
        (
            {"kind": "capitalisation_issue", "new": 1, "held": 3},
            {},
            275,
            1540,
            ("0.75", 367, "1155"),
        ),
        (
            {"kind": "capitalisation_issue", "new": 1, "held": 2},
            {},
            100,
            3500,
            ("2/3", 150, "2333.35"),
        ),
        (
            {"kind": "rights_issue", "new": 3, "held": 25, "price": 1800},
            {"close": "2516.80"},
            300,
            2500,
            ("0.969485", 309, "2423.7"),
        ),
    ],
)
def test_the_lot_method(india, event, inputs, size, strike, expected):
    option, unheld = f"{FUTURE} {strike}C", "27MAR25 M&M PHY"
    india.record([trade(2, code, LDT, price=2516) for code in (FUTURE, option)])
    india.record([price(LDT, 2516, size, code) for code in (FUTURE, option, unheld)])
    factor, new_size, new_strike = expected
    assert str(run(india, terms(**event), **inputs).strike_factor) == factor
    india.record([trade(1, unheld, EX)])
    assert holds(india) == {FUTURE: 2, f"{FUTURE} {new_strike}C": 2, unheld: 1}
    assert {x.size for x in india.end_of_day(EX) if x.quantity} == {new_size}
    assert india.replay(EX).ok


def test_a_lot_revision_splits_the_contract_and_moves_no_money(india):
    india.record([trade(4, FUTURE, LDT), price(LDT, 779, 500), price(EX, 779)])
    run(india, terms("lot_revision", resultant=2, source=1))
    (row,) = india.end_of_day(EX, account="A")
    assert row.quantity == 8
    assert row.size == 250
    assert row.variation == 0
    assert list(india.check()) == []


def test_a_dividend_is_subtracted_unless_it_is_implausible_or_the_terms_choose(india):
    india.record([trade(1, code, LDT, price=180) for code in (FUTURE, f"{FUTURE} 170P")])
    india.record([price(LDT, 180, 10), price(EX, 174), price(LDT, 2, 10, f"{FUTURE} 170P")])
    india.announce(terms("special_dividend", special_dividend=61, id="big"))
    with refused("over a third"):
        india.apply("big")
    chosen = india.announce(terms("capital_reduction", amount=1, method="quantity", id="own"))
    assert chosen.needs == ("close",)
    run(india, terms("special_dividend", special_dividend=5, cash_dividend="1.52"), close=None)
    assert holds(india) == {FUTURE: 1, f"{FUTURE} 163.5P": 1}
    assert india.statement(EX, account="A").total.due == Decimal("5.2")


def test_a_premium_is_paid_once_and_nothing_is_marked(india):
    option = {"contract": f"{FUTURE} 700C", "date": LDT}
    india.record(
        [trade(3, option["contract"], LDT, price=80), price(LDT, 90, 10, option["contract"])]
    )
    india.record([Balance(account="C", quantity=5, price=90, **option)])
    moved = {"quantity": 1, "from_account": "A", **option}
    india.record([Transfer(transfer_id="1", to_account="D", price=85, **moved)])
    india.record([Transfer(transfer_id="2", to_account="E", **moved)])
    dues = {x.account: x.due for x in india.statement(LDT) if x.due}
    assert dues == {"A": -1550, "B": 2400, "D": -850}
    assert sum(x.amount for x in india.explain(LDT, account="A")) == -1550
    assert not any(x.due for x in india.statement(EX))
    with refused("cannot change"):
        india.configure({"options": "variation"})


def test_a_saturdays_session_counts_for_closes_and_for_ldt(india):
    saturday, monday = date(2025, 2, 1), date(2025, 2, 3)
    with refused("declare-opening"):
        india.close_day(saturday)
    india.declare_opening(saturday)
    assert (
        india.announce(terms("subdivision", resultant=2, source=1, ex_date=monday)).action.ldt
        == saturday
    )
    india.close_day("2025-01-31")
    with refused(str(saturday)):
        india.close_day(monday)
    assert india.rebuild() == india.verify()


def test_an_expiry_moves_for_every_share_also_for_a_late_trade(india):
    other, move = "27FEB25 BAJAJ-AUTO PHY", {"expiry": "2025-02-27", "new_expiry": "2025-02-25"}
    india.record([trade(1, FUTURE, LDT), *(price(LDT, 779, 10, c) for c in (FUTURE, other))])
    india.announce(terms("expiry_change", underlying="*", **move))
    assert [f.code for f in india.check()] == ["action_not_applied"]
    india.apply("X")
    india.record([trade(2, other, LDT)])
    assert holds(india) == {"25FEB25 M&M PHY": 1, "25FEB25 BAJAJ-AUTO PHY": 2}
    india.record([price(EX, 780, contract=code) for code in holds(india)])
    assert india.statement(EX, account="A").total.due == 30
    assert list(india.check()) == []
    assert [len(its.totals) for its in india.replay(EX).adjustments] == [2] and india.replay(EX).ok
    march = terms(
        "expiry_change", underlying="*", id="Y", expiry="2025-03-27", new_expiry="2025-03-26"
    )
    assert not warns(india.announce(march), "revises")
    india.reverse("X", reason="the holiday was called off")
    assert held(india, other) == {"A": 2, "B": -2}


def test_a_series_with_a_price_is_listed_again(india):
    old = f"{FUTURE} 170P"
    india.record([trade(1, old, LDT)])
    run(india, terms("special_dividend", special_dividend=5), close=None)
    india.record([trade(1, old, EX)])
    assert "closed_series_held" in [f.code for f in india.check()]
    india.record([price(EX, 3, 10, old)])
    assert "closed_series_held" not in [f.code for f in india.check()]


def test_an_ampersand_stays_text_and_rand_is_foreign(india, folder):
    india.record([trade(1, FUTURE, LDT), price(LDT, 779, 10)])
    for name in ("p.xml", "p.fix"):
        india.position_report(LDT, output=name)
        assert not india.reconcile(name, as_of=LDT)
    (folder / "p.csv").write_text(f"date,contract,price\n{EX},{FUTURE},R 779")
    with refused("in rand, not INR", ledger=india):
        india.import_files("p.csv")


@pytest.mark.parametrize(
    ("second", "after"),
    [
        ({"kind": "capitalisation_issue", "new": 1, "held": 1}, 490),
        ({"kind": "lot_revision", "resultant": 2, "source": 1}, 980),
    ],
)
def test_a_dividend_is_paid_on_the_size_that_it_found(india, second, after):
    india.record([trade(3, FUTURE, LDT, price=1010), price(LDT, 1010, 500), price(EX, after)])
    run(india, terms("special_dividend", special_dividend=30, id="D"))
    run(india, terms(**second))
    assert india.statement(EX, account="A").total.due == 0
    assert sum(line.amount for line in india.explain(EX, account="A")) == 0
    india.record([Distribution(date=EX, contract=FUTURE, amount=30, type="dividend")])
    assert [f.code for f in india.check()] == ["possible_duplicate"]


@pytest.mark.parametrize(
    ("title", "strike", "layout"),
    [("", "3000", None), ("", "", {"price_unit": "whole"}), ("Prices in cents\n", "", None)],
)
def test_doubt_about_cents_is_not_worded_in_rand(india, folder, title, strike, layout):
    price_heading = "price" if title else "price (cents)"
    right = "call" if strike else "future"
    (folder / "t.csv").write_text(
        f"{title}trade_id,trade_date,contract,strike,right,quantity,{price_heading},buyer,seller\n"
        f"T1,{LDT},{FUTURE},{strike},{right},1,300000,A,B\n"
    )
    with refused("cents", "whole", ledger=india) as caught:
        india.import_files("t.csv", layout=layout)
    assert "rand" not in str(caught.value)


def test_lots_that_do_not_divide_draw_a_warning(india):
    india.record([trade(3, FUTURE, LDT), price(LDT, 779, 500)])
    assert warns(run(india, terms("lot_revision", resultant=1, source=2)), "do not divide")
