"""A large write keeps little in memory, and still gives what it would if it were taken whole.

The limits are made tiny here, so that a few records cross them many times.
"""

import tempfile
from decimal import Decimal

import pytest
from exdate import (
    Abandonment,
    Balance,
    Exercise,
    Ledger,
    StorageError,
    Transfer,
    events,
)
from exdate.ledger.commit import derivation, leg_sorter, limits, unit_of_work
from exdate.ledger.recording import record
from exdate.results import Tally

from tests.book import (
    EX,
    EXPIRY,
    FUTURE,
    LDT,
    MONDAY,
    THURSDAY,
    call,
    held,
    price,
    ratio,
    refused,
    run,
    trade,
    warning_codes,
    warns,
)

SHARES = ["AGL", "AGLX", "M&M", "MM", "ZZZ"]
# "A10" comes after "A1", but the names of its streams come before.
BUYERS_AND_SELLERS = [("A1", "A10"), ("A2", "B"), ("B1", "A10")]


@pytest.fixture
def make_limits_tiny(monkeypatch):
    def make_limits_tiny():
        monkeypatch.setattr(record, "BATCH", 2)
        monkeypatch.setattr(unit_of_work, "_MOST_POSITIONS_KEPT", 1)
        monkeypatch.setattr(limits, "_ACCOUNTS_IN_A_BATCH", 1)
        monkeypatch.setattr(derivation, "_UNDERLYINGS_EXPIRING_TOGETHER", 1)
        monkeypatch.setattr(leg_sorter, "_LEGS_IN_A_RUN", 5)
        monkeypatch.setattr(leg_sorter, "_LEGS_IN_A_PAGE", 3)

    return make_limits_tiny


def other_trades(count=4):
    return [trade(1, "15JUN22 ZZZ PHY", buyer=f"X{n}", seller="Y") for n in range(count)]


def transfer(quantity, on=LDT, **terms):
    names = {"transfer_id": "F1", "from_account": "A", "to_account": "C"}
    return Transfer(date=on, contract=FUTURE, quantity=quantity, **names, **terms)


def balance(contract=FUTURE):
    return Balance(date=LDT, account="A", contract=contract, quantity=5)


# Importing

TRADES = """\
trade_date,contract,quantity,price,trade_id,account,side
2022-03-15,15JUN22 AGL PHY,5,779,T1,ALPHA,buy
2022-03-15,15JUN22 AGL PHY 700C,3,80,T2,ALPHA,buy
2022-03-15,15JUN22 AGL PHY,7,779,T3,Alpha,buy
2022-03-15,15JUN22 AGL PHY,5,779,T1,BETA,sell
2022-03-15,15JUN22 AGL PHY 700C,3,80,T2,ALPHA,buy
2022-03-16,15JUN22 AGL PHY,2,0,T4,GAMMA,buy
2022-03-14,15JUN22 AGL PHY,1,779,T5,ALPHA,buy
2022-03-14,15JUN22 AGL PHY,1,779,T5,ALPHA,sell
"""


def test_an_import_in_batches_gives_the_same_positions_and_receipt(
    new_db, folder, make_limits_tiny
):
    def imported():
        with Ledger.open(new_db(), actor="ops") as ledger:
            ledger.record([trade(1, id="T0", buyer="ALPHA", seller="BETA")])
            run(ledger, ratio(2, 1))
            receipt = ledger.import_files("trades.csv")
            assert ledger.import_files("trades.csv").commit is None
            assert ledger.verify().ok is True
            assert ledger.replay(EX).differences == ()
            return receipt, ledger.positions()

    (folder / "trades.csv").write_text(TRADES)
    receipt, positions = imported()
    assert receipt.tallies == (Tally("trade", recorded=5),)
    assert {"row_repeated", "zero_price"} < set(warning_codes(receipt))
    assert warns(receipt, "Alpha", "ALPHA")
    assert receipt.restated
    make_limits_tiny()
    assert imported() == (receipt, positions)


def test_a_refusal_in_the_last_batch_leaves_nothing_of_the_first(ledger, make_limits_tiny):
    make_limits_tiny()
    with refused("record 6", "T1", "other details", ledger=ledger):
        ledger.record([trade(5, id="T1"), *other_trades(), trade(6, id="T1")])


