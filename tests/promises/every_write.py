"""A small ledger, and one write of each kind that can be made on it.

The writes concern different shares and days. So each does the same whether it is made alone, or
after those that come before it in `WRITES`. They read files from the current directory, which
`write_input_files` puts there.

Release 1.1.0 runs this module too, so it uses only that release's public API.
"""

from datetime import date
from pathlib import Path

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
    Membership,
    Price,
    Trade,
    Transfer,
    read_action,
)
from exdate.results import Holding

MONDAY, TUESDAY, WEDNESDAY = (date(2022, 3, day) for day in (14, 15, 16))
FUTURE = "15JUN22 SOL PHY"
CALL = "15JUN22 SOL PHY 90C"
EXPIRING_FUTURE = "17MAR22 MTN PHY"
COMMIT_TO_UNDO = 2

NOTICE = """\
Number: 111/2022

SUBJECT: Anglo American (AGL): special dividend, 16 March 2022 (Ex-date)

Holders get a special dividend of 750 cents per share.

What counts is the book at close of business on 15 March 2022 (LDT). Changes are made to AGL
positions before trading opens on 16 March 2022 (Ex-date), for instance in:

    15JUN22 AGL PHY

Example, supposing that the closing price on LDT is 779.00:

    Adjusted price = 779.00 - 7.50 = 771.50
"""
INPUT_FILES = {
    "notice.txt": NOTICE,
    "trades.csv": (
        "trade_id,trade_date,contract,quantity,price,buyer,seller,status\n"
        "F1,2022-03-15,15JUN22 NPN PHY,5,100.50,A,B,New\n"
        "F1,2022-03-15,15JUN22 NPN PHY,6,100.50,A,B,Amend\n"
    ),
    "prices.csv": "date;contract;price\n15/03/2022;15JUN22 NPN PHY;100,75\n",
    "agent.csv": "cash_id,date,account,Montant,type\nF2,2022-03-15,A,-7.00,fee\n",
    "statement.csv": f"date,account,contract,quantity\n2022-03-14,B,{FUTURE},-10\n",
    "market.toml": 'tolerance = "0.3"\n',
}


def write_input_files(folder):
    for name, text in INPUT_FILES.items():
        Path(folder, name).write_bytes(text.encode())


def trade(id, contract=FUTURE, quantity=10, on=TUESDAY, price="100.00"):
    return Trade(
        trade_id=id,
        trade_date=on,
        contract=contract,
        quantity=quantity,
        price=price,
        buyer="A",
        seller="B",
    )


def cash(id, amount):
    return Cash(cash_id=id, date=TUESDAY, account="A", amount=amount, type="fee")


def abandonment(id, quantity):
    return Abandonment(
        abandonment_id=id, date=TUESDAY, account="A", contract=CALL, quantity=quantity
    )


def action(kind, underlying, **terms):
    """Return an action whose id is the name of its underlying."""
    heading = {"id": underlying, "kind": kind, "underlying": underlying, "ex_date": WEDNESDAY}
    return Action.from_terms(heading | terms)


def split(underlying, resultant=2):
    return action("subdivision", underlying, resultant=resultant, source=1)


def fix_report(trade_id):
    """Return a TradeCaptureReport in which A buys 3 futures from B."""
    body = (
        f"35=AE|49=CCP|56=US|34=1|571=R{trade_id}|1003={trade_id}|55=SBK|167=FUT|541=20220615|"
        "1193=P|32=3|31=100.00|75=20220315|552=2|54=1|1=A|54=2|1=B|"
    )
    message = f"8=FIXT.1.1|9={len(body)}|{body}".replace("|", "\x01")
    return f"{message}10={sum(message.encode()) % 256:03d}\x01"


def prepare(ledger):
    """Record what the writes need to act on."""
    shares = ("BHG", "CFR", "FSR", "GFI", "IMP", "VOD")
    ledger.record(
        [
            trade("T1", on=MONDAY),
            trade("T2", CALL),
            trade("T3", EXPIRING_FUTURE),
            trade("MISTAKE", "15JUN22 ABG PHY"),
            trade("OFF-MARKET", "15JUN22 SHP PHY", price="10000"),
            *(trade(share, f"15JUN22 {share} PHY") for share in shares),
            Price(date=MONDAY, contract=FUTURE, price="101.00", size=100),
            Price(date=TUESDAY, contract="15JUN22 SHP PHY", price="100.00", size=100),
            Price(date=TUESDAY, contract="15JUN22 BID PHY", price="100.00", size=100),
        ]
    )
    assert ledger.record([trade("UNWANTED", "15JUN22 CPI PHY")]).commit == COMMIT_TO_UNDO
    for share in ("BHG", "FSR", "GFI", "IMP", "VOD", "WHL"):
        ledger.announce(split(share))
    ledger.announce(action("special_dividend", "CFR", special_dividend="0.50", currency="USD"))
    ledger.apply("FSR")
    ledger.apply("GFI")


