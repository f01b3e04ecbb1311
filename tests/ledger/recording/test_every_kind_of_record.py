"""One story of repeats, amendments, cancellations and undo, told of every kind of record."""

import random
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple, get_args

import pytest
from exdate import (
    Abandonment,
    Amend,
    Balance,
    Cancel,
    Cash,
    Distribution,
    ExdateError,
    Exercise,
    GivenAllocation,
    Ledger,
    Membership,
    Price,
    Rate,
    Trade,
    Transfer,
)
from exdate.ledger.recording.record import Record

from tests.book import EX, EXPIRY, FUTURE, LDT, MONDAY, call, held, ratio, refused, run, trade

OPTION = call(700, "SOL")
SOL = "15JUN22 SOL PHY"


def amounts(ledger, cause, account="A"):
    return sum(line.amount for line in ledger.explain(EX, account=account) if line.cause == cause)


def abandoned(ledger):
    """The options that expiry would not exercise."""
    (expired,) = [
        c for c in ledger.expire(EXPIRY, exercise=True, dry_run=True).contracts if c.contract == SOL
    ]
    return 100 - expired.long


class Kind(NamedTuple):
    build: Callable  # The record, with a figure.
    figure: Callable  # That figure, as the ledger's answers show it. 0 if it does not count.
    id: str | None = None  # If it can be cancelled.
    takes_amend: bool = True


KINDS = {
    Trade: Kind(
        lambda n: trade(n, buyer="C", seller="D", id="R"),
        lambda ledger: held(ledger, as_of=LDT).get("C", 0),
        "R",
    ),
    Balance: Kind(
        lambda n: Balance(date=MONDAY, account="C", contract=FUTURE, quantity=n),
        lambda ledger: held(ledger, as_of=LDT).get("C", 0),
    ),
    Transfer: Kind(
        lambda n: Transfer(
            transfer_id="R", date=LDT, contract=FUTURE, quantity=n, from_account="A", to_account="C"
        ),
        lambda ledger: held(ledger, as_of=LDT).get("C", 0),
        "R",
    ),
    Exercise: Kind(
        lambda n: Exercise(exercise_id="R", date=LDT, account="A", contract=OPTION, quantity=n),
        lambda ledger: held(ledger, SOL).get("A", 0),
        "R",
    ),
    Cash: Kind(
        lambda n: Cash(cash_id="R", date=EX, account="A", amount=n, type="fee"),
        lambda ledger: amounts(ledger, "cash"),
        "R",
    ),
    Abandonment: Kind(
        lambda n: Abandonment(
            abandonment_id="R", date=EXPIRY, account="A", contract=OPTION, quantity=n
        ),
        abandoned,
        "R",
    ),
    Distribution: Kind(
        lambda n: Distribution(date=EX, contract=FUTURE, amount=n, type="dividend"),
        lambda ledger: amounts(ledger, "distribution") / 100,
        f"{EX}:{FUTURE}:dividend",
        takes_amend=False,
    ),
    GivenAllocation: Kind(
        lambda n: GivenAllocation(
            action="X", account="A", contract=FUTURE, before=100, after=200 + n
        ),
        lambda ledger: held(ledger)["A"] - 200,
        takes_amend=False,
    ),
    Price: Kind(
        lambda n: Price(date=MONDAY, contract=FUTURE, price=n),
        lambda ledger: sum(line.price for line in ledger.prices(to=MONDAY)),
        takes_amend=False,
    ),
    Rate: Kind(
        lambda n: Rate(date=LDT, name="RODI", rate=n),
        lambda ledger: sum(line.rate for line in ledger.rates()),
        f"RODI:{LDT}",
        takes_amend=False,
    ),
    Membership: Kind(
        lambda n: Membership(account="A", member=str(n), clearing_member="CM"),
        lambda ledger: sum(int(line.member) for line in ledger.accounts()),
        takes_amend=False,
    ),
}


def kinds(wanted=lambda kind: True):
    chosen = [pytest.param(kind, id=cls.__name__) for cls, kind in KINDS.items() if wanted(kind)]
    return pytest.mark.parametrize("kind", chosen)


