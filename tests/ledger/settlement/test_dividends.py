"""The ledger computes the cash dividend of CFDs and dividend-neutral futures from the action."""

from decimal import Decimal

import pytest

from tests.book import (
    EX,
    FRIDAY,
    FUTURE,
    LDT,
    THURSDAY,
    action,
    agl,
    finding_codes,
    holds,
    ratio,
    refused,
    run,
    trade,
    warning_codes,
    warns,
)

from .cfds import (
    CFD,
    DIVIDEND_ON_100,
    NEUTRAL,
    cash,
    close,
    distribution,
    due,
    ordinary,
    prices,
)


@pytest.fixture
def ledger(ledger):
    ledger.configure("jse", {"dividends": "computed"})
    ledger.record([trade(100, CFD), *prices(LDT), *prices(EX, THURSDAY, FRIDAY, amount="753.80")])
    return ledger


def test_a_cfd_is_paid_the_cash_dividend_that_the_factor_leaves_out(ledger):
    run(ledger, agl())
    close(ledger, LDT, EX)
    paid = due(ledger, EX)
    assert (paid.variation, paid.cash, paid.due) == (-176620, DIVIDEND_ON_100, Decimal("352.86"))
    assert cash(ledger, EX, "B") == -DIVIDEND_ON_100


def test_a_dividend_neutral_future_is_paid_and_a_plain_future_is_not(ledger):
    ledger.record([trade(1, NEUTRAL, buyer="N"), trade(1, FUTURE, buyer="F")])
    ledger.record([*prices(LDT, EX, contract=NEUTRAL), *prices(LDT, EX, contract=FUTURE)])
    run(ledger, agl())
    assert (cash(ledger, EX, "N"), cash(ledger, EX, "F")) == (Decimal("1769.7286"), 0)


def test_a_foreign_dividend_is_converted_and_not_rounded(ledger):
    run(ledger, agl(cash_dividend="0.1", special_dividend="0.21", currency="USD"), fx="18.8313")
    line = ledger.explain(EX, account="A")[-1]
    assert (line.price, line.amount) == (Decimal("1.88313"), Decimal("18831.3"))
    assert (line.type, line.reference) == ("dividend", "111/2022")
    assert line.working == "cash dividend USD 0.1 * exchange rate 18.8313"


def test_a_published_factor_does_not_spare_a_foreign_dividend_its_exchange_rate(ledger):
    ledger.announce(agl(cash_dividend="0.1", special_dividend="0.21", currency="USD"))
    with refused("needs --fx", "cash dividend", ledger=ledger):
        ledger.apply("111/2022", factor="1.005")


def test_turning_the_setting_on_pays_nothing_for_the_past(ledger):
    ledger.configure({"dividends": "recorded"})
    run(ledger, agl())
    ledger.configure({"dividends": "computed"})
    assert cash(ledger, EX) == 0
    assert finding_codes(ledger, as_of=EX) == ["undistributed_dividend"]


def test_turning_the_setting_off_takes_nothing_back(ledger):
    run(ledger, agl())
    ledger.configure({"dividends": "recorded"})
    assert cash(ledger, EX) == DIVIDEND_ON_100


def test_a_recorded_dividend_takes_precedence_until_it_is_cancelled(ledger):
    run(ledger, agl())
    ledger.record([distribution(15, "Dividend")])
    close(ledger, LDT, EX)
    assert cash(ledger, EX) == 150000
    ledger.cancel(distribution(15).id, reason="no tax is withheld")
    assert due(ledger, THURSDAY).correction == DIVIDEND_ON_100 - 150000


def test_subtracting_passes_the_dividend_on_and_computes_none(ledger):
    run(ledger, agl(method="subtract"))
    assert cash(ledger, EX) == 0


@pytest.mark.parametrize("terms", [agl(method="size"), agl(method="lot")], ids=["size", "lot"])
def test_a_dividend_is_paid_on_the_code_and_size_from_before_the_action(ledger, terms):
    run(ledger, terms)
    assert cash(ledger, EX) == DIVIDEND_ON_100


def test_an_ordinary_dividend_needs_no_close_or_setting_and_moves_no_position(ledger):
    ledger.configure({"dividends": "recorded"})
    ledger.announce(ordinary())
    ledger.apply("D")
    assert holds(ledger) == {CFD: 100}
    assert [line.cause for line in ledger.journal()] == ["traded", "traded"]
    assert cash(ledger, EX) == DIVIDEND_ON_100
    assert {(share.before, share.after) for share in ledger.allocation("D")} == {
        (100, 100),
        (-100, -100),
    }


def test_a_foreign_ordinary_dividend_needs_its_exchange_rate(ledger):
    ledger.announce(ordinary("0.5", currency="USD"))
    with refused("needs --fx", ledger=ledger):
        ledger.apply("D")
    ledger.apply("D", fx=18)
    assert cash(ledger, EX) == 90000


def test_an_ordinary_dividend_takes_no_factor_and_cannot_be_frozen(ledger):
    ledger.announce(ordinary())
    with refused("has no factor", ledger=ledger):
        ledger.apply("D", factor="1.1")
    ledger.apply("D")
    with refused("allocates no contracts", ledger=ledger):
        ledger.freeze("D")


