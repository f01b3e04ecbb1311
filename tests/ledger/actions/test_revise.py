"""Revising an action: one commit that ends where reverse, amend and apply would."""

from decimal import Decimal

import pytest
from exdate import GivenAllocation, Ledger, Transfer
from exdate.presentation.replay_wording import describe_replay

from tests.book import (
    EX,
    EXPIRY,
    FRIDAY,
    FUTURE,
    LDT,
    THURSDAY,
    action,
    agl,
    book,
    call,
    held,
    holds,
    price,
    ratio,
    refused,
    run,
    warning_codes,
    warns,
)
from tests.ledger.settlement.cfds import CASH_DIVIDEND, CFD, distribution

OLD, NEW = "111/2022", "115/2022"
# At a close of 779, spot is 761.30 and adjusted is 746.30. The factors are 1.020099 and 0.9803.
LARGER = {"special_dividend": "15"}
WHY = {"reason": "the notice was corrected"}


@pytest.fixture
def applied(ledger):
    ledger.record(book(A=100, B=-100) + book(call(700), A=100, B=-100))
    run(ledger, agl())
    return ledger


def record_of(ledger, id):
    (record,) = ledger.actions(id)
    return record


def test_an_applied_action_is_applied_again_with_its_close_in_one_commit(applied):
    revision = applied.revise(OLD, agl(**LARGER), **WHY)
    assert (revision.commit, revision.status, revision.needs) == (4, "applied", ())
    assert (revision.close, revision.reused) == (779, ("close", "allocation"))
    assert holds(applied) == {FUTURE: 102, call("686.21"): 102}
    steps = [(step.step, step.commit) for step in record_of(applied, OLD).history[2:]]
    assert steps == [("reversed", 4), ("amended", 4), ("applied", 4)]
    assert applied.verify().ok


@pytest.mark.parametrize("changes", [LARGER, LARGER | {"id": NEW}, {"ex_date": THURSDAY}])
def test_a_repeated_revision_makes_no_commit(applied, changes):
    first, second = (applied.revise(OLD, agl(**changes), **WHY) for _ in range(2))
    assert (first.commit, second.commit, second.changed) == (4, None, False)
    assert (second.status, second.left_announced) == (first.status, first.left_announced)


def test_the_same_terms_with_another_close_are_applied_again(applied):
    assert applied.revise(OLD, agl(), close=400, **WHY).commit == 4
    assert held(applied) == {"A": 102, "B": -102}  # 382.30 / 374.80 = 1.020011


def test_only_an_applied_action_needs_a_reason(applied):
    with refused("needs a reason", ledger=applied) as caught:
        applied.revise(OLD, agl(**LARGER))
    assert caught.value.code == "reason_required"
    applied.reverse(OLD, **WHY)
    assert applied.revise(OLD, agl(**LARGER)).status == "announced"


def test_a_dry_run_stores_nothing_and_a_retry_gets_the_first_result(applied):
    assert applied.revise(OLD, agl(**LARGER), dry_run=True).commit is None
    assert held(applied)["A"] == 101
    first, retry = (applied.revise(OLD, agl(**LARGER), request_id="r", **WHY) for _ in range(2))
    assert (retry.commit, retry.changed, retry.reused) == (4, False, first.reused)
    assert list(retry.shares()) == list(first.shares())


def test_a_refused_application_leaves_the_old_terms_applied(applied):
    with refused("reach the close", ledger=applied):
        applied.revise(OLD, agl(special_dividend="800"), **WHY)
    assert record_of(applied, OLD).action == agl()


# Which options are reused


def test_a_moved_ldt_leaves_the_terms_announced_until_its_close_is_given(applied):
    moved = agl(ex_date=THURSDAY)
    revision, retry = (applied.revise(OLD, moved, request_id="r", **WHY) for _ in range(2))
    assert (revision.left_announced, revision.needs, revision.factor) == (True, ("close",), None)
    assert (warning_codes(revision), retry.left_announced) == (["left_announced"], True)
    assert holds(applied) == {FUTURE: 100, call(700): 100}
    assert applied.revise(OLD, moved, close=779).status == "applied"
    assert (held(applied, as_of=EX)["A"], held(applied, as_of=THURSDAY)["A"]) == (100, 101)


