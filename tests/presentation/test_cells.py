from datetime import UTC, date, datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from exdate.presentation.cells import cell_text, is_figure, thousands
from exdate.results import Exact


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (None, ""),
        (True, "yes"),
        (False, "no"),
        (0, "0"),
        (Decimal("1E+3"), "1000"),
        (Decimal("1E-7"), "0.0000001"),
        (Exact(5, 4), "1.25"),
        (date(2022, 3, 16), "2022-03-16"),
        ("MY_ACCOUNT", "MY_ACCOUNT"),
        (("apply", "cancel"), "apply, cancel"),
        ((), "none"),
    ],
)
def test_a_plain_value_reads_as_its_type_suggests(value, text):
    assert cell_text(value) == text


@pytest.mark.parametrize(
    ("amount", "text"),
    [
        (Decimal(779), "779.00"),
        (Decimal("-0.5"), "-0.50"),
        (Decimal("17.697286"), "17.697286"),
        (Exact(7613, 10), "761.30"),
        (Exact(100, 3), "100/3"),
        (None, ""),
    ],
)
def test_money_is_padded_to_cents_and_never_rounded(amount, text):
    assert cell_text(amount, "money") == text


def test_a_percentage_is_padded_to_four_places():
    assert cell_text(Decimal("7.716"), "percent") == "7.7160"


def test_only_an_identifier_loses_its_underscores():
    assert cell_text("special_dividend", "words") == "special dividend"
    assert cell_text("see trades_1.csv", "prose") == "see trades_1.csv"


@pytest.mark.parametrize(
    ("zone", "text"),
    [
        (None, "2022-03-15 23:30:00Z"),
        (UTC, "2022-03-15 23:30:00 UTC"),
        (ZoneInfo("Africa/Johannesburg"), "2022-03-16 01:30:00 SAST"),
    ],
)
def test_a_time_always_names_its_zone(zone, text):
    assert cell_text(datetime(2022, 3, 15, 23, 30, tzinfo=UTC), zone=zone) == text


@pytest.mark.parametrize(
    ("text", "groups"),
    [
        ("1000.00", ["1", "000.00"]),
        ("-100000.1234", ["-100", "000.1234"]),
        ("-999.00", ["-999.00"]),
        ("10000/3", ["10000/3"]),
        ("", [""]),
    ],
)
def test_thousands_keep_the_sign_and_the_decimals_with_their_digits(text, groups):
    assert thousands(text) == groups


def test_numbers_are_figures_and_flags_and_numeric_names_are_not():
    values = [1, Decimal(1), Exact(1, 3), True, "007", None]
    assert [is_figure(value) for value in values] == [True, True, True, False, False, False]
