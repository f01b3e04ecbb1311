"""`record(batch=True)`: calls that wait together share a commit, and each gets its own answer."""

import os
import random
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime
from decimal import Decimal
from functools import partial

import pytest
import sqlalchemy as sa
from exdate import (
    Cancel,
    Cash,
    ExdateError,
    Ledger,
    Membership,
    Price,
    StorageError,
    Transfer,
    results,
)
from exdate.ledger.recording import call_queue, shared_commit
from exdate.results import Repeat, Tally

from tests.book import (
    EX,
    FUTURE,
    LDT,
    MONDAY,
    THURSDAY,
    call,
    held,
    holds,
    price,
    ratio,
    refused,
    run,
    trade,
    warning_codes,
)
from tests.ledger.recording.batched import lock_held, outcomes_of, together, wait_for, waiting_calls


@pytest.fixture
def ledger(ledger):
    ledger.record([trade(10, id="OLD", on=MONDAY)])
    return ledger


def commits_of(outcomes):
    return [
        outcome.code if isinstance(outcome, ExdateError) else outcome.commit for outcome in outcomes
    ]


def fee(id, account="A"):
    return Cash(cash_id=id, date=LDT, account=account, amount=Decimal(-5), type="fee")


def transfer(id, quantity, giver="A", taker="C"):
    return Transfer(
        transfer_id=id,
        date=LDT,
        contract=FUTURE,
        quantity=quantity,
        from_account=giver,
        to_account=taker,
    )


# Sharing a commit


def test_calls_that_wait_together_share_one_commit_and_have_their_own_tallies(ledger):
    receipts = together(
        ledger, [trade(1)], [trade(2), trade(3, call(700))], [trade(4), fee("F"), price(LDT)]
    )
    assert commits_of(receipts) == [2, 2, 2]
    assert [receipt.tallies for receipt in receipts] == [
        (Tally("trade", recorded=1),),
        (Tally("trade", recorded=2),),
        (Tally("cash", recorded=1), Tally("price", recorded=1), Tally("trade", recorded=1)),
    ]
    assert holds(ledger) == {FUTURE: 17, call(700): 3}
    assert [commit.command for commit in ledger.feed(after=1)] == ["record --batch"]
    assert ledger.verify().ok


def test_a_lone_call_is_an_ordinary_write(ledger):
    with Ledger.open(":memory:", actor="ops") as other:
        other.record([trade(10, id="OLD", on=MONDAY)])
        records = [trade(1, buyer="B")]
        assert ledger.record(records, batch=True) == other.record(records)
    assert [commit.command for commit in ledger.feed(after=1)] == ["record"]


def test_a_batched_call_creates_a_ledger_and_a_refused_one_leaves_no_file(folder):
    with Ledger.open("book.db") as ledger:
        with refused("record 1"):
            ledger.record([transfer("X", 1)], batch=True)
        assert os.listdir(folder) == []
        assert ledger.record(iter([trade(1)]), batch=True).commit == 1


def test_a_call_that_changes_nothing_has_no_commit_though_the_others_do(ledger):
    again, new, empty = together(ledger, [trade(10, id="OLD", on=MONDAY)], [trade(1)], [])
    assert (again.commit, again.changed) == (None, False)
    assert again.tallies == (Tally("trade", unchanged=1),)
    assert (new.commit, new.changed) == (2, True)
    assert (empty.commit, empty.changed, empty.tallies) == (None, False, ())


def test_only_calls_with_the_same_actor_and_reason_share_a_commit(ledger):
    options = [{}, {"actor": "other"}, {"reason": "why"}, {"actor": "ops"}, {"actor": "other"}]
    receipts = together(ledger, *(([trade(1)], how) for how in options))
    assert commits_of(receipts) == [2, 3, 4, 2, 3]
    assert [(commit.actor, commit.reason) for commit in ledger.feed(after=1)] == [
        ("ops", None),
        ("other", None),
        ("ops", "why"),
    ]


