"""The dues of a contract that was moved from an expiry which has since passed."""

from datetime import date

import pytest
from exdate import Price

from tests.book import EX, EXPIRY, LDT, THURSDAY, action, price, run, trade

FRIDAY = date(2022, 3, 18)


@pytest.mark.parametrize("ending", [" PHY", ""], ids=["a full code", "a short code"])
def test_a_size_is_passed_on_through_a_change_of_name_and_then_of_expiry(ledger, ending):
    first_code = f"17MAR22 OLD{ending}"
    ledger.record([trade(2, first_code), price(LDT, 779, first_code)])
    ledger.close_day(LDT)

    def settle(day, code, amount):
        ledger.record([Price(date=day, contract=code, price=amount)])  # It gives no size.
        ledger.expire(day)
        ledger.close_day(day)

    run(ledger, action("name_change", id="NAME", underlying="OLD", into="AGL"))
    settle(EX, f"17MAR22 AGL{ending}", 780)
    run(ledger, action("expiry_change", ex_date=THURSDAY, expiry=THURSDAY, new_expiry=EXPIRY))
    settle(THURSDAY, f"15JUN22 AGL{ending}", 781)
    settle(FRIDAY, f"15JUN22 AGL{ending}", 783)

    replay = ledger.replay(FRIDAY)

    assert replay.differences == ()
    assert [due.due for due in replay.payment.dues] == [400, -400]