def test_a_revision_under_another_id_can_be_finished_by_running_it_again(applied):
    moved = agl(id=NEW, ex_date=THURSDAY)
    assert applied.revise(OLD, moved, **WHY).left_announced
    assert applied.revise(OLD, moved, close=779, **WHY).status == "applied"


def test_a_split_needs_no_input_and_so_moves_with_its_ex_date(ledger):
    ledger.record(book(A=10, B=-10))
    run(ledger, ratio(2, 1), allocation="balanced")
    revision = ledger.revise("X", ratio(2, 1, ex_date=THURSDAY), **WHY)
    assert (held(ledger, as_of=EX)["A"], held(ledger, as_of=THURSDAY)["A"]) == (10, 20)
    assert {row.movement_after for row in revision.restated} == {0}
    assert warns(revision, "allocation balanced is not reused")


def test_a_published_factor_is_not_reused_for_other_amounts(ledger):
    ledger.record(book(A=100, B=-100))
    run(ledger, agl(), factor="1.00995")
    revision = ledger.revise(OLD, agl(**LARGER), **WHY)
    assert (str(revision.factor), warning_codes(revision)) == ("1.020099", ["input_not_reused"])


def test_a_published_factor_with_no_close_leaves_other_amounts_announced(ledger):
    run(ledger, agl(), close=None, factor="1.00995")
    assert ledger.revise(OLD, agl(id=NEW), **WHY).reused == ("factor", "allocation")
    assert ledger.revise(NEW, agl(id=NEW, **LARGER), **WHY).needs == ("close",)


@pytest.mark.parametrize(
    ("changes", "needs"),
    [
        ({"currency": "GBP"}, ("fx",)),
        ({"underlying": "BHG"}, ("close",)),
        ({"currency": "ZAR"}, ()),
    ],
)
def test_a_rate_belongs_to_its_currency_and_a_close_to_its_share(ledger, changes, needs):
    dollars = {"special_dividend": "0.5", "currency": "USD"}
    run(ledger, action("special_dividend", **dollars), fx=15)
    assert ledger.revise("X", action("special_dividend", **dollars | changes), **WHY).needs == needs


def test_an_earlier_insist_covers_only_the_figures_that_it_accepted(ledger):
    ledger.record([price(LDT)])
    run(ledger, agl(), close=100, insist=True)
    assert "insist" in ledger.revise(OLD, agl(**LARGER), **WHY).reused
    with refused("--insist", ledger=ledger):
        ledger.revise(OLD, agl(**LARGER), close=77900, **WHY)


def test_an_earlier_insist_does_not_cover_another_takeover_price(ledger):
    ledger.record([price(LDT)])
    run(ledger, action("takeover", price=100), insist=True)
    with refused("--insist", ledger=ledger):
        ledger.revise("X", action("takeover", price=77900), **WHY)


# Actions that are not applied, and other ids


@pytest.mark.parametrize("id", [OLD, NEW])
@pytest.mark.parametrize("status", ["announced", "reversed", "withdrawn"])
def test_an_action_that_is_not_applied_stays_so(ledger, status, id):
    ledger.announce(agl())
    if status == "reversed":
        ledger.apply(OLD, close=779)
        ledger.reverse(OLD, **WHY)
    if status == "withdrawn":
        ledger.withdraw(OLD, **WHY)
    revision = ledger.revise(OLD, agl(id=id, **LARGER), close=779)
    assert (revision.status, revision.left_announced) == ("announced", False)
    assert warning_codes(revision) == ["input_not_used"]
    assert record_of(ledger, id).action.special_dividend == 15


