"""A damaged or ambiguous message is refused by its number, and nothing is recorded."""

import random
from contextlib import suppress

import pytest
from exdate import ExdateError
from exdate.adapters.input_files import InputFiles
from exdate.domain.errors import Faults

from tests.adapters.fix.messages import (
    A_BUYS,
    CORRECTION_CHAIN,
    LEG_REPORTS,
    SIDES,
    SPREAD,
    framed,
    report,
    report_44,
    xml,
)
from tests.book import FUTURE, refused

VALID_REPORT = report("571=R9")
ORIGINAL = report("571=R1|1003=T1")


def mutated(rng, data):
    at = rng.randrange(len(data))
    size = rng.choice([1, 1, 2, 9, 40])
    noise = rng.choice(
        [b"", rng.randbytes(size), b"9" * size, data[at : at + size] * 2, b"\x01", b"=", b"-"]
    )
    return data[:at] + noise + data[at + size :]


@pytest.mark.parametrize(
    ("bad", "word"),
    [
        (VALID_REPORT[:-4] + b"001\x01", "CheckSum"),
        (VALID_REPORT.replace(b"9=1", b"9=0", 1), "BodyLength"),
        (VALID_REPORT.replace(b"9=1", b"9=99999999", 1), "limit"),
        (VALID_REPORT[:-20], "cut short"),
        (VALID_REPORT[:4], "cut short"),
        (VALID_REPORT[12:], "BeginString"),
        (report("571=R9", sides=SIDES.replace("552=2", "552=1")), "NoSides"),
        (report("571=R9", sides=SIDES.replace("552=2", "552=3")), "NoSides"),
        (report("571=R9", sides=SIDES.replace("453=1", "453=2")), "453"),
        (report("571=R9", sides=SIDES.replace("54=2", "54=1")), "one buyer"),
        (report("571=R9|32=11"), "twice"),
        (report("571=R9|354=99|355=x"), "length"),
        (report("571=R9", "1.5"), "whole"),
        (report("571=R9", "-1"), "more than zero"),
        (report("571=R9|487=4"), "487=4"),
        (report("571=R9|854=0"), "854"),
        (report("571=R9|15=USD"), "USD"),
        (report("571=R9|572=R1"), "correction"),
        (report("571=R9", instrument="55=AGL|200=202206|1193=P"), "541"),
        (report("571=R9", instrument="55=AGLM2|541=20220615|1193=P"), "underlying"),
        (
            report("571=R9", instrument="55=AGL|107=AGL DN Jun|541=20220615|1193=P"),
            "words.contract",
        ),
        (report("571=R9", instrument=f"55={FUTURE}|541=20220915"), "does not agree"),
        (report("571=R9", instrument="55=AGL|461=OCASPS|201=0|202=1|541=20220615"), "PutOrCall"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_message_is_named_and_nothing_is_written(ledger, load, bad, word):
    with refused("message 2", word, ledger=ledger):
        load(report("571=R1"), bad)


@pytest.mark.parametrize(
    ("text", "word"),
    [
        (f'<!DOCTYPE FIXML [<!ENTITY a "b">]><FIXML>{xml()}</FIXML>', "DOCTYPE"),
        (f"<FIXML>{xml()}{xml()[:-30]}", "cut short"),
        (f"<FIXML>{xml(inside='<a>' * 40 + '</a>' * 40)}</FIXML>", "deeper"),
        (f"<FIXML>{xml(inside='<a/>' * 300_000)}</FIXML>", "longer"),
        (f"<FIXML><!--{' ' * 2_000_000}-->{xml()}</FIXML>", "longer"),
        (f'<FIXML><Batch TotMsg="2">{xml()}</Batch></FIXML>', "TotMsg"),
        (f"<FIXML><Wrapper>{xml()}</Wrapper></FIXML>", "inside"),
        (xml().replace("03-15", "03-15T23:00:00Z"), "not a date"),
    ],
    ids=lambda value: value[:12],
)
def test_bad_fixml_is_refused(ledger, load, text, word):
    with refused(word, ledger=ledger):
        load(text)


def test_an_element_with_an_empty_name_does_not_hide_the_report_after_it(ledger, load):
    load(f"<FIXML><x:/>{xml()}</FIXML>")
    assert {p.account: p.quantity for p in ledger.positions()} == {"A": 10, "B": -10}


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["trades", "statement"])
def test_a_mutated_message_is_read_or_refused(kind):
    """Most are framed again, so that the change gets past the checksum."""
    rng = random.Random(1)
    read = 0
    position = f"35=AP|715=20220316|1=A|55={FUTURE}|702=2|703=SOD|704=1|703=FIN|704=2|705=1"
    goods = [
        *CORRECTION_CHAIN,
        SPREAD,
        *LEG_REPORTS,
        framed(position),
        f"<FIXML>{xml()}</FIXML>".encode(),
    ]
    for _ in range(4000):
        good = rng.choice(goods)
        data = mutated(rng, good)
        if good.startswith(b"8=") and rng.random() < 0.8:
            body = mutated(rng, good[good.index(b"35=") : -8])
            data = framed(body.decode("latin-1"))
        with suppress(ExdateError):
            read += len(list(InputFiles((), kind, messages=[data, good]).records(Faults())))
    assert read > 100


@pytest.mark.parametrize(
    "messages",
    [
        [
            report_44("571=R1"),
            report_44("571=R3|572=R2|487=2", 12),
            report_44("571=R2|572=R1|487=2", 11),
        ],
        [ORIGINAL, *(report("571=R1|1003=T1|487=2", quantity) for quantity in (11, 12, 11))],
        [SPREAD, report("571=Z|442=2", 5, f"55={FUTURE}", A_BUYS, "700")],
        [report("571=R1|700=Y")],
        [report("571=R1", sides=f"{A_BUYS}|1154=USD")],
        *(
            [report("571=R1", instrument=f"{named}|541=20220615")]
            for named in (
                f"55=SOL|107={FUTURE}",
                f"55={FUTURE}|461=FFSCSX",
                "55=AGL|1193=P|762=DN",
                "55=AGL|1193=C|461=JESXCC",
                "55=AGLX|48=AGL|22=8|1193=P",
                "55=AGLQ|1193=P|711=1|311=AGL",
            )
        ),
    ],
)
def test_what_could_be_read_two_ways_is_refused(ledger, load, messages):
    with refused(f"message {len(messages)}", ledger=ledger):
        load(*messages)