def test_a_correction_gets_a_commit_to_itself(ledger):
    amended = ([trade(11, id="OLD", on=MONDAY)], {"amend": True})
    receipts = together(ledger, [trade(1)], amended, [trade(1)], [Cancel(id="OLD")], [trade(1)])
    assert commits_of(receipts) == [2, 3, 2, 4, 2]
    assert [commit.reason for commit in ledger.feed(after=1)] == [None, "amended", "corrected"]


def test_a_shared_commit_has_a_limit_on_its_records(ledger, monkeypatch):
    monkeypatch.setattr(call_queue, "MOST_RECORDS_SHARED", 3)
    monkeypatch.setattr(shared_commit, "MOST_RECORDS_SHARED", 3)
    sizes = [2, 2, 4, 1, 1]
    receipts = together(ledger, *([trade(1) for _ in range(size)] for size in sizes))
    assert commits_of(receipts) == [2, 3, 4, 2, 3]


def test_undo_takes_back_the_whole_of_a_shared_commit(ledger):
    first, _ = together(ledger, [trade(1, id="T1")], [trade(2, id="T2")])
    undoing = ledger.undo(first.commit, reason="wrong feed")
    assert [taken.name for taken in undoing.taken_back] == ["T1", "T2"]
    assert holds(ledger) == {FUTURE: 10}


# Two calls about one record


def test_the_same_trade_from_two_calls_is_recorded_once(ledger):
    first, second, other = together(ledger, [trade(1, id="T")], [trade(1, id="T")], [trade(2)])
    assert commits_of([first, second, other]) == [2, None, 2]
    assert second.tallies == (Tally("trade", unchanged=1),)
    assert holds(ledger) == {FUTURE: 13}


def test_of_two_calls_that_disagree_about_a_record_the_first_is_taken(ledger):
    outcomes = together(
        ledger, [trade(1, id="T")], [trade(2, id="T")], [price(LDT, 779)], [price(LDT, 780)]
    )
    assert commits_of(outcomes) == [2, "id_reused", 2, "fact_differs"]
    assert holds(ledger) == {FUTURE: 11}


def test_two_times_on_one_day_are_the_same_price(ledger):
    morning, noon = (datetime(2022, 3, 15, hour, tzinfo=UTC) for hour in (8, 12))
    outcomes = together(ledger, [price(morning, 779)], [price(noon, 780)])
    assert commits_of(outcomes) == [2, "fact_differs"]


def test_each_side_of_a_trade_may_come_from_its_own_call(ledger):
    sides = [trade(5, id="T", seller=None)], [trade(5, id="T", buyer=None)]
    assert commits_of(together(ledger, *sides)) == [2, 3]
    assert held(ledger) == {"A": 15, "B": -15}


# Refusals


@pytest.mark.parametrize(
    ("bad", "code"),
    [
        ([trade(1), trade(11, id="OLD")], "id_reused"),
        ([transfer("X", 1, giver="D")], "exceeds_position"),
        ([trade(1), "a trade"], "invalid_argument"),
        ([trade(1, on=datetime(2022, 6, 15, 23, tzinfo=UTC))], "after_expiry"),
    ],
)
@pytest.mark.parametrize("place", [0, 2])
def test_a_refused_call_gets_its_usual_refusal_and_fails_no_other(ledger, bad, code, place):
    calls = [[trade(1, id=f"GOOD{number}")] for number in range(3)]
    calls.insert(place, bad)
    outcomes = together(ledger, *calls)
    refusal = outcomes.pop(place)
    with refused() as alone:
        ledger.record(bad)
    assert (refusal.code, str(refusal), refusal.faults) == (
        code,
        str(alone.value),
        alone.value.faults,
    )
    assert commits_of(outcomes) == [2, 2, 2]
    assert holds(ledger) == {FUTURE: 13}


def test_of_two_transfers_that_do_not_both_fit_only_the_later_is_refused(ledger):
    outcomes = together(ledger, [transfer("X", 6)], [transfer("Y", 6)], [trade(1, call(700))])
    assert commits_of(outcomes) == [2, "exceeds_position", 2]
    assert held(ledger) == {"A": 4, "B": -10, "C": 6}