def every_type_of_record():
    position = {"date": TUESDAY, "contract": FUTURE}
    return [
        trade("R1"),
        Balance(**position, account="E", quantity=-5, price="100.00"),
        Transfer(transfer_id="R2", **position, quantity=2, from_account="A", to_account="C"),
        Transfer(
            transfer_id="R3",
            **position,
            quantity=3,
            from_account="A",
            to_account="D",
            price="100.00",
            gives_up="R1",
        ),
        Exercise(exercise_id="R4", date=TUESDAY, account="A", contract=CALL, quantity=1),
        Membership(account="C", member="M1", clearing_member="CM1"),
        Membership(account="D", member="M1", clearing_member="CM1", start=TUESDAY),
        Price(**position, price="102.50", size=100, open_interest=20),
        cash("R5", "-50.00"),
        Distribution(**position, amount="1.25", type="dividend"),
        GivenAllocation(action="VOD", account="A", contract="15JUN22 VOD PHY", before=10, after=20),
        abandonment("R6", 2),
        trade("R7"),
        Amend(trade("R7", quantity=11), report_id="R7-1"),
        Amend(cash("R8", "-60.00")),
        trade("R9"),
        Cancel("R9", contract=FUTURE, quantity=10, accounts=("A", "B"), report_id="R9-1"),
        Cancel("R10", entry=trade("R10"), must_exist=False),
    ]


def acknowledge_the_off_market_trade(ledger, **options):
    findings = ledger.check(as_of=TUESDAY, all=True)
    ids = [finding.id for finding in findings if finding.reference == "OFF-MARKET"]
    return ledger.acknowledge(ids, **options)


def write(method, *arguments, **keywords):
    """Return a function that calls this method of a ledger, with any further options."""
    return lambda ledger, **options: getattr(ledger, method)(*arguments, **keywords, **options)


def announce_from(path):
    return lambda ledger, **options: ledger.announce(read_action(path), **options)


AMENDED_PRICE = Price(date=TUESDAY, contract="15JUN22 BID PHY", price="101.00", size=100)
LAYOUT = {"columns": {"amount": "Montant"}}

# Each of these can be proposed.
WRITES = {
    "close_day": write("close_day", MONDAY, insist=True),
    "record": write("record", every_type_of_record()),
    "record_amending": write("record", [AMENDED_PRICE], amend=True),
    "import_files": write("import_files", "trades.csv"),
    "import_files_with_options": write(
        "import_files",
        "prices.csv",
        kind="prices",
        date_order="dmy",
        decimal_mark="comma",
        amend=True,
    ),
    "import_files_with_a_layout": write("import_files", "agent.csv", layout=LAYOUT),
    "import_messages": write("import_messages", [fix_report("M1"), fix_report("M2").encode()]),
    "cancel": write("cancel", "MISTAKE", kind="trade"),
    "undo": write("undo", COMMIT_TO_UNDO),
    "announce_terms": write("announce", split("NED")),
    "announce_amending": write("announce", split("WHL", resultant=3), amend=True),
    "announce_a_notice": announce_from("notice.txt"),
    "apply": write("apply", "BHG"),
    "apply_with_prices": write("apply", "CFR", close="100.00", fx="15.10"),
    "apply_with_factors": write(
        "apply", "IMP", factor="7/3", strike_factor="0.42857", allocation="balanced", insist=True
    ),
    "reverse": write("reverse", "FSR"),
    "withdraw": write("withdraw", "VOD"),
    "freeze": write("freeze", "GFI"),
    "acknowledge": acknowledge_the_off_market_trade,
    "expire": write("expire", "2022-03-17", exercise=True),
    "declare_closure": write("declare_closure", "2022-04-05"),
    "declare_opening": write("declare_opening", "2022-04-09"),
    "configure": write("configure", "jse", "market.toml"),
}

# These take a request id, but cannot be proposed.
STATEMENTS = {
    "reconcile_holdings": write(
        "reconcile", [Holding("A", FUTURE, 9)], as_of=MONDAY, record=True, account="A"
    ),
    "reconcile_a_file": write("reconcile", "statement.csv", record=True),
}
