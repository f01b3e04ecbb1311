from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

import pytest
from exdate.domain.actions import Document
from exdate.domain.actions.lifecycle import CorporateAction, is_overdue, terms_warnings
from exdate.domain.calendar import Calendar
from exdate.domain.market import Market

from tests.book import EX, EXPIRY, LDT, MONDAY, action, agl, ratio, refused
from tests.domain.actions.applying import inputs

CALENDAR = Calendar(Market())
NOTICE = Document("notice.pdf", "", example_close=Decimal(779), example_fx=Decimal(15))
STEPS = {
    "announce": lambda dividend: dividend.announce(agl(), amend=False),
    "change": lambda dividend: dividend.announce(agl(special_dividend=8), amend=False),
    "amend": lambda dividend: dividend.announce(agl(special_dividend=8), amend=True),
    "apply": lambda dividend: dividend.apply_to_positions(inputs("779"), insist=False),
    "apply_at_780": lambda dividend: dividend.apply_to_positions(inputs("780"), insist=False),
    "reverse": CorporateAction.reverse,
    "withdraw": CorporateAction.withdraw,
}


def after(steps):
    dividend = CorporateAction("111/2022")
    for step in steps.split():
        STEPS[step](dividend)
    return dividend


def announced(terms):
    corporate_action = CorporateAction(terms.id)
    corporate_action.announce(terms, amend=False)
    return corporate_action


def warning_codes(terms, *others):
    return [warning.code for warning in terms_warnings(terms, others, CALENDAR)]


@pytest.mark.parametrize(
    ("steps", "status", "verb"),
    [
        ("announce", "announced", "announced"),
        ("announce amend", "announced", "amended"),
        ("announce apply", "applied", "applied"),
        ("announce apply reverse", "reversed", "reversed"),
        ("announce apply reverse apply_at_780", "applied", "applied"),
        ("announce apply reverse amend", "announced", "amended"),
        ("announce apply reverse withdraw", "withdrawn", "withdrawn"),
        ("announce withdraw change", "announced", "announced"),
    ],
)
def test_each_allowed_step_records_one_event(steps, status, verb):
    dividend = after(steps)
    assert dividend.status == status
    assert dividend.pending_events[-1].verb == verb
    assert len(dividend.pending_events) == len(steps.split())


@pytest.mark.parametrize(
    ("steps", "repeated"),
    [
        ("announce", "announce"),
        ("announce amend", "amend"),
        ("announce apply", "announce"),
        ("announce apply", "apply"),
        ("announce apply reverse", "reverse"),
        ("announce withdraw", "withdraw"),
    ],
)
def test_a_repeated_step_records_nothing(steps, repeated):
    assert after(f"{steps} {repeated}").history == after(steps).history


@pytest.mark.parametrize(
    ("steps", "step", "code"),
    [
        ("", "amend", "unknown_action"),
        ("announce", "change", "terms_changed"),
        ("announce", "reverse", "action_not_applied"),
        ("announce apply", "amend", "action_applied"),
        ("announce apply", "apply_at_780", "action_applied"),
        ("announce apply", "withdraw", "action_applied"),
        ("announce withdraw", "apply", "action_withdrawn"),
    ],
)
def test_a_step_out_of_order_is_refused_and_records_nothing(steps, step, code):
    dividend = after(steps)
    with refused() as refusal:
        STEPS[step](dividend)
    assert refusal.value.code == code
    assert dividend.history == after(steps).history


def test_other_terms_are_refused_with_what_changed():
    with refused("special_dividend was 7.49885, now 8"):
        after("announce change")


def test_applying_records_the_notices_factors():
    working = after("announce apply").applied.working
    assert str(working.factor) == "1.00995"
    assert str(working.strike_factor) == "0.99015"


def test_terms_with_no_ldt_are_still_a_repeat_after_a_closure_unless_amended():
    dividend = after("announce")
    after_closure = agl().in_market(Calendar(Market(), closures=[LDT]))
    dividend.announce(after_closure, amend=False)
    assert dividend.action.ldt == LDT
    dividend.announce(after_closure, amend=True)
    assert dividend.action.ldt == MONDAY


@pytest.mark.parametrize("close", ["2337.01", "259.66"])  # 779 * 3 = 2337, and 779 / 3 = 259.667.
def test_a_close_far_from_the_notices_example_needs_insisting(close):
    dividend = announced(replace(agl(), document=NOTICE))
    with refused("--insist", "in rand, not cents"):
        dividend.apply_to_positions(inputs(close), insist=False)
    assert dividend.apply_to_positions(inputs(close), insist=True).insisted


def test_the_notices_example_still_guards_terms_that_were_amended_without_one():
    dividend = announced(replace(agl(), document=NOTICE))
    STEPS["amend"](dividend)
    with refused("far from the 779"):
        dividend.apply_to_positions(inputs("77900"), insist=False)


@pytest.mark.parametrize("figures", [inputs("77900", fx="15"), inputs("779", fx="1500")])
def test_a_far_figure_is_refused_in_the_markets_own_currency(figures):
    terms = replace(agl(currency="USD"), document=NOTICE)
    dividend = announced(terms.in_market(Calendar(Market(currency="INR"))))
    with refused("must be in INR") as refusal:
        dividend.apply_to_positions(figures, insist=False)
    assert "rand" not in str(refusal.value)


@pytest.mark.parametrize(
    ("last_step", "day", "overdue"),
    [
        ("announced", LDT, False),
        ("announced", EX, True),
        ("reversed", EX, True),
        ("applied", EX, False),
        ("withdrawn", EX, False),
    ],
)
def test_an_action_is_overdue_from_its_ex_date_until_applied_or_withdrawn(last_step, day, overdue):
    assert is_overdue(last_step, EX, day) is overdue


@pytest.mark.parametrize(
    ("terms", "codes"),
    [
        (agl(), []),
        (agl(ldt=MONDAY), ["doubtful_terms"]),
        (agl(ex_date=date(2022, 3, 21)), ["market_closed"]),  # Human Rights Day.
        (action("subdivision", resultant=1, source=2), ["doubtful_terms"]),
    ],
)
def test_doubtful_terms_give_a_warning(terms, codes):
    assert warning_codes(terms) == codes


@pytest.mark.parametrize(
    ("other", "codes"),
    [
        (agl(), []),
        (agl(id="Y", ex_date=EX + timedelta(days=30)), ["duplicate_action"]),
        (agl(id="Y", ex_date=EX + timedelta(days=31)), []),
        (ratio(2, 1), ["duplicate_action"]),
        (ratio(2, 1, ex_date=EX + timedelta(days=1)), []),
    ],
)
def test_another_id_with_the_same_ex_date_or_recent_equal_terms_gives_a_warning(other, codes):
    assert warning_codes(agl(), other) == codes


def test_changes_to_different_expiries_are_not_duplicates():
    june = action("expiry_change", expiry=EXPIRY, new_expiry="2022-06-14")
    september = action("expiry_change", id="Y", expiry="2022-09-15", new_expiry="2022-09-14")
    assert warning_codes(june, september) == []