def test_with_another_id_the_old_action_ends_and_each_names_the_other(applied):
    assert applied.revise(OLD, agl(id=NEW, **LARGER), **WHY).replaces == OLD
    old, new = record_of(applied, OLD), record_of(applied, NEW)
    assert (old.status, old.replaced_by, old.history[-1].replaced_by) == ("withdrawn", NEW, NEW)
    assert (new.status, new.replaces, new.history[0].replaces) == ("applied", OLD, OLD)
    assert held(applied)["A"] == 102


def test_a_replaced_action_is_not_brought_back_by_its_old_commands(applied):
    applied.revise(OLD, agl(id=NEW, **LARGER), **WHY)
    assert applied.announce(agl()).commit is None
    with refused("replaced by 115/2022", ledger=applied):
        applied.apply(OLD, close=779)
    applied.revise(NEW, agl(id="120/2022"), **WHY)
    with refused("replaced by 115/2022", ledger=applied):
        applied.revise(OLD, agl(id=NEW, **LARGER), **WHY)


def test_a_change_of_id_can_be_revised_back(applied):
    applied.revise(OLD, agl(id=NEW, **LARGER), **WHY)
    applied.revise(NEW, agl(), **WHY)
    assert (held(applied)["A"], record_of(applied, OLD).replaced_by) == (101, None)


def test_a_reissue_that_was_applied_too_ends_up_applied_once(applied):
    reissue = agl(id=NEW, ex_date=THURSDAY)
    run(applied, reissue)
    assert held(applied)["A"] == 102
    applied.revise(OLD, reissue, **WHY)
    assert (held(applied)["A"], record_of(applied, NEW).replaces) == (101, OLD)
    assert applied.replay(EX).passed
    assert applied.replay(THURSDAY).passed


def test_a_new_id_that_has_other_terms_is_refused(applied):
    applied.announce(ratio(2, 1, id=NEW, underlying="BHG"))
    with refused("already announced", "other terms", ledger=applied):
        applied.revise(OLD, agl(id=NEW), **WHY)


# What depends on the action


@pytest.mark.parametrize(("id", "quantity", "words"), [(OLD, 101, "still"), (NEW, 102, "do not")])
def test_given_allocations_stay_with_their_id_and_draw_a_warning(applied, id, quantity, words):
    given = GivenAllocation(action=OLD, account="A", contract=FUTURE, before=100, after=101)
    applied.record([given])
    revision = applied.revise(OLD, agl(id=id, **LARGER), **WHY)
    assert held(applied)["A"] == quantity
    assert warns(revision, "given allocations", words)


def test_a_revised_action_goes_last_on_its_ex_date_and_says_so(ledger):
    ledger.record(book(A=5, B=-5))
    run(ledger, ratio(1, 4, id="FIRST"))
    run(ledger, ratio(2, 1, id="SECOND"))
    revision = ledger.revise("FIRST", ratio(1, 2, id="FIRST"), **WHY)
    assert held(ledger)["A"] == 5  # In the old order, 5 would become 3 and then 6.
    assert "action_reordered" in warning_codes(revision)
    assert ledger.replay(EX).passed


def test_a_later_transfer_is_judged_by_the_new_terms_and_not_by_the_reversal(ledger):
    ledger.record(book(A=10, B=-10))
    run(ledger, ratio(2, 1))
    details = {"date": THURSDAY, "contract": FUTURE, "from_account": "A", "to_account": "C"}
    ledger.record([Transfer(transfer_id="T", quantity=20, **details)])
    ledger.revise("X", ratio(3, 1), **WHY)
    assert held(ledger) == {"A": 10, "B": -30, "C": 20}


