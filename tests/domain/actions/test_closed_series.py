from exdate.domain.actions.closed_series import Effect, closed_by
from exdate.domain.contracts import parse

from tests.book import FUTURE, call

CLOSED = Effect("split", ends_underlying=False, closed_out=True, reopened=False)
REOPENED = Effect("consolidation", ends_underlying=False, closed_out=False, reopened=True)
RENAMED = Effect("name", ends_underlying=True, closed_out=False, reopened=False)


def test_an_option_series_is_closed_until_a_later_action_lands_on_it():
    assert closed_by(parse(call(700)), [CLOSED, REOPENED]) == "split"
    assert closed_by(parse(call(700)), [REOPENED, CLOSED]) is None


def test_a_future_is_closed_only_with_its_underlying():
    assert closed_by(parse(FUTURE), [CLOSED]) is None
    assert closed_by(parse(FUTURE), [CLOSED, RENAMED]) == "name"