@pytest.fixture
def ledger(ledger):
    ledger.record([trade(100), trade(100, OPTION, price="100")])
    ledger.record(
        [
            Price(date=LDT, contract=FUTURE, price=779, size=1),
            Price(date=EXPIRY, contract=SOL, price=800),
        ]
    )
    run(ledger, ratio(2, 1))
    return ledger


def test_every_kind_of_record_is_here():
    assert set(KINDS) == set(get_args(Record)) - {Amend, Cancel}


@kinds()
def test_repeats_amendments_cancellations_and_undo(ledger, kind):
    def write(figure, **options):
        return ledger.record([kind.build(figure)], **options)

    def codes(receipt):
        return {warning.code for warning in receipt.warnings}

    recorded = write(5)
    assert kind.figure(ledger) == 5
    assert write(5).commit is None

    is_a_membership = recorded.tallies[0].kind == "account"
    remedy = "To move the account" if is_a_membership else "--amend"
    with refused(remedy, ledger=ledger):
        write(6)
    amended = write(6, amend=True)
    assert amended.tallies[0].amended == 1
    assert kind.figure(ledger) == 6

    old_file_again = write(5)
    assert old_file_again.commit is None
    assert "stays_amended" in codes(old_file_again)
    assert kind.figure(ledger) == 6

    if kind.id:
        cancelled = ledger.cancel(kind.id, reason="wrong")
        assert kind.figure(ledger) == 0
        assert ledger.cancel(kind.id, reason="wrong").commit is None
        ledger.undo(cancelled.commit, reason="it was right")
        assert kind.figure(ledger) == 6

    with refused("Undo that first", ledger=ledger):
        ledger.undo(recorded.commit, reason="wrong")
    assert [row.now for row in ledger.undo(amended.commit, reason="wrong").taken_back] == [
        "restored"
    ]
    assert kind.figure(ledger) == 5
    with refused(remedy):  # An undone version is not among those that it has had.
        write(6)
    assert [row.now for row in ledger.undo(recorded.commit, reason="wrong").taken_back] == [
        "removed"
    ]
    assert kind.figure(ledger) == 0

    write(7)
    assert kind.figure(ledger) == 7
    assert ledger.verify().ok


@kinds(lambda kind: kind.takes_amend)
def test_a_report_that_is_sent_again_after_a_later_one_does_nothing(ledger, kind):
    first = Amend(kind.build(50), report_id="R1")
    for record in (kind.build(5), first, Amend(kind.build(6), report_id="R2")):
        ledger.record([record])
    assert ledger.record([first]).commit is None
    assert kind.figure(ledger) == 6

    back = ledger.record([Amend(kind.build(50), report_id="R3")])
    assert "doubtful_correction" in {warning.code for warning in back.warnings}
    assert kind.figure(ledger) == 50


@kinds(lambda kind: kind.takes_amend and kind.id)
def test_a_cancelled_id_stays_cancelled(ledger, kind):
    ledger.record([kind.build(5)])
    ledger.cancel(kind.id, reason="wrong")
    assert ledger.record([kind.build(5)]).commit is None
    with refused("cannot be used again", ledger=ledger):
        ledger.record([kind.build(6)], amend=True)


@kinds(lambda kind: kind.id)
@pytest.mark.parametrize(
    "details",
    [{"contract": call(1)}, {"quantity": 99}, {"accounts": "ALPHA"}],
    ids=lambda d: next(iter(d)),
)
def test_a_cancellation_with_other_details_is_refused(ledger, kind, details):
    record = kind.build(5)
    ledger.record([record])
    with refused(ledger=ledger) as caught:
        ledger.record([Cancel(kind.id, kind=record.kind, **details)])
    assert caught.value.code == "id_reused"
    assert kind.figure(ledger) == 5


def test_a_cancellation_with_an_abandonments_own_details_is_carried_out(ledger):
    ledger.record([KINDS[Abandonment].build(5)])
    ledger.record([Cancel("R", kind="abandonment", contract=OPTION, quantity=5, accounts="A")])
    assert abandoned(ledger) == 0


