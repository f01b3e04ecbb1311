"""Give-ups, porting, an expiry that moves, and the size method."""

from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest
from exdate import Exercise, Price, Transfer

from tests.book import (
    EX,
    FRIDAY,
    FUTURE,
    LDT,
    MONDAY,
    THURSDAY,
    action,
    agl,
    call,
    held,
    holds,
    ratio,
    refused,
    run,
    trade,
    warns,
)

EUREX = {"method": "size", "rounding": {"price": "exact", "strike_factor": 8}}


def transfer(quantity, id="G1", on=LDT, **more):
    return Transfer(transfer_id=id, date=on, contract=FUTURE, quantity=quantity, **more)


def give_up(quantity, id="G1", on=LDT, trade_id="T1"):
    return transfer(quantity, id, on, from_account="X", to_account="A", gives_up=trade_id)


def sized(contract, size, price=1, on=LDT):
    return Price(date=on, contract=contract, price=Decimal(price), size=size and Decimal(size))


def test_a_give_up_is_limited_by_its_trade_and_not_by_the_position(ledger):
    ledger.record(
        [trade(10, buyer="X", seller=None, id="T1"), trade(10, buyer=None, seller="X", id="T2")]
    )
    for wrong in (give_up(11), give_up(-10), give_up(10, trade_id="T2"), give_up(1, on=MONDAY)):
        with refused("record 1", "gives up", ledger=ledger):
            ledger.record([wrong])
    given_up = ledger.record(
        [replace(give_up(6), price=779), replace(give_up(4, "G2"), price=77900)]
    )
    assert [(w.code, "G2" in w) for w in given_up.warnings] == [("other_price", True)]
    assert held(ledger) == {"A": 10, "X": -10}
    with refused("11 in all", ledger=ledger):
        ledger.record([give_up(1, "G3")])
    assert warns(ledger.cancel("T1", reason="r"), "after this change", "G1")


def test_a_trade_is_not_given_up_across_an_adjustment(ledger):
    ledger.record([trade(10, buyer="X", id="T1"), give_up(5, on=EX)])
    assert warns(run(ledger, ratio(2, 1)), "G1", "adjusted")
    with refused("Date it before 2022-03-16", ledger=ledger):
        ledger.record([give_up(5, "G2", on=EX)])


def test_a_client_who_has_traded_is_ported_in_and_out(ledger):
    ledger.record([trade(3, on=MONDAY)])
    assert warns(ledger.record([transfer(10, to_account="A")]), "G1", "enters or leaves")
    with refused("holds 13", ledger=ledger):
        ledger.record([transfer(14, "G2", from_account="A")])
    ledger.record([transfer(12, "G2", from_account="A")])
    assert held(ledger) == {"A": 1, "B": -3}
    assert ledger.check() == []


def test_files_give_up_and_port(ledger, folder):
    ledger.record([trade(10, buyer="X", seller="X", id="T1")])
    head, row = "transfer_id,date,contract,quantity", f"2022-03-15,{FUTURE}"
    (folder / "a.csv").write_text(
        f"{head},from_account,to_account,gives_up\nG1,{row},10,X,A,T1\nG2,{row},2,,A,\n"
    )
    (folder / "b.csv").write_text(f"{head},from_account\nG3,{row},5,A\n")
    (folder / "c.csv").write_text(f"{head},from_account,Receiving Acct\nG4,{row},5,A,B\n")
    ledger.import_files("a.csv", "b.csv")
    with refused("Receiving Acct"):
        ledger.import_files("c.csv")
    assert held(ledger) == {"A": 7, "X": -10}


def test_an_exercise_and_its_assignments_share_an_id(ledger):
    def part(account, quantity, **other):
        return replace(
            Exercise(
                exercise_id="E1", date=LDT, account=account, contract=call(7), quantity=quantity
            ),
            **other,
        )

    ledger.record([trade(5, call(7)), trade(5, call(7), seller="C"), part("A", 4), part("B", -3)])
    ledger.record([part("C", -1)])
    for wrong in (part("A", 5), part("D", 1), part("D", -1, date=EX)):
        with refused("E1", "other details", ledger=ledger):
            ledger.record([wrong])
    ledger.record([part("B", -2)], amend=True)
    assert held(ledger) == {"A": 4, "B": -2, "C": -1}
    ledger.cancel("E1", reason="r")
    assert held(ledger) == {}


