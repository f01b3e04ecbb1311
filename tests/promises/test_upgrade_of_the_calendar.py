"""Release 1.1.0 kept no calendar in the log, and took every weekend for Saturday and Sunday."""

import subprocess
import sys
from datetime import date

import pytest
from exdate import Ledger

from benchmarks.released import COMMITS, environment
from tests.book import FUTURE, price

pytestmark = [pytest.mark.external, pytest.mark.slow]

THURSDAY, FRIDAY, SUNDAY, MONDAY = (date(2022, 3, day) for day in (10, 11, 13, 14))
CLOSE_A_SAUDI_FRIDAY = """
import sys
from exdate import Ledger, Price, Trade

future = "15JUN22 AGL PHY"
with Ledger.open(sys.argv[1], actor="ops") as ledger:
    ledger.configure({"calendar": "XSAU"})
    ledger.record([Trade(trade_id="T1", trade_date="2022-03-10", contract=future, quantity=1,
                         price=100, buyer="A", seller="B")])
    for day, amount in (("2022-03-10", 101), ("2022-03-11", 103)):
        ledger.record([Price(date=day, contract=future, price=amount, size=100)])
        ledger.close_day(day)
    ledger.declare_opening("2022-03-13")
    ledger.declare_opening("2022-03-20")
"""


def test_a_ledger_that_closed_a_friday_and_declared_sundays_still_replays_and_closes(db, tmp_path):
    try:
        released = environment(tmp_path, COMMITS[3])
    except subprocess.CalledProcessError:
        pytest.skip(f"the released commit {COMMITS[3]} is not in this checkout's history")
    subprocess.run([sys.executable, "-c", CLOSE_A_SAUDI_FRIDAY, db], env=released, check=True)
    with Ledger.open(db, actor="ops") as ledger:
        replayed = ledger.replay(FRIDAY)
        assert replayed.passed
        ledger.record([price(SUNDAY, 106, FUTURE), price(MONDAY, 110, FUTURE)])
        ledger.close_day(SUNDAY)
        ledger.close_day(MONDAY)
        days = (THURSDAY, FRIDAY, SUNDAY, MONDAY)
        dues = [ledger.statement(day, account="A").total.due for day in days]
        assert dues == [100, 200, 300, 400]
        assert ledger.replay(FRIDAY, known_at=replayed.commit) == replayed
        assert ledger.declare_opening("2022-03-20", withdraw=True).changed
        assert ledger.verify().ok
