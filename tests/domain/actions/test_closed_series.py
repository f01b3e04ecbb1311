from exdate.domain.actions.closed_series import SeriesEffect, closed_by
from exdate.domain.contracts import parse

from tests.book import EX, FUTURE, call

NOTHING = SeriesEffect(
    "X", EX, ends_underlying=False, starts_underlying=False, closed_out=False, reopened=False
)
CLOSED = NOTHING._replace(closed_out=True)
REOPENED = NOTHING._replace(reopened=True)
RENAMED = NOTHING._replace(ends_underlying=True)
NAMED_BACK = NOTHING._replace(starts_underlying=True)


def test_an_option_series_is_closed_until_a_later_action_lands_on_it():
    assert closed_by(parse(call(700)), [CLOSED, REOPENED]) == CLOSED
    assert closed_by(parse(call(700)), [REOPENED, CLOSED]) is None


def test_a_contract_that_nobody_held_is_closed_only_with_its_underlying():
    assert closed_by(parse(FUTURE), [NOTHING]) is None
    assert closed_by(parse(FUTURE), [NOTHING, RENAMED]) == RENAMED


def test_an_underlyings_code_may_come_into_use_again():
    assert closed_by(parse(FUTURE), [NAMED_BACK, RENAMED]) is None
    assert closed_by(parse("19JUN25 AGL PHY"), [RENAMED]) is None
