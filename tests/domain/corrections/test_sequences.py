"""A source's instructions about one id, carried out on a trade and on a cash entry alike."""

import pytest
from exdate import Amend, Cancel, Cash
from exdate.domain.corrections.entry_sequence import decide
from exdate.domain.corrections.fact_sequence import carry_out
from exdate.domain.corrections.sequence import Instruction, RecordHistory
from exdate.domain.errors import Faults
from exdate.domain.facts.versioning import RecordKey, VersionedFact

from tests.book import LDT, refused, trade

CANCELLED = None


def instructions(rows, build, details_of):
    """Each row is such as "new 10", "amend 12" or "cancel"."""
    built = []
    for number, row in enumerate(rows.split(", "), 1):
        verb, _, figure = row.partition(" ")
        if verb == "cancel":
            built.append(Instruction(("row", number), [], Cancel("X", kind=build(1).kind)))
        else:
            record = build(int(figure))
            correction = Amend(record) if verb == "amend" else None
            built.append(Instruction(("row", number), details_of(record), correction))
    return built


def on_a_trade(versions, rows):
    def build(quantity):
        return trade(quantity, id="X")

    legs = [build(figure).legs() for figure in versions if figure is not CANCELLED]
    history = RecordHistory(legs[-1] if versions and versions[-1] else [], legs)
    faults = Faults()
    given = instructions(rows, build, lambda record: record.legs())
    decision = decide(RecordKey("trade", "X"), history, given, faults, amend=False)
    faults.refuse_if_any()
    last = [history.current, *decision.states][-1]
    return last[0].quantity if last else CANCELLED, decision.outcome


def on_cash(versions, rows):
    def build(amount):
        return Cash(cash_id="X", date=LDT, account="A", amount=amount, type="fee")

    fact = VersionedFact(RecordKey("cash", "X"))
    for figure in versions:
        if figure is CANCELLED:
            fact.cancel()
        else:
            fact.amend(build(figure))
    faults = Faults()
    given = instructions(rows, build, lambda record: [record])
    decision = carry_out(fact, given, faults, amend=False)
    faults.refuse_if_any()
    return fact.current.amount if fact.current else CANCELLED, decision.outcome


@pytest.fixture(params=[on_a_trade, on_cash])
def send(request):
    return request.param


def test_a_new_id_ends_at_its_last_instruction(send):
    assert send([], "new 10, amend 12, amend 15") == (15, "recorded")


def test_a_longer_file_is_taken_up_from_where_the_ledger_is(send):
    assert send([10, 12], "new 10, amend 12, amend 15") == (15, "amended")


def test_the_same_file_again_changes_nothing(send):
    assert send([10, 12, 15], "new 10, amend 12, amend 15") == (15, "unchanged")


def test_a_file_that_is_older_than_the_ledger_changes_nothing(send):
    assert send([10, 12, 15, 20], "new 10, amend 12, amend 15") == (20, "stays_amended")


def test_an_older_file_does_not_bring_a_cancelled_id_back(send):
    assert send([10, 12, CANCELLED], "new 10, amend 12") == (CANCELLED, "stays_cancelled")


def test_an_amendment_alone_may_go_back_to_earlier_details(send):
    assert send([10, 12], "amend 10") == (10, "amended")


def test_a_file_may_cancel_an_id_and_book_it_again(send):
    assert send([10], "cancel, new 12") == (12, "amended")


def test_booking_it_again_unchanged_suggests_rows_in_the_wrong_order(send):
    with refused("row 2", "in the order in which they happened"):
        send([10], "cancel, new 10")


def test_an_unknown_id_cannot_be_cancelled(send):
    with refused("row 1", "there is no"):
        send([], "cancel")