def test_two_transfers_that_are_each_refused_alone_do_not_pass_together(ledger):
    there, back = transfer("X", 5, "C", "D"), transfer("Y", 5, "D", "C")
    assert commits_of(together(ledger, [there], [back])) == 2 * ["exceeds_position"]


def test_two_calls_cannot_each_transfer_what_the_other_buys(ledger):
    one = [trade(5, buyer="C"), transfer("X", 5, "D", "E")]
    other = [trade(5, buyer="D"), transfer("Y", 5, "C", "F")]
    assert commits_of(together(ledger, one, other)) == 2 * ["exceeds_position"]


def test_transfers_of_different_positions_share_a_commit_with_the_trades_that_they_move(ledger):
    calls = [trade(5, buyer="D")], [transfer("X", 5, "D", "E")], [transfer("Y", 5)]
    assert commits_of(together(ledger, *calls)) == [2, 2, 2]


def test_a_call_is_not_accepted_on_the_strength_of_one_that_is_refused(ledger):
    outcomes = together(ledger, [trade(50), trade(11, id="OLD")], [transfer("X", 60)])
    assert commits_of(outcomes) == ["id_reused", "exceeds_position"]


def test_batching_is_no_way_around_an_approval(ledger):
    ledger.configure({"approval": ["record"]})
    assert commits_of(together(ledger, *([trade(1)] for _ in range(3)))) == 3 * [
        "approval_required"
    ]


def test_an_error_in_a_callers_iterator_reaches_only_that_caller(ledger):
    def failing():
        yield trade(1)
        raise KeyError("mine")

    with lock_held(ledger), pytest.raises(KeyError, match="mine"):
        ledger.record(failing(), batch=True)
    assert waiting_calls(ledger) == 0


@pytest.mark.parametrize("option", ["dry_run", "propose"])
def test_a_dry_run_or_a_proposal_cannot_be_batched(ledger, option):
    with refused("batch cannot be used", ledger=ledger) as caught:
        ledger.record([trade(1)], batch=True, **{option: True})
    assert caught.value.code == "invalid_argument"


def test_a_write_that_must_match_a_preview_cannot_be_batched(ledger):
    with refused("batch cannot be used", ledger=ledger):
        ledger.expecting_preview(results.PreviewedEffect()).record([trade(1)], batch=True)


def test_a_ledger_that_joins_the_hosts_transactions_refuses_to_batch(ledger, engine):
    with engine.connect() as connection, refused("commits by itself", ledger=ledger):
        Ledger.open(connection).record([trade(1)], batch=True)
    with refused("commits by itself"):
        Ledger.open(sa.create_engine("sqlite://")).record([trade(1)], batch=True)


def test_calls_share_a_commit_on_the_hosts_engine(ledger, engine):
    assert commits_of(together(Ledger.open(engine), [trade(1)], [trade(2)])) == [2, 2]


# Warnings, and what cannot be traced to one call


def test_each_call_is_warned_only_of_its_own_records(ledger):
    ledger.record([price(LDT)])
    ledger.cancel("OLD", reason="wrong")
    receipts = together(
        ledger,
        [trade(1, id="PLAIN")],
        [trade(1, id="SELF1", buyer="B")],
        [trade(1, id="SELF2", buyer="B")],
        [trade(1, id="DEAR", price="1500")],
        [trade(1, id="MIXED"), trade(10, id="OLD", on=MONDAY)],
        [fee("FEE", account="NOBODY")],
    )
    assert commits_of(receipts) == 6 * [4]
    assert list(map(warning_codes, receipts)) == [
        [],
        ["self_trade"],
        ["self_trade"],
        ["off_market_price"],
        ["stays_cancelled"],
        ["input_not_used"],
    ]
    ids = ["PLAIN", "SELF1", "SELF2", "DEAR", "OLD", "FEE"]
    named = [[id for id in ids if id in "".join(receipt.warnings)] for receipt in receipts]
    assert named == [[], ["SELF1"], ["SELF2"], ["DEAR"], ["OLD"], ["FEE"]]


