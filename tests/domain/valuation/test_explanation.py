from exdate.domain.valuation.explanation import lines_of

from tests.book import EX
from tests.domain.valuation.days import marks, movement, position_day


def amounts(position):
    return [(line["cause"], line["amount"]) for line in lines_of(position)]


def test_the_opening_quantity_each_movement_and_each_distribution_get_a_line():
    position = position_day(3, marks(100, 110, dividend="0.5"), movement(2, 104))
    assert amounts(position) == [("carried", 3000), ("traded", 1200), ("distribution", 150)]


def test_a_line_shows_the_previous_size_only_if_it_changed():
    [resized] = lines_of(position_day(10, marks(1000, 800, sizes=(100, 125))))
    [unchanged] = lines_of(position_day(10, marks(1000, 800)))
    assert resized["previous_size"] == 100
    assert unchanged["previous_size"] is None


def test_the_lines_add_up_where_a_closed_position_has_no_settlement_price():
    position = position_day(3, marks(100, None), movement(-3, 104))
    assert sum(amount for _, amount in amounts(position)) == 1200


def test_an_unknown_variation_is_one_line_that_names_what_is_missing():
    [line] = lines_of(position_day(3, marks(100, None), movement(2, 104)))
    assert line["cause"] == "missing"
    assert line["amount"] == 0
    assert line["type"] == f"settlement price on {EX}"


def test_an_option_paid_for_by_premium_shows_only_its_premium():
    position = position_day(5, marks(10, 30, is_marked=False), movement(2, 7))
    assert amounts(position) == [("traded", -1400)]
