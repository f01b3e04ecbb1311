"""Messages are found in a file, in an engine's log and in what a host passes."""

from exdate import Ledger
from exdate.adapters.fix.framing import split_frames

from tests.adapters.fix.messages import CORRECTION_CHAIN, LOGON, counts, framed, report, xml
from tests.book import FUTURE, held, holds, refused

VALID_REPORT = report("571=R9")


def test_an_engines_log_is_accounted_for_and_its_password_is_never_shown(exdate, folder):
    messages = [
        LOGON,
        report("571=R1"),
        report("571=R2|856=1"),
        framed("35=8|17=X"),
        report("571=R1|43=Y"),
    ]
    log = b"".join(b"20220315-14:00:00.000 : %b\r\n" % m.replace(b"\x01", b"|") for m in messages)
    (folder / "a.log").write_bytes(b"Created session\n" + log)
    (folder / "b.log").write_bytes(log.replace(b"553=me", b"553=you"))
    good = exdate("import", "a.log")
    bad = exdate("import", "b.log", status=2)
    assert "5 read = 1 used + 1 repeated + 3 skipped" in good.out
    assert "type, 8," in good.err
    assert "hunter2" not in str((good, bad))
    assert "message 1" in bad.err


def test_messages_are_found_wherever_a_block_ends():
    data = b"junk 18\n".join([LOGON, *CORRECTION_CHAIN])
    whole = list(split_frames([data]))
    assert len(whole) == 6
    for size in range(1, 90):
        assert list(split_frames(data[n : n + size] for n in range(0, len(data), size))) == whole


def test_a_host_passes_its_messages_as_text_or_bytes(db):
    with Ledger.open(db) as ledger:
        result = ledger.import_messages(iter([LOGON, report("571=R0").decode(), xml()]))
        assert counts(result) == (3, 2, 0, 1)
        assert held(ledger) == {"A": 20, "B": -20}
        with refused("message 2", "not a FIX message", ledger=ledger):
            ledger.import_messages([report("571=R2"), "hello"])
        ledger.undo(1, reason="the wrong session")
        assert held(ledger) == {}


def test_a_table_that_quotes_messages_is_still_a_table(ledger, load):
    load(
        "trade_id,trade_date,contract,quantity,price,buyer,seller,raw",
        f"T1,2022-03-15,{FUTURE},3,1,A,B,".encode() + VALID_REPORT.replace(b"\x01", b"|"),
    )
    assert holds(ledger) == {FUTURE: 3}