@pytest.mark.parametrize("changes", [LARGER, {"ex_date": THURSDAY}, LARGER | {"id": NEW}])
def test_positions_and_dues_are_those_of_the_separate_commands(tmp_path, changes):
    terms = agl(**changes)

    def outcome(name, change):
        with Ledger.open(tmp_path / name, actor="ops") as ledger:
            prices = [price(LDT), price(EX, 754), price(THURSDAY, 760), price(FRIDAY, 380)]
            ledger.record([*book(A=100, B=-100), *prices, price(EXPIRY, 400)])
            run(ledger, agl())
            run(ledger, ratio(2, 1, id="LATER", ex_date=FRIDAY))
            for day in (LDT, EX, THURSDAY):
                ledger.close_day(day)
            ledger.expire(EXPIRY)
            change(ledger)
            ledger.close_day(FRIDAY)
            dues = [(due.account, due.correction, due.due) for due in ledger.statement(FRIDAY)]
            assert all(ledger.replay(day).passed for day in (EX, THURSDAY, FRIDAY, EXPIRY))
            return dues, held(ledger, as_of=FRIDAY), held(ledger)

    def separately(ledger):
        ledger.reverse(OLD, **WHY)
        if terms.id != OLD:
            ledger.withdraw(OLD, **WHY)
        ledger.announce(terms, amend=terms.id == OLD)
        ledger.apply(terms.id, close=779, **WHY)

    at_once = outcome("a.db", lambda ledger: ledger.revise(OLD, terms, close=779, **WHY))
    assert at_once == outcome("b.db", separately)


def test_a_closed_day_moves_only_the_difference(ledger):
    ledger.record([*book(A=100, B=-100), price(LDT), price(EX, 754)])
    run(ledger, agl())
    ledger.close_day(LDT)
    ledger.close_day(EX)
    revision = ledger.revise(OLD, agl(**LARGER), **WHY)
    moved = {move.account: move.amount for move in revision.money_moved}
    assert moved == {"A": Decimal(75400), "B": Decimal(-75400)}  # One contract of 100 at 754.


# Approval and the audit


@pytest.mark.parametrize(
    "listed", ["revise", "announce", "reverse", "apply", "withdraw", "corrections"]
)
def test_a_revision_needs_the_approval_of_each_write_that_it_amounts_to(applied, listed):
    applied.configure({"approval": [listed]})
    terms = agl(id=NEW, **LARGER)
    with refused(listed, "--propose", ledger=applied):
        applied.revise(OLD, terms, **WHY)
    number = applied.revise(OLD, terms, propose=True, **WHY).proposal
    assert applied.proposal(number)
    assert applied.approve(number, actor="second").replaces == OLD
    assert held(applied)["A"] == 102


def test_a_revision_needs_no_approval_for_a_write_that_it_does_not_do(ledger):
    ledger.announce(agl())
    ledger.configure({"approval": ["apply", "reverse", "withdraw"]})
    assert ledger.revise(OLD, agl(**LARGER)).commit == 3


def test_undo_of_a_revision_names_the_way_out(applied):
    commit = applied.revise(OLD, agl(**LARGER), **WHY).commit
    with refused("revise the action again", "actions 111/2022 --known-at 3", ledger=applied):
        applied.undo(commit, **WHY)


@pytest.mark.parametrize(
    ("id", "words"),
    [(OLD, "ex_date was 2022-03-16, now 2022-03-17"), (NEW, "111/2022 was replaced by 115/2022")],
)
def test_the_replays_of_the_old_and_the_new_ex_date_pass_and_tell_of_it(applied, id, words):
    applied.revise(OLD, agl(id=id, ex_date=THURSDAY), close=779, **WHY)
    for day in (EX, THURSDAY):
        replay = applied.replay(day)
        assert replay.passed
        assert [line for line in replay.summary if words in line.text]


# Other kinds of action


def test_a_computed_dividend_moves_with_its_ex_date(ledger):
    cfd = "16MAR23 AGL CSH CFD RODI"
    days = (LDT, EX, THURSDAY, FRIDAY)
    ledger.record([*book(cfd, A=1, B=-1), *(price(day, contract=cfd) for day in days)])
    run(ledger, action("ordinary_dividend", cash_dividend=2))
    ledger.close_day(LDT)
    ledger.close_day(EX)
    ledger.revise("X", action("ordinary_dividend", cash_dividend=3, ex_date=THURSDAY), **WHY)
    ledger.close_day(THURSDAY)
    (due,) = ledger.statement(THURSDAY, account="A")
    assert (due.cash, due.correction) == (300, -200)


