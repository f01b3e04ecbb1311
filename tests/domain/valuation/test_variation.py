from decimal import Decimal

import pytest
from exdate.domain.positions.movements import BroughtIn, ClosedOut, GivenUp, Traded, TransferredIn

from tests.book import EX, LDT
from tests.domain.valuation.days import marks, movement, position_day


@pytest.mark.parametrize(("held", "variation"), [(10, 1250), (-10, -1250)])
def test_a_rise_is_paid_to_longs_and_by_shorts(held, variation):
    assert position_day(held, marks("779", "780.25")).variation == variation


def test_value_is_quantity_times_todays_price_and_size():
    assert marks("1", "780.25", sizes=(100, 3)).value(-2) == Decimal("-4681.5")


def test_a_trade_is_marked_from_its_own_price():
    # 3 held gain 10 each, and 2 bought at 104 gain 6 each.
    assert position_day(3, marks(100, 110), movement(2, 104)).variation == 4200


def test_each_days_value_uses_that_days_size():
    assert position_day(10, marks(1000, 800, sizes=(100, 125))).variation == 0


def test_a_size_first_given_today_also_values_the_day_before():
    assert position_day(1, marks(10, 12, sizes=(None, 100))).variation == 200


def test_a_close_out_is_valued_at_the_size_before_its_action():
    day_marks = marks(10, None, sizes=(100, 150), sizes_before_actions={"T1": Decimal(100)})
    assert position_day(1, day_marks, movement(-1, 12, ClosedOut)).variation == 200


def test_marks_differ_if_only_the_size_before_an_action_does():
    """A closed day is revalued only where its marks before and after a commit differ."""

    def with_size(size):
        return marks(10, None, sizes=(100, 150), sizes_before_actions={"T1": Decimal(size)})

    assert with_size(100) == with_size(100)
    assert with_size(100) != with_size(150)


@pytest.mark.parametrize(
    ("day_marks", "missing"),
    [
        (marks(100, None), f"settlement price on {EX}"),
        (marks(None, 110), f"settlement price on {LDT}"),
        (marks(100, 110, sizes=(None, None)), "contract size"),
    ],
)
def test_a_missing_figure_is_named_and_never_taken_as_zero(day_marks, missing):
    position = position_day(3, day_marks)
    assert position.variation is None
    assert [figure.what for figure in position.missing()] == [missing]


def test_a_position_that_opens_and_closes_within_the_day_needs_no_settlement_price():
    position = position_day(0, marks(None, None), movement(2, 104), movement(-2, 107))
    assert position.variation == 600
    assert position.missing() == []


def test_an_option_paid_for_by_premium_is_not_marked():
    assert position_day(5, marks(10, 30, is_marked=False)).variation == 0


@pytest.mark.parametrize(
    ("leg", "variation"),
    [
        pytest.param(movement(2, 7, Traded), -1400, id="purchase"),
        pytest.param(movement(-2, 7, GivenUp, "T0"), 1400, id="give-up"),
        pytest.param(movement(2, 7, TransferredIn, "B"), -1400, id="priced transfer"),
        pytest.param(movement(2, None, TransferredIn, "B"), 0, id="transfer with no price"),
        pytest.param(movement(2, 7, TransferredIn), 0, id="port"),
        pytest.param(movement(2, 7, BroughtIn), 0, id="balance"),
    ],
)
def test_only_trades_give_ups_and_priced_transfers_pay_a_premium(leg, variation):
    assert position_day(0, marks(10, 30, is_marked=False), leg).variation == variation


def test_a_distribution_is_paid_on_the_opening_quantity_and_size():
    day_marks = marks(779, 753, sizes=(100, 125), dividend="17.697286")
    assert position_day(100, day_marks, movement(1, 0)).distributed == Decimal("176972.86")