def test_a_later_days_trade_does_not_hide_the_warning_of_an_earlier_one(ledger):
    ledger.record([trade(1, call(700), on=MONDAY)])
    run(ledger, ratio(2, 1, id="SPLIT"))
    run(ledger, ratio(1, 2, id="BACK", ex_date=THURSDAY))
    while_closed, listed_again = together(
        ledger, [trade(1, call(700), EX)], [trade(1, call(700), THURSDAY)]
    )
    assert warning_codes(while_closed) == ["closed_series_traded"]
    assert warning_codes(listed_again) == []


def test_a_call_that_restates_an_adjustment_gets_a_commit_to_itself(ledger):
    run(ledger, ratio(2, 1))
    calls = [[trade(1, on=EX, buyer="C", seller="D")] for _ in range(3)]
    *others, late = together(ledger, *calls, [trade(5, on=LDT)])
    assert {(row.account, row.quantity_after) for row in late.restated} == {("A", 30), ("B", -30)}
    assert [receipt.restated for receipt in others] == [(), (), ()]
    assert late.commit not in commits_of(others)


def test_money_that_moves_on_a_closed_day_is_shown_only_to_the_call_that_moved_it(ledger):
    ledger.record([price(MONDAY, 780)])
    ledger.close_day(MONDAY)
    reason = {"reason": "gateway"}
    late, todays = together(
        ledger, ([trade(1, on=MONDAY, buyer="C", seller="D")], reason), ([trade(1)], reason)
    )
    assert {(move.account, move.amount) for move in late.money_moved} == {("C", 100), ("D", -100)}
    assert (todays.money_moved, todays.warnings) == ((), ())


def test_a_trade_on_a_closed_day_still_needs_its_reason(ledger):
    ledger.record([price(MONDAY, 780)])
    ledger.close_day(MONDAY)
    outcomes = together(ledger, [trade(1, on=MONDAY)], [trade(1)])
    assert commits_of(outcomes) == ["reason_required", 4]


def test_a_new_account_that_looks_like_another_is_told_to_its_own_call(ledger):
    plain, lookalike = together(ledger, [trade(1)], [trade(1, buyer="a")])
    assert (warning_codes(plain), warning_codes(lookalike)) == ([], ["similar_account"])


# Request ids


def test_a_request_id_belongs_to_its_call_and_does_not_prevent_sharing(ledger):
    calls = [([trade(1, id="T1")], {"request_id": "1"})]
    calls += [([trade(1, id="T2", buyer="B"), fee("F")], {"request_id": "2"})]
    firsts = together(ledger, *calls, [trade(1)])[:2]
    assert commits_of(firsts) == [2, 2]
    ledger.undo(2, reason="a late retry must not bring them back")
    batched = together(ledger, *calls)
    plain = [ledger.record(records, **how) for records, how in calls]
    for first, repeat in zip(2 * firsts, batched + plain, strict=True):
        assert isinstance(repeat, Repeat)
        assert (repeat.commit, repeat.to_dict()) == (2, first.to_dict())
    assert holds(ledger) == {FUTURE: 10}


def test_one_request_id_in_two_waiting_calls_is_a_repeat_or_is_refused(ledger):
    the_same = ([trade(1, id="T1")], {"request_id": "1"})
    another = ([trade(1, id="T2")], {"request_id": "1"})
    outcomes = together(ledger, the_same, the_same, another, [trade(1)])
    assert commits_of(outcomes) == [2, 2, "request_id_reused", 2]
    assert isinstance(outcomes[1], Repeat)
    assert holds(ledger) == {FUTURE: 12}


def test_ids_that_another_gateway_has_used_do_not_prevent_sharing(ledger):
    for gateway, commit in (("east", 2), ("west", 3)):
        calls = [([trade(1)], {"request_id": id, "actor": gateway}) for id in "123"]
        assert commits_of(together(ledger, *calls)) == 3 * [commit]
    assert ledger.verify().ok


# Waiting


