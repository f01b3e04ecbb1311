from decimal import Decimal, localcontext

import pytest
from exdate.domain.money_format import format_money


@pytest.mark.parametrize(
    ("amount", "text"),
    [
        ("463200", "463,200.00"),
        ("-1234.5", "-1,234.50"),
        ("0.00125", "0.00125"),
        ("1E+3", "1,000.00"),
    ],
)
def test_an_amount_is_grouped_and_padded_but_never_rounded(amount, text):
    with localcontext(prec=2):
        assert format_money(Decimal(amount), "INR") == f"INR {text}"