def test_one_account_may_be_given_as_text():
    assert Cancel("T1", accounts="ALPHA").accounts == ("ALPHA",)


@pytest.mark.parametrize("again", [5, 6])
def test_a_cancelled_distribution_can_be_recorded_again(ledger, again):
    kind = KINDS[Distribution]
    ledger.record([kind.build(5)])
    cancelled = ledger.cancel(f"{EX}:15jun22  agl phy:Dividend", reason="wrong day")
    assert (cancelled.kind, cancelled.id) == ("distribution", kind.id)
    assert ledger.record([kind.build(again)]).tallies[0].recorded == 1
    assert kind.figure(ledger) == again


def cash_file(folder, name, *rows):
    lines = [f"C1,{EX},A,{amount},fee,{status}" for amount, status in rows]
    (path := folder / name).write_text(
        "\n".join(["cash_id,date,account,amount,type,status", *lines, ""])
    )
    return path


def test_a_later_file_amends_cash_back_and_the_same_file_does_not(ledger, tmp_path):
    ledger.import_files(cash_file(tmp_path, "1.csv", (-50, "new")))
    too_much = cash_file(tmp_path, "2.csv", (-5000, "amend"))
    ledger.import_files(too_much)
    ledger.import_files(cash_file(tmp_path, "3.csv", (-50, "amend")))
    assert amounts(ledger, "cash") == -50
    assert ledger.import_files(too_much).commit is None
    assert amounts(ledger, "cash") == -50


def test_the_close_pays_the_latest_amendment_of_cash(db):
    def fee(amount):
        return Cash(cash_id="C1", date=EX, account="A", amount=amount, type="fee")

    first = Amend(fee(-5000), report_id="R1")
    with Ledger.open(db) as ledger:
        for record in (fee(-50), first, Amend(fee(-60), report_id="R2"), first):
            ledger.record([record])
        assert ledger.close_day(EX).payable == Decimal(-60)


def instructions(rng):
    """Some rows about one id. Each is a verb, a figure, the id that it names and its own."""
    rows = []
    for _ in range(rng.choice([1, 1, 2, 3])):
        verb = rng.choice(["new", "amend", "amend", "cancel"])
        source = rng.choice(
            [{}, {"report_id": rng.choice("PQS")}, {"origin": f"file {rng.randrange(3)}"}]
        )
        named = rng.choice("RRRRP") if verb != "new" else "R"
        rows.append((verb, rng.randrange(1, 4), named, source))
    return rows


@pytest.mark.parametrize("seed", range(8))
def test_cash_ends_as_a_trade_does_whatever_is_sent(seed):
    def as_trade(figure, id):
        return trade(1, id=id, price=figure)

    def as_cash(figure, id):
        return Cash(cash_id=id, date=LDT, account="A", amount=figure, type="fee")

    def send(ledger, build, rows, amend):
        records = [
            build(figure, id)
            if verb == "new"
            else Amend(build(figure, id), **source)
            if verb == "amend"
            else Cancel(id, kind=build(1, id).kind, **source)
            for verb, figure, id, source in rows
        ]
        try:
            return ledger.record(records, amend=amend).commit or "repeat"
        except ExdateError:
            return "refused"

    rng = random.Random(seed)
    for _ in range(3):
        with Ledger.open(":memory:") as trades, Ledger.open(":memory:") as cash:
            sent = []
            for _ in range(12):
                sent.append(rng.choice(sent) if sent and rng.random() < 0.3 else instructions(rng))
                amend = rng.random() < 0.1
                of_trades = send(trades, as_trade, sent[-1], amend)
                of_cash = send(cash, as_cash, sent[-1], amend)
                prices = {
                    x.reference: x.price
                    for x in trades.journal(account="A", cause="traded")
                    if not x.undone_by
                }
                fees = {id: fact.amount for id in "RP" for fact in cash.find_facts(id)}
                assert (of_cash == "refused") == (of_trades == "refused"), sent
                assert fees == prices, sent
