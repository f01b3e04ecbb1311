"""A correction finds its trade, whatever order and whichever import its reports come in."""

import pytest

from tests.adapters.fix.messages import (
    A_BUYS,
    B_SELLS,
    CORRECTION_CHAIN,
    LEG_REPORTS,
    LOGON,
    SPREAD,
    counts,
    framed,
    one_sided,
    report,
    report_44,
)
from tests.book import FUTURE, held, refused

ORIGINAL = report("571=R1|1003=T1")
NEXT_IMPORT = None  # In a list of messages, the rest come in a second file.


@pytest.mark.parametrize("cut", range(1, 6))
def test_corrections_follow_their_chain_across_files_and_a_resend_changes_nothing(
    ledger, load, cut
):
    load(*CORRECTION_CHAIN[:cut])
    load(LOGON, *CORRECTION_CHAIN[cut:])
    assert held(ledger) == {"A": 30, "B": -30}
    for again in (
        CORRECTION_CHAIN,
        CORRECTION_CHAIN + CORRECTION_CHAIN,
        CORRECTION_CHAIN[::-1],
        *([message] for message in CORRECTION_CHAIN),
    ):
        assert load(*again).commit is None


def test_an_original_that_is_resent_after_its_correction_is_not_booked_again(ledger, load):
    result = load(report("571=R2|1003=T1|487=1|572=R1"), report("43=Y|571=R1|1003=T1"))
    assert held(ledger) == {}
    assert counts(result) == (2, 1, 1, 0)


def test_a_correction_may_bring_a_new_trade_id(ledger, load):
    load(report("571=R1|1003=T1"), report("571=R2|1003=T2|487=2|572=R1", 20))
    load(report("571=R3|1003=T3|487=2|572=R2", 30), report("571=R4|1003=T4|1126=T1|487=2", 40))
    assert held(ledger) == {"A": 40, "B": -40}


def test_a_correction_that_cannot_be_traced_is_not_booked_as_a_second_trade(ledger, load):
    load(report("571=R1|1003=T1"))
    with refused("1003", "572", ledger=ledger):
        load(report("571=R2|487=2|572=R1", 20))


@pytest.mark.parametrize(
    ("messages", "held_by_a", "held_by_b"),
    [
        ([report("571=1|1003=2"), report("571=2|1003=3", 5), report("571=3|1003=2|487=1")], 5, -5),
        (
            [ORIGINAL, report("571=R2|572=R1|1003=T1|487=2", 11), report("571=R1|1003=T9", 5)],
            16,
            -16,
        ),
        ([ORIGINAL, report("571=R2|1003=T1|487=1"), report("43=Y|571=R3|1003=T1", 11)], 11, -11),
        (
            [
                ORIGINAL,
                report("571=R3|572=R2|1003=T1|487=2", 12),
                report("571=R2|572=R1|1003=T1|487=2", 11),
            ],
            12,
            -12,
        ),
        (
            [
                ORIGINAL,
                report("571=R3|572=R2|1003=T1|487=1"),
                NEXT_IMPORT,
                report("571=R2|572=R1|1003=T1|487=2", 11),
            ],
            0,
            0,
        ),
        (
            [
                ORIGINAL,
                report("571=R2|1126=T1|1003=T2", 3),
                NEXT_IMPORT,
                report("571=R3|1126=T1|1003=T2|487=1", 3),
            ],
            10,
            -10,
        ),
        (
            [
                ORIGINAL,
                report("571=R2|1126=T1|1003=T2|487=2", 11),
                NEXT_IMPORT,
                report("571=R3|1003=T2|487=2", 12),
            ],
            12,
            -12,
        ),
        (
            [
                report_44("571=R1"),
                report_44("571=R2|572=R1|487=2|939=4", 11),
                report_44("571=R3|572=R2|487=2", 12),
            ],
            12,
            -12,
        ),
        (
            [
                *(
                    one_sided("571=1|1003=T", 10),
                    one_sided("571=2|1003=T", 10, B_SELLS),
                    one_sided("571=3|1003=T|487=1", 10),
                ),
                *(
                    one_sided("571=4|1003=T", 11),
                    one_sided("571=5|1003=T|487=1", 10, B_SELLS),
                    one_sided("571=6|1003=T", 11, B_SELLS),
                ),
            ],
            11,
            -11,
        ),
        ([SPREAD, NEXT_IMPORT, framed("35=AE|571=S2|1003=S1|487=1")], 0, 0),
        (
            [
                SPREAD,
                *LEG_REPORTS,
                NEXT_IMPORT,
                report("571=L3|1003=T1|442=2|487=2", 6, f"55={FUTURE}", A_BUYS),
            ],
            6,
            0,
        ),
        ([LOGON.replace(b"hunter2", b"***"), ORIGINAL], 10, -10),
        ([ORIGINAL.replace(b"\x01", b"^A")], 10, -10),
    ],
)
def test_a_disordered_feed_gives_the_right_positions_and_can_be_imported_again(
    ledger, load, messages, held_by_a, held_by_b
):
    split = messages.index(NEXT_IMPORT) if NEXT_IMPORT in messages else len(messages)
    imports = [batch for batch in (messages[:split], messages[split + 1 :]) if batch]
    for batch in imports:
        load(*batch)
    expected = {"A": held_by_a, "B": held_by_b}
    assert held(ledger) == {account: quantity for account, quantity in expected.items() if quantity}
    assert [load(*batch).commit for batch in imports] == [None] * len(imports)
