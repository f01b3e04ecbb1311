"""Imports the public FIX samples, and those that were made for this project."""

import pytest
from exdate import Ledger

from tests.adapters.fix.messages import SHARED, counts, needs_shared
from tests.book import FUTURE, call, holds, refused, warns

CME_LAYOUT = {"currency": "USD", "columns": {"account": "24/C"}}


@needs_shared
@pytest.mark.parametrize(
    "name",
    [
        "ae-44-correct-and-cancel.fix",
        "ae-50sp2-correct-and-cancel.fix",
        "trdcaptrpt-correct-and-cancel.xml",
    ],
)
def test_each_form_books_a_correction_and_a_cancellation_once(db, name):
    with Ledger.open(db) as ledger:
        ledger.import_files(SHARED / "made" / name)
        assert holds(ledger, "ALPHA") == {FUTURE: 110, call(777): 40}
        assert holds(ledger, "BETA") == {FUTURE: -110, call(777): -40}
        assert ledger.import_files(SHARED / "made" / name).commit is None


@needs_shared
def test_each_public_sample_is_booked_skipped_or_refused(ledger):
    public = SHARED / "public"
    ledger.import_files(
        public / "cme-stp-future.xml", public / "cme-stp-spread.xml", layout=CME_LAYOUT
    )
    assert holds(ledger, "COMPANY001") == {
        "26NOV14 NG CSH": -4,
        "27AUG15 NG PHY": 70,
        "17JUN15 LO PHY 40P": 800,
        "16JUL15 LO PHY 40P": 800,
    }
    assert counts(ledger.import_files(public / "cme-stp-empty.xml")) == (0, 0, 0, 0)
    for name in ("ae-44-asx-two-sides.fix", "ae-50sp2-asx-two-sides.fix"):
        result = ledger.import_files(public / name)
        assert counts(result) == (1, 0, 0, 1)
        assert warns(result, "not in a derivative")
    for name, *words in (
        ("cme-stp-future.xml", "USD", 'account = "24/C"'),
        ("cme-give-up.xml", "message 1", "541", "202"),
        ("cme-accepted-unmatched.xml", "message 1", '"939=100"'),
        ("session-44-no-sides.log", "message 3", "552"),
        ("occ-posrpt-44.xml", "reconcile"),
    ):
        with refused(*words, ledger=ledger):
            ledger.import_files(public / name)