@pytest.mark.parametrize(
    ("entry", "words"),
    [
        (transfer(6), "which holds 5"),
        (transfer(6, gives_up="T1"), "that trade is for 5"),
        (Exercise(exercise_id="E", date=LDT, account="A", contract=call(7), quantity=1), "holds 0"),
        (balance(call(700)), "would count twice"),
    ],
    ids=["transfer", "give-up", "exercise", "balance"],
)
def test_an_entry_over_its_limit_is_named_by_its_place_in_an_early_batch(
    ledger, make_limits_tiny, entry, words
):
    ledger.record([trade(5, id="T1")])
    make_limits_tiny()
    with refused("record 3", words, ledger=ledger):
        ledger.record([*other_trades(2), entry, *other_trades()])


def test_an_early_batchs_trade_that_a_balance_includes_is_named(ledger, make_limits_tiny):
    ledger.record([balance()])
    make_limits_tiny()
    with refused("record 1", "T1", "would count twice", ledger=ledger):
        ledger.record([trade(1, call(700), on=MONDAY, id="T1"), *other_trades()])


def test_an_older_transfer_is_warned_of_only_if_its_position_moved(ledger, make_limits_tiny):
    ledger.record([trade(5), transfer(5, on=THURSDAY)])
    make_limits_tiny()
    sale = trade(2, buyer="B", seller="A")
    assert warns(ledger.record([sale, *other_trades()]), "after this change", "F1")
    elsewhere = [trade(1, call(700)), trade(1, buyer="B", seller="C"), *other_trades()]
    assert "exceeds_position" not in warning_codes(ledger.record(elsewhere))


def test_a_proposal_keeps_the_growing_batches_that_stored_digests_depend_on(
    ledger, make_limits_tiny
):
    make_limits_tiny()
    # A batch's events are sorted by account, so these come out reversed within each batch.
    trades = [trade(1, id=str(n), buyer=f"B{99 - n}", seller=f"S{n}") for n in range(1, 11)]
    proposal = ledger.record(trades, propose=True).proposal
    commit = ledger.approve(proposal, actor="second").commit
    (approved,) = ledger.feed(after=commit - 1)
    purchases = [x for x in approved.events if isinstance(x, events.Traded) and x.quantity > 0]
    assert [int(x.reference) for x in purchases] == [2, 1, 4, 3, 8, 7, 6, 5, 10, 9]


# Expiring


@pytest.fixture
def expiring(ledger):
    """A market with options in and out of the money, an abandonment, and two unpriced futures."""
    futures = [f"15JUN22 {share} PHY" for share in SHARES]
    codes = [future + option for future in futures for option in ("", " 700C", " 900C", " 900P")]
    ledger.configure({"book": "market"})
    ledger.record(
        trade(quantity, code, buyer=buyer, seller=seller)
        for code in codes
        for quantity, (buyer, seller) in enumerate(BUYERS_AND_SELLERS, 3)
    )
    ledger.record([price(EXPIRY, 800, future) for future in futures[::2]])
    terms = {"date": EXPIRY, "account": "A1", "contract": call(700), "quantity": 2}
    ledger.record([Abandonment(abandonment_id="N1", **terms)])
    return ledger


@pytest.mark.parametrize("exercise", [True, False])
def test_an_expiry_that_is_sorted_in_files_has_the_same_events_and_receipt(
    expiring, make_limits_tiny, monkeypatch, exercise
):
    monkeypatch.setattr(derivation, "_EXPIRING_IN_A_BATCH", 7)
    whole = expiring.expire(EXPIRY, exercise=exercise, propose=True)
    assert ("missing_price" if exercise else "lapsed_in_the_money") in warning_codes(whole)
    make_limits_tiny()
    apart = expiring.approve(whole.proposal, actor="second")  # It compares the events, in order.
    assert (apart.contracts, apart.warnings) == (whole.contracts, whole.warnings)
    assert expiring.positions() == []
    assert expiring.replay(EXPIRY).differences == ()
    assert expiring.verify().ok is True


def test_an_expiry_is_restated_alike_a_few_underlyings_at_a_time(
    expiring, make_limits_tiny, monkeypatch
):
    monkeypatch.setattr(derivation, "_EXPIRING_IN_A_BATCH", 7)
    expiring.expire(EXPIRY)
    whole = expiring.expire(EXPIRY, exercise=True, propose=True)
    make_limits_tiny()
    apart = expiring.approve(whole.proposal, actor="second")
    assert apart.restated == whole.restated
    assert {row.price_after for row in apart.restated} >= {Decimal(800)}
    assert expiring.verify().ok is True


def test_an_expiry_that_cannot_use_the_temporary_folder_records_nothing(
    expiring, make_limits_tiny, monkeypatch, tmp_path
):
    before = held(expiring)
    make_limits_tiny()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "absent"))
    with pytest.raises(StorageError, match="temporary folder"):
        expiring.expire(EXPIRY)
    assert held(expiring) == before != {}
