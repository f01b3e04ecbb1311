"""`Amend` and `Cancel` cannot be built with anything that the log could not read back."""

import pytest
from exdate import Amend, Cancel

from tests.book import refused, trade


@pytest.mark.parametrize(
    "source", [{"report_id": 5}, {"report_id": 0}, {"report_id": "R\n1"}, {"origin": 5}]
)
@pytest.mark.parametrize(
    "correction", [lambda **how: Cancel("T1", **how), lambda **how: Amend(trade(1), **how)]
)
def test_a_report_id_or_origin_that_is_not_plain_text_is_refused(correction, source):
    with refused(*source) as caught:
        correction(**source)
    assert caught.value.code == "invalid_value"