def test_a_computed_foreign_dividend_needs_its_rate_even_with_a_published_factor(ledger):
    ledger.configure({"dividends": "computed"})
    dollars = {"special_dividend": "0.5", "cash_dividend": 1, "currency": "USD"}
    run(ledger, agl(**dollars), fx=15)
    revision = ledger.revise(OLD, agl(**dollars, ex_date=THURSDAY), factor="1.01", **WHY)
    assert (revision.left_announced, revision.needs) == (True, ("fx",))


def test_an_early_expiry_moves_to_its_new_last_day(ledger):
    ledger.record([*book(A=10, B=-10), price(LDT), price(EX, 800)])
    run(ledger, action("early_expiry"))
    ledger.revise("X", action("early_expiry", ex_date=THURSDAY), **WHY)
    assert (held(ledger, as_of=LDT), held(ledger, as_of=EX)) == ({"A": 10, "B": -10}, {})
    ledger.revise("X", ratio(2, 1, ex_date=THURSDAY), **WHY)
    assert held(ledger) == {"A": 20, "B": -20}


@pytest.mark.parametrize(
    ("before", "after", "words"),
    [
        ({"dividends": "computed"}, {"dividends": "recorded"}, "no longer computed"),
        ({"dividends": "recorded"}, {"dividends": "computed"}, "now computed"),
        (
            {"rounding_account": "OLD"},
            {"rounding_account": "NEW"},
            "went to OLD, and now go to NEW",
        ),
    ],
)
def test_a_setting_that_has_changed_since_the_action_was_applied_is_warned_of(
    ledger, before, after, words
):
    ledger.configure(before)
    run(ledger, agl())
    ledger.configure(after)
    assert warns(ledger.revise(OLD, agl(id=NEW, **LARGER), **WHY), words)
    assert "input_not_reused" not in warning_codes(ledger.revise(NEW, agl(id=NEW), **WHY))


def test_insisting_on_an_action_that_is_not_applied_is_warned_of(ledger):
    ledger.announce(agl())
    assert warns(ledger.revise(OLD, agl(**LARGER), insist=True), "does not use --insist")


def test_a_closure_on_an_early_expirys_last_day_points_to_revise(ledger):
    ledger.announce(action("early_expiry", ex_date=THURSDAY))
    assert not ledger.declare_closure(THURSDAY, **WHY).warnings
    assert warns(ledger.declare_closure(EX, **WHY), "X expires the contracts on AGL", "Run revise")


def test_a_replay_tells_of_a_revision_after_the_close_in_whole_sentences(ledger):
    ledger.record([*book(A=1, B=-1), price(LDT), price(EX)])
    run(ledger, agl())
    ledger.close_day(EX)
    ledger.revise(OLD, agl(**LARGER), **WHY)
    text = str(describe_replay(ledger.replay(EX), {}))
    assert "Was: applied" in text
    assert ".." not in text


@pytest.mark.parametrize(
    ("terms", "is_left_over"),
    [(agl(cash_dividend=0), True), (agl(underlying="BHG"), True), (agl(**LARGER), False)],
    ids=["no cash dividend", "another underlying", "the same cash dividend"],
)
def test_a_recorded_dividend_that_the_new_terms_do_not_owe_is_warned_of(
    ledger, terms, is_left_over
):
    ledger.record([*book(CFD, A=1, B=-1), distribution(CASH_DIVIDEND)])
    run(ledger, agl())
    revision = ledger.revise(OLD, terms, close=779, **WHY)
    assert warns(revision, "still paid", f"{EX}:{CFD}:dividend") == is_left_over
