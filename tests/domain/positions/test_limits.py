import pytest
from exdate import Transfer
from exdate.domain.positions.limits import excess_reduction

from tests.book import FUTURE, LDT


def transfer_out(quantity):
    terms = {"date": LDT, "contract": FUTURE, "from_account": "A", "to_account": "B"}
    return Transfer(transfer_id="X1", quantity=quantity, **terms).legs()[0]


@pytest.mark.parametrize(("held", "taken"), [(10, 10), (10, 3), (-10, -10)])
def test_a_reduction_may_take_a_position_to_zero(held, taken):
    assert excess_reduction(transfer_out(taken), held - taken) is None


@pytest.mark.parametrize(("held", "taken"), [(10, 11), (0, 1), (-10, -11), (-10, 1)])
def test_a_reduction_may_not_go_past_zero(held, taken):
    excess = excess_reduction(transfer_out(taken), held - taken)
    assert f"takes {taken} of {FUTURE} from A, which holds {held} " in excess.as_warning()
    assert ("is a long" in str(excess.as_refusal())) == (held * taken < 0)