def test_an_expiry_moves_and_the_others_stay(ledger):
    old, new, other, day = (
        "15DEC23 AGL CSH",
        "14DEC23 AGL CSH",
        "21MAR24 AGL CSH",
        date(2023, 11, 1),
    )
    ledger.record(
        [*(trade(5, code, on=day) for code in (old, f"{old} 700C", other)), sized(old, 100, on=day)]
    )
    terms = {"ex_date": "2023-11-06", "expiry": "2023-12-15"}
    with refused("before ex_date"):
        action("expiry_change", new_expiry="2023-11-03", **terms)
    run(ledger, action("expiry_change", new_expiry="2023-12-14", **terms))
    assert warns(
        ledger.record([trade(1, old, on=day), trade(1, old, on="2023-11-07", buyer="C")]),
        old,
        "closed",
    )
    assert holds(ledger) == {new: 6, f"{new} 700C": 5, other: 5}
    assert ledger.end_of_day("2023-11-06", contract=new)[0].size == 100
    ledger.expire("2023-12-14")
    assert holds(ledger) == {other: 5}
    assert ledger.replay("2023-11-06").ok is True
    assert ledger.replay("2023-12-14").ok is True


@pytest.mark.parametrize(
    ("terms", "close", "series"),
    [
        (  # Inditex, 2018
            {"cash_dividend": "0.165", "special_dividend": "0.21"},
            "25.15",
            [
                ("21C", "100", "20.82C CA1", "100.8476"),
                ("35C CA1", "100.5652", "34.71C CA2", "101.4176"),
            ],
        ),
        (  # KPN, 2017
            {"special_dividend": "0.017"},
            "2.955",
            [
                ("3.3C", "100", "3.28C CA1", "100.5786"),
                ("3.3C CA1", "109.0439", "3.28C CA2", "109.6749"),
            ],
        ),
    ],
)
def test_the_size_method_gives_eurexs_figures(ledger, terms, close, series):
    for old, size, _, _ in series:
        ledger.record([trade(7, f"{FUTURE} {old}"), sized(f"{FUTURE} {old}", size)])
    applied = run(ledger, action("special_dividend", **terms, **EUREX), close=Decimal(close))
    expected = {f"{FUTURE} {new}": Decimal(size) for _, _, new, size in series}
    assert holds(ledger) == dict.fromkeys(expected, 7)
    assert {t.new_contract: t.size_after for t in applied.totals} == expected
    assert {r.contract: r.size for r in ledger.end_of_day(THURSDAY)} == expected
    replay = ledger.replay(EX)
    assert replay.ok is True
    assert replay.adjustments[0].totals == applied.totals
    assert {share.rounding for share in ledger.allocation("X")} == {0}


def test_a_size_adjustment_has_no_variation_beyond_the_sizes_rounding(ledger):
    ledger.record(
        [trade(10, price=900), sized(FUTURE, 100, 900), sized(f"{FUTURE} CA1", None, 300, EX)]
    )
    run(ledger, ratio(3, 1, method="size"))
    run(
        ledger, action("capitalisation_issue", id="Y", ex_date=FRIDAY, new=1, held=3, method="size")
    )
    assert ledger.statement(EX, account="A").total.due == 0
    assert ledger.check(as_of=EX) == []
    assert {r.contract: r.size for r in ledger.end_of_day(FRIDAY) if r.quantity} == {
        f"{FUTURE} CA2": 400
    }
    assert ledger.replay(FRIDAY).adjustments[0].totals[0].size_before == 300


def test_the_size_method_does_not_land_on_another_shares_series(ledger):
    ledger.record([trade(1), sized(FUTURE, 100), trade(1, "15JUN22 BHG PHY CA1", buyer="Y")])
    ledger.announce(action("merger", into="BHG", resultant=2, source=1, method="size"))
    with refused("BHG PHY CA1", "held already", ledger=ledger):
        ledger.apply("X")


def test_a_held_contract_with_no_size_refuses_the_size_method_then_and_later(ledger):
    ledger.record([trade(1), sized(FUTURE, 100, on=EX)])
    ledger.announce(agl(method="size"))
    with refused(FUTURE, "has none", ledger=ledger):
        ledger.apply("111/2022", close=779)
    priced = ledger.record([sized(FUTURE, 100, 779)]).commit
    ledger.apply("111/2022", close=779)
    for write in (
        lambda: ledger.record([trade(1, call(700))]),
        lambda: ledger.undo(priced, reason="r"),
    ):
        with refused("111/2022", "impossible", ledger=ledger):
            write()
