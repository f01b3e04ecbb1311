"""PositionReports are written in both forms, add up, and are read back by `reconcile`."""

import re
import shutil
import zipfile
from collections import Counter
from decimal import Decimal

import pytest
from exdate import Balance, Exercise, Ledger, Membership, Price, Transfer
from lxml import etree

from tests.adapters.fix.messages import SHARED, framed, needs_shared
from tests.book import EX, EXPIRY, FUTURE, LDT, MONDAY, agl, call, refused, run, trade

ESCAPED_ACCOUNT = "A&B <1>"
CODES = [
    "15JUN22 AGL CSH DN",
    "16MAR23 AGL CSH CFD RODI",
    "15JUN22 AGL PHY 700P CA1",
    "15JUN22 BHG",
]
TAGS = {
    "RptID": 721,
    "Acct": 1,
    "Desc": 107,
    "Typ": 703,
    "Long": 704,
    "Short": 705,
    "ID": 448,
    "SetPx": 730,
}


@pytest.fixture
def empty_ledger(db):
    with Ledger.open(db, actor="ops") as ledger:
        yield ledger


@pytest.fixture
def ledger(empty_ledger, folder):
    """A ledger in which a position moves for every cause that a report has."""
    ledger = empty_ledger
    exercise = {"exercise_id": "E", "date": EX, "contract": call("769.35")}
    ledger.record(
        [
            Membership(account=ESCAPED_ACCOUNT, member='M "\xe9"', clearing_member="C"),
            Price(date=EX, contract=FUTURE, price="753.8"),
            *(trade(100, code, buyer=ESCAPED_ACCOUNT) for code in (FUTURE, call(777), *CODES)),
            trade(130, on=EX, buyer="B", seller=ESCAPED_ACCOUNT),
            Balance(date=EX, account="NEW", contract=FUTURE, quantity=9),
        ]
    )
    run(ledger, agl())
    ledger.record(
        [
            Exercise(account=ESCAPED_ACCOUNT, quantity=5, **exercise),
            Exercise(account="B", quantity=-5, **exercise),
            Transfer(
                transfer_id="X",
                date=EX,
                contract=FUTURE,
                quantity=-4,
                from_account=ESCAPED_ACCOUNT,
                to_account="D",
            ),
        ]
    )
    ledger.expire(EXPIRY)
    return ledger


def from_xml(path):
    reports = etree.parse(path).iter("{*}PosRpt")
    return [
        sorted((TAGS[k], v) for e in r.iter() for k, v in e.items() if k in TAGS) for r in reports
    ]


def from_tag_value(path):
    reports = []
    for line in path.read_bytes().splitlines():
        length, body, checksum = re.fullmatch(
            rb"8=FIXT.1.1\x019=(\d+)\x01(.*\x01)10=(\d{3})\x01", line
        ).groups()
        assert (int(length), int(checksum)) == (len(body), sum(line[:-7]) % 256)
        fields = (field.split("=", 1) for field in body.decode().split("\x01")[:-1])
        reports.append(
            sorted((int(tag), value) for tag, value in fields if int(tag) in TAGS.values())
        )
    return reports


@pytest.mark.parametrize("day", [MONDAY, LDT, EX, EXPIRY])
def test_both_forms_say_the_same_add_up_and_reconcile(ledger, folder, day):
    for name in ("p.xml", "p.fix"):
        rows = ledger.position_report(day, name)
        breaks = ledger.reconcile(name, as_of=day)
        assert breaks == []
        assert breaks.readings[0].used == len(rows)
    assert from_xml(folder / "p.xml") == from_tag_value(folder / "p.fix")[: len(rows)]
    for report in etree.parse("p.xml").iter("{*}PosRpt"):
        sums = Counter()
        for quantity in report.iter("{*}Qty"):
            sign = -1 if quantity.get("Typ") == "FIN" else 1
            sums.update({side: sign * int(quantity.get(side)) for side in ("Long", "Short")})
        assert not any(sums.values())


def test_each_cause_has_its_figure(ledger):
    (row,) = ledger.position_report(EX, "p.xml", account=ESCAPED_ACCOUNT, contract=FUTURE)
    assert (row.opening, row.corporate_actions, row.trades, row.transfers) == (100, 1, -130, 4)
    assert (row.from_exercises, row.closing, row.price) == (5, -20, Decimal("753.8"))
    (short,) = ledger.position_report(EX, "p.xml", account="B", contract=call("769.35"))
    assert (short.corporate_actions, short.assigned, short.closing) == (-101, 5, -96)
    assert (
        ledger.position_report(EX, "p.xml", account="B", contract=FUTURE)[0].from_assignments == -5
    )
    assert ledger.reconcile("p.xml", as_of=EX, known_at=1, account="B", contract=FUTURE)


@needs_shared
def test_the_fixml_passes_the_standards_schema(ledger, folder):
    zipfile.ZipFile(SHARED / "schema" / "fixml-5.0sp2-ep228-xsd.zip").extractall("xsd")
    schema = etree.XMLSchema(file=shutil.copy(SHARED / "schema" / "fixml-entry.xsd", "xsd"))
    for day in (MONDAY, EX, EXPIRY):
        ledger.position_report(day, "p.xml")
        schema.assertValid(etree.parse("p.xml"))


@needs_shared
@pytest.mark.parametrize(
    ("name", "stated"),
    [
        ("public/occ-posrpt-batch-50sp2.xml", {("1", "22NOV03 AOL PHY 47.5C"): 10}),
        ("public/occ-posrpt-44.xml", {("1", "22NOV03 AOL PHY 47.5C"): 10}),
        ("made/posrpt-caa.xml", {("ALPHA", FUTURE): 111, ("ALPHA", call("769.35")): 40}),
        ("made/ap-50sp2-caa.fix", {("ALPHA", FUTURE): 111}),
    ],
)
def test_another_systems_report_gives_its_closing_positions(ledger, name, stated):
    breaks = ledger.reconcile(SHARED / name, known_at=0)
    assert {(b.account, b.contract): b.statement for b in breaks} == stated


def test_two_reports_that_differ_or_one_with_no_closing_figure_are_refused(ledger, folder):
    def position(kind, long):
        return framed(f"35=AP|715=20220316|1=A|55={FUTURE}|702=1|703={kind}|704={long}")

    for messages, word in (
        ([position("FIN", 1), position("FIN", 2)], "earlier"),
        ([position("SOD", 1)], "FIN"),
    ):
        (folder / "p.fix").write_bytes(b"".join(messages))
        with refused(word):
            ledger.reconcile("p.fix")
    with refused(".xml or .fix"):
        ledger.position_report(EX, "p.csv")