def test_a_full_queue_answers_busy_at_once(ledger, monkeypatch):
    monkeypatch.setattr(call_queue, "MOST_CALLS_WAITING", 2)
    with ThreadPoolExecutor(3) as threads:
        with lock_held(ledger):
            accepted = []
            for number in (1, 2, 3):  # The first leads, and so has left the queue.
                accepted.append(threads.submit(ledger.record, [trade(1)], batch=True))
                wait_for(lambda number=number: waiting_calls(ledger) == number)
                wait_for(lambda: ledger._call_queues.of_this_process()._taken)
            with pytest.raises(StorageError, match="2 calls are waiting") as caught:
                ledger.record([trade(100)], batch=True)
        assert caught.value.code == "busy"
        assert [future.result().commit for future in accepted] == [2, 2, 2]
    assert holds(ledger) == {FUTURE: 13}


def test_a_call_whose_time_is_up_is_busy_and_is_never_recorded_afterwards(ledger, db):
    with Ledger.open(db, timeout=1) as hurried, ThreadPoolExecutor(4) as threads:
        with lock_held(ledger):
            futures = [threads.submit(hurried.record, [trade(1)], batch=True) for _ in range(4)]
            assert commits_of(future.exception(20) for future in futures) == 4 * ["busy"]
        assert hurried.record([trade(100)], batch=True).commit == 2
    assert holds(ledger) == {FUTURE: 110}


@pytest.mark.parametrize("is_stored", [False, True])
def test_calls_whose_leader_is_interrupted_are_told_that_the_outcome_is_unknown(
    ledger, db, is_stored
):
    interrupts = [KeyboardInterrupt()]

    def interrupt_once(*_):
        if interrupts:
            raise interrupts.pop()

    def clock():
        if not is_stored and threading.current_thread().name.startswith("ThreadPool"):
            interrupt_once()
        return datetime.now(UTC)

    with Ledger.open(db, clock=clock) as writer:
        writer.observe_commits(interrupt_once)
        records = [trade(1, id="T")]
        leader, companion = together(writer, [trade(100)], records)
        assert isinstance(leader, KeyboardInterrupt)
        assert (type(companion), companion.code) == (StorageError, "outcome_unknown")
        assert writer.record(records, batch=True).changed != is_stored
    assert holds(ledger) == {FUTURE: 111 if is_stored else 11}


def test_an_observers_error_does_not_make_stored_calls_look_like_repeats(ledger):
    errors = [StorageError("the observer's own query failed.")]

    def fail_once(*_):
        if errors:
            raise errors.pop()

    ledger.observe_commits(fail_once)
    outcomes = together(ledger, [trade(1)], [trade(2)])
    assert commits_of(outcomes) == ["storage_failed", "outcome_unknown"]
    assert holds(ledger) == {FUTURE: 13}


@pytest.mark.external
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_does_not_write_its_parents_waiting_calls(new_postgresql):
    url = new_postgresql()
    with Ledger.open(url) as ledger, Ledger.open(url) as other, ThreadPoolExecutor(2) as threads:
        ledger.record([trade(1)])
        with lock_held(other):
            futures = [threads.submit(ledger.record, [trade(10)], batch=True) for _ in range(2)]
            wait_for(lambda: waiting_calls(ledger) == 2)
            if not (child := os.fork()):
                try:
                    ledger.record([trade(100)], batch=True)
                finally:
                    os._exit(0)
        os.waitpid(child, 0)
        assert [future.result().changed for future in futures] == [True, True]
        assert holds(ledger) == {FUTURE: 121}


def test_many_threads_record_every_good_trade_once_whatever_the_timing(ledger):
    def send(caller):
        recorded = 0
        for number in range(8):
            # Two callers have each id. Every third has a trade that is refused.
            records = [trade(1, id=f"T{caller // 2}-{number}")]
            if (caller, number) in ((0, 3), (5, 1), (9, 6)):
                with refused("OLD"):
                    ledger.record([trade(1_000), trade(1, id="OLD")], batch=True)
            recorded += ledger.record(records, batch=True).tallies[0].recorded
        return recorded

    with ThreadPoolExecutor(16) as threads:
        assert sum(threads.map(send, range(16))) == 64
    assert holds(ledger) == {FUTURE: 74}
    assert waiting_calls(ledger) == 0
    assert ledger.verify().ok


