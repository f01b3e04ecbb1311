"""Writes format-4.sql: a small market's week, which uses everything that format 4 can store.

Run `python -m tests.promises.write_format_4`, and put the head that it prints in test_format_4.py.
Do that only until format 4 is released. From then on the file stands for users' ledgers, so it must
never be written again.

The dues that the tests work out by hand are those of three accounts. A holds AGL futures, F holds
AGL CFDs, and HOUSE is the rounding account. Everything else happens to B, C, D and E.
"""

import sqlite3
from contextlib import chdir, closing
from datetime import UTC, date, datetime, timedelta
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

import holidays
from exdate import (
    Abandonment,
    Action,
    Amend,
    Balance,
    Cancel,
    Cash,
    Distribution,
    Exercise,
    GivenAllocation,
    Ledger,
    Membership,
    Price,
    Rate,
    Trade,
    Transfer,
    read_action,
)
from exdate.results import Holding

from tests.ledger.recording.batched import together
from tests.promises.every_write import NOTICE

SCRIPT = Path(__file__).with_name("format-4.sql")
OPENING = date(2022, 3, 11)
MONDAY, LDT, EX, THURSDAY, FRIDAY = (date(2022, 3, day) for day in range(14, 19))

FUTURE = "15JUN22 AGL PHY"
CFD = "16MAR23 AGL CSH CFD RODI"
SPLIT_FUTURE = "15JUN22 SOL PHY"
OTHER_CFD = "16MAR23 SOL CSH CFD SABOR"
EXPIRING_FUTURE = "17MAR22 MTN PHY"
CALL = "17MAR22 MTN PHY 90C"
FAR_CALL = "17MAR22 MTN PHY 150C"
ENDING_FUTURE = "15JUN22 HDF PHY"

SETTINGS = {
    "book": "market",
    "dividends": "computed",
    "day_count": 360,
    "rounding_account": "HOUSE",
    "stop_on": ["unusual_cash"],
    "cash_limit": "1000",
}
AGL_DIVIDEND = {"special_dividend": "7.50", "cash_dividend": "17.70"}


def trade(id, contract, quantity, price, buyer="C", seller="D", on=MONDAY, attributes=None):
    return Trade(
        trade_id=id,
        trade_date=on,
        contract=contract,
        quantity=quantity,
        price=price,
        buyer=buyer,
        seller=seller,
        attributes=attributes,
    )


def transfer(id, contract, quantity, price, on, gives_up=None):
    return Transfer(
        transfer_id=id,
        date=on,
        contract=contract,
        quantity=quantity,
        price=price,
        from_account="C",
        to_account="E",
        gives_up=gives_up,
    )


def exercise_and_assignment(id, contract, on):
    return [
        Exercise(exercise_id=f"{id}{name}", date=on, account=name, contract=contract, quantity=side)
        for name, side in (("C", 1), ("D", -1))
    ]


def fee(id, amount, on):
    return Cash(cash_id=id, date=on, account="C", amount=amount, type="fee")


def prices(day, by_contract):
    return [
        Price(date=day, contract=contract, price=price, size=100)
        for contract, price in by_contract.items()
    ]


def rates(day, **by_name):
    return [Rate(date=day, name=name, rate=rate) for name, rate in by_name.items()]


def action(id, kind, underlying, ex_date=EX, **terms):
    heading = {"id": id, "kind": kind, "underlying": underlying, "ex_date": ex_date}
    return Action.from_terms(heading | terms)


def acknowledge(ledger, day, *codes):
    for code in codes:
        assert ledger.acknowledge(code=code, as_of=day, reason="confirmed").changed, code


MTN_PRICES = {EXPIRING_FUTURE: "100", CALL: "10", FAR_CALL: "0.10"}
OLD_PRICES = {FUTURE: "779", CFD: "780", SPLIT_FUTURE: "300", OTHER_CFD: "300", **MTN_PRICES}
NEW_PRICES = {FUTURE: "755", CFD: "756", SPLIT_FUTURE: "150", OTHER_CFD: "150", **MTN_PRICES}
SHARED_COMMIT = {
    "gateway-1": [trade("T1", FUTURE, 100, "778", "A", "B", attributes={"order_id": "O-17"})],
    "gateway-2": [trade("T2", CFD, 10, "780", "F", "B")],
}
"""By request id, the calls that share one commit."""


