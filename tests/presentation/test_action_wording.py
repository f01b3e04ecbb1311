"""The figures are those of the JSE's notice 111/2022."""

from decimal import Decimal

from exdate.presentation import action_wording
from exdate.presentation.cells import cell_text

from tests.book import EX, agl, ratio, run, trade


def as_text(values):
    return {label: cell_text(value, kind) for label, value, kind in values}


def test_a_headline_names_the_action_and_its_two_dates():
    assert action_wording.headline(agl()) == (
        "111/2022: AGL special dividend, LDT 2022-03-15, Ex-date 2022-03-16"
    )


def test_brief_terms_leave_out_a_zero_and_the_usual_rounding():
    terms = action_wording.terms(agl(cash_dividend=0))
    assert as_text(terms) == {"Currency": "ZAR", "Special dividend": "7.49885"}


def test_complete_terms_stand_alone_and_keep_their_types():
    terms = action_wording.terms(agl(cash_dividend=0), complete=True)
    values = {term.label: term.value for term in terms}
    assert values["Kind"] == "special dividend"
    assert values["Ex-date"] == EX
    assert values["Cash dividend"] == Decimal(0)
    assert values["Decimal places"] == "price 2, factor 6, strike factor 5, strike 2"


def test_terms_tell_of_an_unusual_method_rounding_or_strike():
    action = ratio(2, 1, method="size", rounding={"strike": 1}, strikes={"777": "388.5"})
    terms = as_text(action_wording.terms(action))
    assert terms["Method"] == "the size is adjusted, and not the quantity"
    assert "strike 1" in terms["Decimal places"]
    assert terms["Strike 777 becomes"] == "388.5"


def test_the_working_is_set_out_as_the_notice_sets_it_out(ledger):
    assert as_text(action_wording.working(run(ledger, agl()))) == {
        "Close on LDT": "779.00",
        "Spot price": "761.30",
        "Adjusted price": "753.80",
        "Position factor": "761.30 / 753.80 = 1.00995",
        "Strike factor": "753.80 / 761.30 = 0.99015",
        "Allocation": "nearest",
    }


def test_a_published_factor_is_never_shown_as_the_result_of_a_division(ledger):
    working = as_text(action_wording.working(run(ledger, agl(), strike_factor="0.99")))
    assert working["Strike factor"] == "0.99, from the published factor (computed: 0.99015)"


def test_the_working_as_numbers_gives_the_computed_factor_beside_a_published_one(ledger):
    working = action_wording.working(run(ledger, agl(), factor="1.01"), as_numbers=True)
    values = {figure.label: figure.value for figure in working}
    assert values["Position factor"] == Decimal("1.01")
    assert values["Position factor as computed"] == Decimal("1.00995")


def test_a_ratio_has_no_prices_to_divide(ledger):
    working = as_text(action_wording.working(run(ledger, ratio(2, 1))))
    assert working == {"Position factor": "2", "Strike factor": "0.5", "Allocation": "nearest"}


def test_an_adjustment_says_when_no_position_was_open(ledger):
    assert action_wording.describe_adjustment(run(ledger, agl()))[-1] == "No positions were open."


def test_a_step_says_who_took_it_and_why(ledger):
    ledger.record([trade(100)])
    run(ledger, agl(), reason="as the notice says")
    announced, applied = map(action_wording.describe_step, ledger.actions()[0].history)
    assert as_text(announced.values)["Special dividend"] == "7.49885"
    assert applied.title.endswith("Z: applied by ops (as the notice says)")
    assert as_text(applied.values)["Close on LDT"] == "779.00"
