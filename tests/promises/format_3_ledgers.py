"""The ledgers that release 1.1.0 (commit 1c83099) writes for the upgrade tests.

That release runs this module, so it uses only that release's public API. Its arguments are
pairs: a name from `LEDGERS`, and the URL at which to write that ledger. The current directory must
have been filled by `write_release_inputs`.
"""

import sys
import zipfile
from dataclasses import replace
from pathlib import Path

from exdate import Amend, Ledger, Price, Transfer

from tests.promises import every_write
from tests.promises.every_write import (
    CALL,
    FUTURE,
    MONDAY,
    TUESDAY,
    abandonment,
    cash,
    split,
    trade,
)

FLAWED_NOTICE = "flawed-notice.txt"
WRITES = every_write.WRITES | {"announce_a_notice": every_write.announce_from(FLAWED_NOTICE)}
REQUESTS = WRITES | every_write.STATEMENTS

# For each kind of file: its heading, a row to fill in, and the three values that the row has in turn.
_VERSIONED_ROWS = {
    "trades": (
        "trade_id,trade_date,contract,quantity,price,buyer,seller,status",
        f"FILED,2022-03-15,{FUTURE},{{value}},100,A,B,{{status}}",
        (5, 500, 6),
    ),
    "cash": (
        "cash_id,date,account,amount,type,status",
        "FILED,2022-03-15,A,{value},fee,{status}",
        (-50, -5000, -60),
    ),
    "zipped-cash": (
        "cash_id,date,account,amount,type,status",
        "ZIPPED,2022-03-15,A,{value},fee,{status}",
        (-500, -50000, -600),
    ),
    "abandonments": (
        "abandonment_id,date,account,contract,quantity,status",
        f"FILED,2022-03-15,A,{CALL},{{value}},{{status}}",
        (1, 4, 2),
    ),
}


def versioned_files(kind):
    """Return the names of a file that records an entry, and of two that amend it in turn."""
    suffix = "zip" if kind.startswith("zipped") else "csv"
    return [f"{kind}-{number}.{suffix}" for number in (1, 2, 3)]


def write_release_inputs(folder):
    every_write.write_input_files(folder)
    wrong_example = every_write.NOTICE.replace("= 771.50", "= 717.50")
    Path(folder, FLAWED_NOTICE).write_text(wrong_example)
    for kind, (heading, row, values) in _VERSIONED_ROWS.items():
        statuses = ("New", "Amend", "Amend")
        for name, value, status in zip(versioned_files(kind), values, statuses, strict=True):
            text = f"{heading}\n{row.format(value=value, status=status)}\n"
            if name.endswith(".zip"):
                with zipfile.ZipFile(Path(folder, name), "w") as archive:
                    archive.writestr("cash.csv", text)
            else:
                Path(folder, name).write_text(text)


def price(amount, contract=FUTURE, on=TUESDAY):
    return Price(date=on, contract=contract, price=amount, size=100)


def with_proposals(ledger):
    """Leave a proposal of each write waiting."""
    every_write.prepare(ledger)
    for name, write in WRITES.items():
        write(ledger, propose=True, reason=name, request_id=name)


def with_requests(ledger):
    """Make each write with its name as the request id, and decide two proposals likewise."""
    every_write.prepare(ledger)
    for name, write in REQUESTS.items():
        write(ledger, reason=name, request_id=name)
    for decision in ("approve", "reject"):
        proposed = ledger.record([cash(decision, -1)], propose=True)
        getattr(ledger, decision)(proposed.proposal, actor="checker", request_id=decision)


def with_acknowledged_findings(ledger):
    """Close a strict market's day, after acknowledging findings whose ids hash English text."""
    ledger.configure("jse", {"book": "market"})
    give_up_at_another_price = Transfer(
        transfer_id="G1",
        date=TUESDAY,
        contract=FUTURE,
        quantity=4,
        from_account="A",
        to_account="B",
        price="100.50",
        gives_up="T1",
    )
    one_sided = replace(trade("T2", quantity=3), seller=None)
    ledger.record([trade("T1"), trade("t-01"), give_up_at_another_price, one_sided])
    ledger.record([price(101), cash("C1", -50)])
    ledger.acknowledge([finding.id for finding in ledger.check()], reason="as agreed")
    ledger.close_day(TUESDAY)


def with_outdated_proposals(ledger):
    """Make three proposals, and then change what each would do."""
    ledger.record([trade("T1", on=MONDAY), price(101, on=MONDAY), price(102)])
    ledger.announce(split("SOL"))
    ledger.apply("SOL", propose=True)
    ledger.close_day(MONDAY, propose=True)
    ledger.record([price(103)], amend=True, reason="typo", propose=True)
    ledger.record([trade("LATE", on=MONDAY)])
    ledger.record([price(104)], amend=True, reason="typo", actor="someone else")


REPORTED_TRADE = [
    trade("REPORTED", quantity=20),
    Amend(trade("REPORTED", quantity=2000), report_id="R1"),
    Amend(trade("REPORTED", quantity=21), report_id="R2"),
]
REPORTED_CASH = [
    cash("REPORTED", -5),
    Amend(cash("REPORTED", -500), report_id="R1"),
    Amend(cash("REPORTED", -6), report_id="R2"),
]
REPORTED_ABANDONMENT = [
    abandonment("REPORTED", 2),
    Amend(abandonment("REPORTED", 5), report_id="R1"),
    Amend(abandonment("REPORTED", 1), report_id="R2"),
]


def with_amendments(ledger):
    """Amend each kind of record twice: by reports with ids, by files, and for a price by `amend`."""
    ledger.record([trade("OPTIONS", CALL, price="10"), price(10, CALL)])
    for amount in (100, 110, 101):
        ledger.record([price(amount)], amend=True, reason="typo")
    for record in (*REPORTED_TRADE, *REPORTED_CASH, *REPORTED_ABANDONMENT):
        ledger.record([record], reason="as reported")
    for kind in _VERSIONED_ROWS:
        for name in versioned_files(kind):
            ledger.import_files(name, reason="as filed")


LEDGERS = {
    "proposals": with_proposals,
    "requests": with_requests,
    "findings": with_acknowledged_findings,
    "outdated": with_outdated_proposals,
    "amendments": with_amendments,
}

if __name__ == "__main__":
    for name, url in zip(sys.argv[1::2], sys.argv[2::2], strict=True):
        with Ledger.open(url, actor="ops") as ledger:
            LEDGERS[name](ledger)