def opening_day(ledger):
    """Set the market up, and bring in balances. Nothing is due, so the close can be undone."""
    ledger.configure("jse", SETTINGS)
    accounts = [*"ABCDEF", "HOUSE"]
    ledger.record([Membership(account=name, member="M", clearing_member="CM") for name in accounts])
    ledger.record(
        [
            Balance(date=OPENING, account="C", contract=SPLIT_FUTURE, quantity=4, price="300"),
            Balance(date=OPENING, account="D", contract=SPLIT_FUTURE, quantity=-4, price="300"),
            *prices(OPENING, {SPLIT_FUTURE: "300"}),
        ]
    )
    ledger.undo(ledger.close_day(OPENING).commit, reason="closed too soon")
    ledger.close_day(OPENING)


def monday(ledger):
    """Record every other type of entry, and correct some mistakes."""
    together(ledger, *((records, {"request_id": id}) for id, records in SHARED_COMMIT.items()))
    ledger.record(
        [
            # 50 and 50 against 100 leave an odd contract for the rounding account.
            trade("T3", FUTURE, 100, "779"),
            transfer("G1", FUTURE, 50, "779", MONDAY, gives_up="T3"),
            trade("T4", CALL, 5, "10"),
            trade("T5", FAR_CALL, 2, "10"),
            trade("T6", OTHER_CFD, 2, "300"),
            trade("T7", ENDING_FUTURE, 3, "50"),
            trade("T8", CALL, 1, "10"),
            fee("FEE1", "-2000", MONDAY),
            fee("FEE2", "-5", MONDAY),
            *exercise_and_assignment("X1", FAR_CALL, MONDAY),
            *prices(MONDAY, OLD_PRICES),
            Price(date=MONDAY, contract=ENDING_FUTURE, price="50", size=100, actual_expiry=LDT),
            *rates(MONDAY, RODI="7.2", SABOR="3.6"),
        ]
    )
    ledger.record(
        [
            Amend(trade("T4", CALL, 6, "10", attributes={"trader": "desk-2"}), report_id="R1"),
            Amend(fee("FEE2", "-6", MONDAY), report_id="R2"),
            Cancel("T8", report_id="R3"),
        ],
        reason="typos",
    )
    ledger.cancel("FEE2", reason="waived")
    wrong_file = ledger.record(
        [
            trade("T9", CALL, 1, "10"),
            Membership(account="G", member="M", clearing_member="CM"),
            Price(date=MONDAY, contract="15JUN22 XYZ PHY", price="1", actual_expiry=FRIDAY),
            *rates(FRIDAY, RODI="9"),
        ]
    )
    ledger.undo(wrong_file.commit, reason="wrong file")
    holdings = [Holding("A", FUTURE, 100)]
    ledger.reconcile(holdings, as_of=MONDAY, account="A", record=True)
    advisories = ("unusual_cash", "unusual_exercise", "unusual_option_price")
    acknowledge(ledger, MONDAY, *advisories, "early_expiry_expected")
    ledger.close_day(MONDAY)


def last_day_to_trade(ledger):
    """Announce the actions, and close while an advisory is open."""
    Path("notice.txt").write_bytes(NOTICE.encode())
    ledger.announce(read_action("notice.txt"))
    ledger.revise("111/2022", action("DIV", "special_dividend", "AGL", **AGL_DIVIDEND))
    ledger.announce(action("SPLIT", "subdivision", "SOL", resultant=3, source=1))
    ledger.announce(action("TYPO", "subdivision", "S0L", LDT, resultant=2, source=1))
    ledger.record(
        [
            *prices(LDT, OLD_PRICES | {ENDING_FUTURE: "51"}),
            *rates(LDT, RODI="7.2"),
            Membership(account="E", member="M2", clearing_member="CM", start=LDT),
        ]
    )
    acknowledge(ledger, LDT, "action_covers_nothing", "action_missing")
    ledger.announce(action("END", "early_expiry", "HDF", ldt=LDT))
    ledger.apply("END")
    ledger.close_day(LDT)
    acknowledge(ledger, LDT, "new_party")
    ledger.withdraw("TYPO", reason="mistyped")


