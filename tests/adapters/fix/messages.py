"""Builds FIX messages, apart from the product's own writer."""

from pathlib import Path

import pytest

SHARED = Path(__file__).parents[4] / "shared" / "fix"
needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="others' FIX samples and schemas are not beside the checkout"
)
FUTURE = "55=AGL|167=FUT|541=20220615|1193=P"
SIDES = "552=2|54=1|453=1|448=M1|452=1|1=A|54=2|1=B"


def framed(body, version="FIXT.1.1"):
    body = f"{body}|".replace("|", "\x01").encode()
    start = b"8=%b\x019=%d\x01%b" % (version.encode(), len(body), body)
    return start + b"10=%03d\x01" % (sum(start) % 256)


def report(ids, quantity=10, instrument=FUTURE, sides=SIDES, price="779.00", **options):
    terms = f"{instrument}|32={quantity}|31={price}|75=20220315"
    return framed(f"35=AE|49=CCP|56=US|34=1|{ids}|{terms}|{sides}", **options)


def old(ids, quantity=10, **terms):
    return report(ids, quantity, version="FIX.4.4", **terms)


def xml(attributes='RptID="R1" TrdID="T1"', inside=""):
    return (
        f'<TrdCaptRpt {attributes} LastQty="10" LastPx="779" TrdDt="2022-03-15">'
        '<Instrmt Sym="AGL" CFI="FFSPSX" MatDt="2022-06-15"/>'
        f'<RptSide Side="1" Acct="A">{inside}</RptSide><RptSide Side="2" Acct="B"/></TrdCaptRpt>'
    )
