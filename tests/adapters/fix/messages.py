"""Builds FIX messages, apart from the product's own writer."""

from pathlib import Path

import pytest

SHARED = Path(__file__).parents[4] / "shared" / "fix"
needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="others' FIX samples and schemas are not beside the checkout"
)
FUTURE = "55=AGL|167=FUT|541=20220615|1193=P"
SIDES = "552=2|54=1|453=1|448=M1|452=1|1=A|54=2|1=B"
A_BUYS = "552=1|54=1|1=A"
A_SELLS = "552=1|54=2|1=A"
B_SELLS = "552=1|54=2|1=B"


def framed(body, version="FIXT.1.1"):
    """Add the start and the checksum to fields that are written as "35=A|553=me"."""
    body = f"{body}|".replace("|", "\x01").encode()
    start = b"8=%b\x019=%d\x01%b" % (version.encode(), len(body), body)
    return start + b"10=%03d\x01" % (sum(start) % 256)


def report(ids, quantity=10, instrument=FUTURE, sides=SIDES, price="779.00", **options):
    """Return a tag=value TradeCaptureReport. By default, A buys 10 futures from B."""
    terms = f"{instrument}|32={quantity}|31={price}|75=20220315"
    return framed(f"35=AE|49=CCP|56=US|34=1|{ids}|{terms}|{sides}", **options)


def report_44(ids, quantity=10, **terms):
    """Return a report in FIX 4.4, which has no TradeID."""
    return report(ids, quantity, version="FIX.4.4", **terms)


def xml(attributes='RptID="R1" TrdID="T1"', inside=""):
    """Return the same trade in FIXML. `inside` goes in the buyer's side."""
    return (
        f'<TrdCaptRpt {attributes} LastQty="10" LastPx="779" TrdDt="2022-03-15">'
        '<Instrmt Sym="AGL" CFI="FFSPSX" MatDt="2022-06-15"/>'
        f'<RptSide Side="1" Acct="A">{inside}</RptSide><RptSide Side="2" Acct="B"/></TrdCaptRpt>'
    )


def one_sided(ids, quantity, side=A_BUYS):
    return report(ids, quantity, sides=side)


LOGON = framed("35=A|553=me|554=hunter2")

# R1 is amended to 20 and then to 30 contracts. R2 is cancelled.
CORRECTION_CHAIN = [
    report_44("571=R1"),
    report_44("571=R2", 7),
    report_44("571=R3|487=2|572=R1", 20),
    report_44("571=R4|150=G|572=R3", 30),
    framed("35=AE|571=R5|487=1|572=R2", "FIX.4.4"),
]

# One calendar spread, reported as a whole and leg by leg.
LEGS = "555=2|600=15JUN22 AGL PHY|624=1|687=5|637=779|600=15SEP22 AGL PHY|624=2|687=5|637=790"
SPREAD = report("571=S|1003=S1|442=3", 5, f"55=AGL|167=MLEG|{LEGS}", A_BUYS, "-11")
LEG_REPORTS = [
    report("571=L1|1003=T1|442=2", 5, "55=15JUN22 AGL PHY", A_BUYS),
    report("571=L2|1003=T2|442=2", 5, "55=15SEP22 AGL PHY", A_SELLS, "790"),
]


def counts(result):
    """Return how many messages an import read, used, found repeated and skipped."""
    (reading,) = result.readings
    return reading.read, reading.used, reading.repeated, reading.skipped