def ex_date(ledger):
    """Apply and revise the actions, and close although one rate is missing."""
    given = GivenAllocation(action="DIV", account="A", contract=FUTURE, before=100, after=101)
    ledger.record([given])
    ledger.apply("DIV", close="779")
    ledger.apply("SPLIT")
    two_for_one = action("SPLIT", "subdivision", "SOL", resultant=2, source=1)
    ledger.revise("SPLIT", two_for_one, reason="it is 2 for 1")
    ledger.record(
        [
            *prices(EX, NEW_PRICES),
            *rates(EX, RODI="7.2", SABOR="3.6"),
            transfer("G2", FUTURE, 1, "779", EX),
        ]
    )
    acknowledge(ledger, EX, "unadjusted_transfer_price")
    ledger.close_day(EX, insist=True, reason="the SABOR rate is late")


def expiry_day(ledger):
    """Correct closed days, pay an ordinary dividend, and expire options with exercise."""
    ledger.record(rates(LDT, SABOR="3.6"), reason="late")
    ledger.record(rates(LDT, RODI="9"), amend=True, reason="republished")
    ledger.record([trade("T10", SPLIT_FUTURE, 1, "300", on=LDT)], reason="late")
    ledger.announce(action("ORD", "ordinary_dividend", "SOL", THURSDAY, cash_dividend="2"))
    ledger.apply("ORD")
    ledger.record(
        [
            *prices(THURSDAY, NEW_PRICES),
            *rates(THURSDAY, RODI="7.2", SABOR="3.6"),
            Distribution(date=THURSDAY, contract=OTHER_CFD, amount="0.50", type="dividend"),
            Distribution(date=THURSDAY, contract=SPLIT_FUTURE, amount="0.25", type="dividend"),
            Abandonment(abandonment_id="N1", date=THURSDAY, account="C", contract=CALL, quantity=1),
        ]
    )
    ledger.expire(THURSDAY)
    acknowledge(ledger, THURSDAY, "dividend_differs", "unusual_distribution")
    ledger.close_day(THURSDAY)


def another_release_of_holidays(published, calendar, years):
    """Return a calendar that has Monday as a holiday, and a session on a Saturday in May."""
    answer = published(calendar, years=years)
    answer[MONDAY] = "A holiday that was found late"
    answer.is_weekend = lambda day: day.isoweekday() > 5 and day != date(2022, 5, 7)
    return answer


def friday(ledger):
    """Change the calendar, and leave three proposals: approved, rejected and waiting."""
    ledger.declare_opening("2022-04-09")
    approved = ledger.record([fee("FEE3", "-7", FRIDAY)], propose=True)
    ledger.approve(approved.commit, actor="checker")
    rejected = ledger.record([fee("FEE4", "-8", FRIDAY)], propose=True)
    ledger.reject(rejected.commit, actor="checker", reason="charged already")
    ledger.record(
        prices(FRIDAY, {FUTURE: "757", CFD: "756", SPLIT_FUTURE: "150", OTHER_CFD: "150"})
    )
    late = trade("T11", FUTURE, 2, "756", "A", "B", FRIDAY, attributes={"order_id": "O-18"})
    ledger.record([late], propose=True)


def open_in_the_evening(path, day):
    evening = datetime(day.year, day.month, day.day, tzinfo=UTC) + timedelta(hours=16)
    return Ledger.open(path, actor="ops", clock=lambda: evening)


def write(path):
    """Write the ledger, and return its head."""
    week = {
        OPENING: opening_day,
        MONDAY: monday,
        LDT: last_day_to_trade,
        EX: ex_date,
        THURSDAY: expiry_day,
    }
    for day, work in week.items():
        with open_in_the_evening(path, day) as ledger:
            work(ledger)
    changed = partial(another_release_of_holidays, holidays.financial_holidays)
    with patch("holidays.financial_holidays", changed), open_in_the_evening(path, FRIDAY) as ledger:
        ledger.declare_closure("2022-04-05")
    with open_in_the_evening(path, FRIDAY) as ledger:
        friday(ledger)
        return ledger.status().hash


def main():
    with TemporaryDirectory() as folder, chdir(folder):
        head = write("ledger.db")
        with closing(sqlite3.connect("ledger.db")) as connection:
            SCRIPT.write_bytes("".join(f"{line}\n" for line in connection.iterdump()).encode())
    print(head)


if __name__ == "__main__":
    main()
