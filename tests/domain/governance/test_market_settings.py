from dataclasses import replace
from decimal import Decimal

import pytest
from exdate.domain.governance.settings import MarketSettings, with_settings
from exdate.domain.market import DEFAULT_MARKET, Market

from tests.domain.refusals import refused_with

CAREFUL = Market(strict=True, book="market", approval=("apply", "undo"))


@pytest.fixture
def settings():
    settings = MarketSettings()
    settings.configure(CAREFUL, is_in_use=False, may_loosen=False)
    settings.collect_events()
    return settings


def test_the_first_choice_is_recorded_even_if_it_is_the_default():
    settings = MarketSettings()
    settings.configure(DEFAULT_MARKET, is_in_use=False, may_loosen=False)
    assert [event.market for event in settings.pending_events] == [DEFAULT_MARKET]


def test_the_same_settings_again_record_nothing(settings):
    settings.configure(CAREFUL, is_in_use=True, may_loosen=False)
    assert settings.pending_events == []


@pytest.mark.parametrize(
    ("key", "value"),
    [("currency", "INR"), ("calendar", "XNSE"), ("zone", "Asia/Kolkata"), ("options", "premium")],
)
def test_what_gives_entries_their_meaning_is_fixed_once_there_are_any(settings, key, value):
    new = replace(CAREFUL, **{key: value})
    with refused_with("setting_is_fixed", key):
        settings.configure(new, is_in_use=True, may_loosen=True)
    settings.configure(new, is_in_use=False, may_loosen=False)
    assert settings.market == new


@pytest.mark.parametrize(
    ("key", "value"),
    [("strict", False), ("book", "member"), ("tolerance", Decimal("0.3")), ("approval", ("undo",))],
)
def test_loosening_a_control_needs_a_reason(settings, key, value):
    new = replace(CAREFUL, **{key: value})
    with refused_with("reason_required", key):
        settings.configure(new, is_in_use=True, may_loosen=False)
    settings.configure(new, is_in_use=True, may_loosen=True)
    assert settings.market == new


def test_tightening_a_control_needs_no_reason(settings):
    new = replace(CAREFUL, tolerance=Decimal("0.1"), approval=("apply", "cancel", "undo"))
    settings.configure(new, is_in_use=True, may_loosen=False)
    assert settings.market == new


def test_a_preset_replaces_every_setting_and_given_keys_take_precedence():
    market = with_settings(CAREFUL, "nse", {"strict": False})
    assert market.currency == "INR"
    assert market.approval == ()
    assert market.strict is False


@pytest.mark.parametrize(
    "given",
    [
        {"strict": "true"},
        {"tolerance": 25},
        {"zone": "Nowhere"},
        {"approval": "apply"},
        {"approval": ["aply"]},
        {"colour": "red"},
    ],
    ids=str,
)
def test_a_setting_that_makes_no_sense_is_refused(given):
    with refused_with("invalid_argument"):
        with_settings(DEFAULT_MARKET, None, given)