# Against calls that are made one at a time


def random_record(rng):
    id = f"R{rng.randrange(40)}"
    account, other = rng.choices("ABCDa", weights=[9, 9, 9, 9, 1], k=2)
    day = rng.choices([MONDAY, LDT, EX], weights=[1, 2, 25])[0]
    contract = rng.choice([FUTURE, call(700), call(350)])
    amount = rng.choices([779, 1500], weights=[9, 1])[0]
    match rng.choices(
        ["trade", "side", "transfer", "cash", "price", "member"], [12, 2, 1, 2, 1, 1]
    ):
        case ["trade"]:
            return trade(rng.randint(1, 3), contract, day, account, other, id, amount)
        case ["side"]:
            return trade(1, FUTURE, EX, *rng.choice([("A", None), (None, "B")]), f"S{id[-1]}")
        case ["transfer"]:
            return replace(transfer(id, rng.choice([1, 500]), taker="E"), date=EX)
        case ["cash"]:
            return replace(fee(id, rng.choice("AZ")), date=day)
        case ["price"]:
            return Price(date=EX, contract=FUTURE, price=779, size=rng.choice([None, 100]))
        case _:
            member = rng.choice(["M", "N"])
            return Membership(account=account, member=member, clearing_member="C", start=THURSDAY)


def is_a_price(record):
    return isinstance(record, Price)


def prepared_ledger():
    ledger = Ledger.open(":memory:", actor="ops")
    ledger.record([trade(10, id="R0", on=MONDAY), trade(5, call(700), MONDAY, id="R1")])
    ledger.record([price(MONDAY), price(MONDAY, 80, call(700))])
    ledger.close_day(MONDAY)
    run(ledger, ratio(2, 1))
    return ledger


@pytest.mark.parametrize("seed", range(12))
def test_each_call_gets_what_it_would_get_if_the_calls_were_made_one_at_a_time(seed):
    rng = random.Random(seed)
    calls = [[random_record(rng) for _ in range(rng.choice([1, 1, 2]))] for _ in range(14)]
    calls = [
        [*filter(is_a_price, records)][:1] or records for records in calls
    ]  # A price is alone.
    with prepared_ledger() as batched, prepared_ledger() as serial:
        record = partial(batched.record, batch=True, reason="why")
        outcomes = outcomes_of(batched, *(partial(record, records) for records in calls))
        calls_by_commit = {}
        without_a_commit = []
        for records, outcome in zip(calls, outcomes, strict=True):
            if getattr(outcome, "commit", None):
                calls_by_commit.setdefault(outcome.commit, []).append((records, outcome))
            else:
                without_a_commit.append((records, outcome))

        def dry_run(records):
            try:
                return serial.record(records, reason="why", dry_run=True)
            except ExdateError as error:
                return str(error)

        def remove_those_that_match_now():
            without_a_commit[:] = [
                (records, outcome)
                for records, outcome in without_a_commit
                if dry_run(records) not in (outcome, str(outcome))
            ]

        # A call is warned about the ledger as its commit leaves it. So a trade is held against
        # a price in the same commit, and that price against the trade.
        remove_those_that_match_now()
        for _, sharing in sorted(calls_by_commit.items()):
            sharing.sort(key=lambda call: not is_a_price(call[0][0]))
            for records, receipt in sharing:
                alone = serial.record(records, reason="why")
                assert receipt.tallies == alone.tallies
                if not is_a_price(records[0]):
                    assert receipt.warnings == alone.warnings
                assert receipt.restated == alone.restated
                assert len(receipt.money_moved) == len(alone.money_moved)
            remove_those_that_match_now()
        assert without_a_commit == []
        assert batched.positions() == serial.positions()
        assert batched.verify().ok