def test_an_ordinary_dividend_is_overdue_only_where_somebody_is_owed_it(ledger):
    other = "15JUN22 BHG PHY"
    ledger.record([trade(1, other), *prices(LDT, EX, contract=other)])
    ledger.announce(ordinary(id="on BHG", underlying="BHG"))
    ledger.announce(ordinary())
    assert [finding.action for finding in ledger.check(as_of=EX)] == ["D"]


def test_applying_or_reversing_after_the_close_moves_the_dividend_at_the_next(ledger):
    close(ledger, LDT, EX)
    run(ledger, ordinary(), reason="missed")
    close(ledger, THURSDAY)
    ledger.reverse("D", reason="another share's")
    corrections = [due(ledger, day).correction for day in (THURSDAY, FRIDAY)]
    assert corrections == [DIVIDEND_ON_100, -DIVIDEND_ON_100]


def test_moving_the_ex_date_moves_the_dividend(ledger):
    applied = run(ledger, ordinary())
    ledger.reverse("D", reason="postponed")
    ledger.announce(ordinary(ex_date=THURSDAY), amend=True)
    ledger.apply("D")
    assert (cash(ledger, EX), cash(ledger, THURSDAY)) == (0, DIVIDEND_ON_100)
    assert cash(ledger, EX, known_at=applied.commit) == DIVIDEND_ON_100


def test_a_late_first_position_is_paid_the_dividend(ledger):
    run(ledger, ordinary())
    close(ledger, LDT, EX)
    late = [trade(100, NEUTRAL, buyer="N"), *prices(LDT, EX, THURSDAY, contract=NEUTRAL)]
    ledger.record(late, reason="late")
    assert due(ledger, THURSDAY, "N").correction == DIVIDEND_ON_100


def test_a_dividend_on_a_declared_closure_is_paid_on_the_next_business_day(ledger):
    run(ledger, ordinary(ex_date="2022-03-22"))
    ledger.declare_closure("2022-03-22")
    assert cash(ledger, "2022-03-23") == DIVIDEND_ON_100


@pytest.mark.parametrize("announced_on", ["AGL", "NEW"])
def test_a_share_that_is_renamed_on_its_ex_date_is_paid_under_either_name(ledger, announced_on):
    ledger.record(prices(EX, THURSDAY, contract=CFD.replace("AGL", "NEW")))
    run(ledger, action("name_change", into="NEW"))
    close(ledger, LDT, EX)
    run(ledger, ordinary(underlying=announced_on), reason="missed")
    assert due(ledger, THURSDAY).correction == DIVIDEND_ON_100


@pytest.mark.parametrize("announced_on", ["AGL", "MID", "NEW"])
def test_a_late_dividend_follows_a_share_through_two_renamings_on_its_ex_date(ledger, announced_on):
    ledger.record(prices(EX, THURSDAY, contract=CFD.replace("AGL", "NEW")))
    run(ledger, action("name_change", id="first", into="MID"))
    run(ledger, action("name_change", id="second", underlying="MID", into="NEW"))
    close(ledger, LDT, EX)
    run(ledger, ordinary(underlying=announced_on), reason="missed")
    assert due(ledger, THURSDAY).correction == DIVIDEND_ON_100


@pytest.mark.parametrize(
    "terms", [ordinary(underlying="NEW"), ratio(2, 1, id="D", underlying="NEW")]
)
def test_an_action_under_a_name_that_the_share_takes_on_its_ex_date_is_overdue(ledger, terms):
    ledger.record(prices(EX, contract=CFD.replace("AGL", "NEW")))
    run(ledger, action("name_change", into="NEW"))
    ledger.announce(terms)
    overdue = [each for each in ledger.check(as_of=EX) if each.code == "action_not_applied"]
    assert [finding.action for finding in overdue] == ["D"]
    assert "action_not_applied" in warning_codes(ledger.positions(as_of=EX))
    assert not ledger.replay(EX).passed


def test_an_ordinary_dividend_is_on_the_checklist_only_where_somebody_is_owed_it(ledger):
    close(ledger, LDT)
    ledger.announce(ordinary(id="on BHG", underlying="BHG"))
    assert ledger.checklist().steps[0].detail == "None is due."
    ledger.announce(ordinary())
    assert ledger.checklist().steps[0].detail == f"D is due, from {EX}."


def test_an_ordinary_dividend_that_a_special_one_already_pays_a_day_earlier_is_warned_of(ledger):
    run(ledger, agl())
    assert warns(run(ledger, ordinary(ex_date=THURSDAY)), "111/2022", "same underlying and cash")
    assert not warns(ledger.announce(ordinary(5, id="E", ex_date=FRIDAY)), "111/2022")


def test_a_dividend_beside_a_split_is_paid_on_the_shares_held_before_it(ledger):
    run(ledger, ratio(2, 1))
    run(ledger, ordinary())
    assert cash(ledger, EX) == DIVIDEND_ON_100
    assert "unusual_distribution" in finding_codes(ledger, as_of=EX, all=True)
