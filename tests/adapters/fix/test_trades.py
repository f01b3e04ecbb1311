import random
from contextlib import suppress
from decimal import Decimal

import pytest
from exdate import ExdateError, Ledger
from exdate.adapters.fix import tagvalue
from exdate.adapters.input_files import InputFiles
from exdate.domain.errors import Faults

from tests.adapters.fix.messages import SHARED, SIDES, framed, needs_shared, old, report, xml
from tests.book import FUTURE, call, held, holds, refused, warns

CME = {"currency": "USD", "columns": {"account": "24/C"}}
LOGON = framed("35=A|553=me|554=hunter2")


@pytest.fixture
def ledger():
    with Ledger.open(":memory:") as ledger:
        yield ledger


@pytest.fixture
def load(ledger, folder):
    def load(*messages, **options):
        (folder / "in.dat").write_bytes(
            b"\n".join(m if type(m) is bytes else m.encode() for m in messages)
        )
        return ledger.import_files("in.dat", **options)

    return load


def counts(result):
    (reading,) = result.readings
    return reading.read, reading.used, reading.repeated, reading.skipped


@needs_shared
@pytest.mark.parametrize(
    "name",
    [
        "ae-44-correct-and-cancel.fix",
        "ae-50sp2-correct-and-cancel.fix",
        "trdcaptrpt-correct-and-cancel.xml",
    ],
)
def test_the_made_samples_on_both_databases(db, name):
    with Ledger.open(db) as ledger:
        ledger.import_files(SHARED / "made" / name)
        assert holds(ledger, "ALPHA") == {FUTURE: 110, call(777): 40}
        assert holds(ledger, "BETA") == {FUTURE: -110, call(777): -40}
        assert ledger.import_files(SHARED / "made" / name).commit is None


@needs_shared
def test_the_public_samples(ledger):
    public = SHARED / "public"
    ledger.import_files(public / "cme-stp-future.xml", public / "cme-stp-spread.xml", layout=CME)
    assert holds(ledger, "COMPANY001") == {
        "26NOV14 NG CSH": -4,
        "27AUG15 NG PHY": 70,
        "17JUN15 LO PHY 40P": 800,
        "16JUL15 LO PHY 40P": 800,
    }
    assert counts(ledger.import_files(public / "cme-stp-empty.xml")) == (0, 0, 0, 0)
    for name in ("ae-44-asx-two-sides.fix", "ae-50sp2-asx-two-sides.fix"):
        result = ledger.import_files(public / name)
        assert (counts(result), warns(result, "not in a derivative")) == ((1, 0, 0, 1), True)
    for name, *words in (
        ("cme-stp-future.xml", "USD", 'account = "24/C"'),
        ("cme-give-up.xml", "message 1", "541", "202"),
        ("cme-accepted-unmatched.xml", "message 1", '"939=100"'),
        ("session-44-no-sides.log", "message 3", "552"),
        ("occ-posrpt-44.xml", "reconcile"),
    ):
        with refused(*words, ledger=ledger):
            ledger.import_files(public / name)


STORY = [
    old("571=R1"),
    old("571=R2", 7),
    old("571=R3|487=2|572=R1", 20),
    old("571=R4|150=G|572=R3", 30),
    framed("35=AE|571=R5|487=1|572=R2", "FIX.4.4"),
]


@pytest.mark.parametrize("cut", range(1, 6))
def test_corrections_follow_their_chain_across_files_and_a_resend_changes_nothing(
    ledger, load, cut
):
    load(*STORY[:cut])
    load(LOGON, *STORY[cut:])
    assert held(ledger) == {"A": 30, "B": -30}
    for again in (STORY, STORY + STORY, STORY[::-1], *([message] for message in STORY)):
        assert load(*again).commit is None


def test_an_original_that_is_resent_after_its_correction_is_not_booked_again(ledger, load):
    result = load(report("571=R2|1003=T1|487=1|572=R1"), report("43=Y|571=R1|1003=T1"))
    assert (held(ledger), counts(result)) == ({}, (2, 1, 1, 0))


def test_a_correction_may_bring_a_new_trade_id(ledger, load):
    load(report("571=R1|1003=T1"), report("571=R2|1003=T2|487=2|572=R1", 20))
    load(report("571=R3|1003=T3|487=2|572=R2", 30), report("571=R4|1003=T4|1126=T1|487=2", 40))
    assert held(ledger) == {"A": 40, "B": -40}


def test_a_correction_that_cannot_be_traced_is_not_booked_as_a_second_trade(ledger, load):
    load(report("571=R1|1003=T1"))
    with refused("1003", "572", ledger=ledger):
        load(report("571=R2|487=2|572=R1", 20))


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
    good, bad = exdate("import", "a.log"), exdate("import", "b.log", status=2)
    assert "5 read = 1 used + 1 repeated + 3 skipped" in good.out and "type, 8," in good.err
    assert "hunter2" not in str((good, bad)) and "message 1" in bad.err


@pytest.mark.parametrize(
    ("instrument", "layout", "contract"),
    [
        ("55=AGL|461=OPASCS|541=20220615|202=700.50", {}, "15JUN22 AGL CSH 700.5P"),
        ("55=AGL|167=OPT|200=202207|541=20220615|202=77700|947=ZAC|201=1|1193=P", {}, call(777)),
        ("55=AGL|167=FUT|541=20220615|202=0|201=0|1193=P", {}, FUTURE),
        ("55=15JUN22 AGL CSH DN", {}, "15JUN22 AGL CSH DN"),
        ("55=AGL|107=15jun22 agl phy ca1|541=20220615", {}, "15JUN22 AGL PHY CA1"),
        ("55=AGLM2|48=AGL|22=8|461=FFSPSX|541=20220615", {}, FUTURE),
        ("55=1004567", {"words": {"contract": {"1004567": FUTURE}}}, FUTURE),
        (
            "48=GB00|22=4|541=20220615",
            {"words": {"underlying": {"GB00": "AGL"}}, "constants": {"settlement": "PHY"}},
            FUTURE,
        ),
        ("55=AGL|354=8|355=|32=999||541=20220615|1193=P", {}, FUTURE),
    ],
)
def test_the_contract(ledger, load, instrument, layout, contract):
    load(report("571=R1", instrument=instrument), layout=layout)
    assert holds(ledger) == {contract: 10}


def test_figures_and_parties(ledger, load):
    side = "552=1|54=5|453=2|448=M|452=1|448=Zo\xeb|452=24|78=1|79=OTHER"
    load(report("571=R1|15=ZAC", "5000.000000000000", sides=side, price=".52000000"))
    (line,) = ledger.journal()
    assert (line.account, line.quantity, line.price) == ("Zo\xeb", -5000, Decimal("0.0052"))
    load(
        xml(inside='<Alloc><Pty R="24" ID="OTHER"/></Alloc>').replace(
            'Acct="A">', '><Pty R="38" ID="A"/>'
        )
    )
    assert holds(ledger) == {FUTURE: 10}


LEGS = "555=2|600=15JUN22 AGL PHY|624=1|687=5|637=779|600=15SEP22 AGL PHY|624=2|687=5|637=790"
BUYS, SELLS = "552=1|54=1|1=A", "552=1|54=2|1=A"
WHOLE = report("571=S|1003=S1|442=3", 5, f"55=AGL|167=MLEG|{LEGS}", BUYS, "-11")
APART = [
    report("571=L1|1003=T1|442=2", 5, "55=15JUN22 AGL PHY", BUYS),
    report("571=L2|1003=T2|442=2", 5, "55=15SEP22 AGL PHY", SELLS, "790"),
]


@pytest.mark.parametrize(
    "messages",
    [[WHOLE], [WHOLE, *APART], [*APART, WHOLE], [report("571=S|442=3", 5, "167=MLEG"), *APART]],
)
def test_a_spreads_legs_are_booked_once(ledger, load, messages):
    load(*messages)
    assert holds(ledger) == {FUTURE: 5, "15SEP22 AGL PHY": -5}
    assert load(*messages).commit is None


@pytest.mark.parametrize(("whose", "june"), [("buyer", -5), ("own", 5)])
def test_a_sold_spread_needs_to_say_whose_sides_its_legs_give(ledger, load, whose, june):
    sold = report("571=S|442=3", 5, LEGS, SELLS)
    with refused("leg_sides"):
        load(sold)
    load(sold, layout={"leg_sides": whose})
    assert holds(ledger) == {FUTURE: june, "15SEP22 AGL PHY": -june}


GOOD = report("571=R9")


@pytest.mark.parametrize(
    ("bad", "word"),
    [
        (GOOD[:-4] + b"001\x01", "CheckSum"),
        (GOOD.replace(b"9=1", b"9=0", 1), "BodyLength"),
        (GOOD.replace(b"9=1", b"9=99999999", 1), "limit"),
        (GOOD[:-20], "cut short"),
        (GOOD[:4], "cut short"),
        (GOOD[12:], "BeginString"),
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


def test_messages_are_found_wherever_a_block_ends():
    data = b"junk 18\n".join([LOGON, *STORY])
    whole = list(tagvalue.frames([data]))
    assert len(whole) == 6
    for size in range(1, 90):
        assert list(tagvalue.frames(data[n : n + size] for n in range(0, len(data), size))) == whole


def test_a_host_passes_its_messages_as_text_or_bytes(db):
    with Ledger.open(db) as ledger:
        result = ledger.import_messages(iter([LOGON, report("571=R0").decode(), xml()]))
        assert (counts(result), held(ledger)) == ((3, 2, 0, 1), {"A": 20, "B": -20})
        with refused("message 2", "not a FIX message", ledger=ledger):
            ledger.import_messages([report("571=R2"), "hello"])
        ledger.undo(1, reason="the wrong session")
        assert held(ledger) == {}


def test_a_table_that_quotes_messages_is_still_a_table(ledger, load):
    load(
        "trade_id,trade_date,contract,quantity,price,buyer,seller,raw",
        f"T1,2022-03-15,{FUTURE},3,1,A,B,".encode() + GOOD.replace(b"\x01", b"|"),
    )
    assert holds(ledger) == {FUTURE: 3}


def mutated(rng, data):
    at, size = rng.randrange(len(data)), rng.choice([1, 1, 2, 9, 40])
    noise = rng.choice(
        [b"", rng.randbytes(size), b"9" * size, data[at : at + size] * 2, b"\x01", b"=", b"-"]
    )
    return data[:at] + noise + data[at + size :]


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["trades", "statement"])
def test_a_mutated_message_is_read_or_refused(kind):
    """Most are framed again, so that the change gets past the checksum."""
    rng, read = random.Random(1), 0
    position = f"35=AP|715=20220316|1=A|55={FUTURE}|702=2|703=SOD|704=1|703=FIN|704=2|705=1"
    goods = [*STORY, WHOLE, *APART, framed(position), f"<FIXML>{xml()}</FIXML>".encode()]
    for _ in range(4000):
        good = rng.choice(goods)
        data = mutated(rng, good)
        if good.startswith(b"8=") and rng.random() < 0.8:
            body = mutated(rng, good[good.index(b"35=") : -8])
            data = framed(body.decode("latin-1"))
        with suppress(ExdateError):
            read += len(list(InputFiles((), kind, messages=[data, good]).records(Faults())))
    assert read > 100


def one(ids, quantity, side=BUYS):
    return report(ids, quantity, sides=side)


OTHER = "552=1|54=2|1=B"
FIRST, NEXT_IMPORT = report("571=R1|1003=T1"), None


@pytest.mark.parametrize(
    ("messages", "a", "b"),
    [
        ([report("571=1|1003=2"), report("571=2|1003=3", 5), report("571=3|1003=2|487=1")], 5, -5),
        ([FIRST, report("571=R2|572=R1|1003=T1|487=2", 11), report("571=R1|1003=T9", 5)], 16, -16),
        ([FIRST, report("571=R2|1003=T1|487=1"), report("43=Y|571=R3|1003=T1", 11)], 11, -11),
        (
            [
                FIRST,
                report("571=R3|572=R2|1003=T1|487=2", 12),
                report("571=R2|572=R1|1003=T1|487=2", 11),
            ],
            12,
            -12,
        ),
        (
            [
                FIRST,
                report("571=R3|572=R2|1003=T1|487=1"),
                NEXT_IMPORT,
                report("571=R2|572=R1|1003=T1|487=2", 11),
            ],
            0,
            0,
        ),
        (
            [
                FIRST,
                report("571=R2|1126=T1|1003=T2", 3),
                NEXT_IMPORT,
                report("571=R3|1126=T1|1003=T2|487=1", 3),
            ],
            10,
            -10,
        ),
        (
            [
                FIRST,
                report("571=R2|1126=T1|1003=T2|487=2", 11),
                NEXT_IMPORT,
                report("571=R3|1003=T2|487=2", 12),
            ],
            12,
            -12,
        ),
        (
            [old("571=R1"), old("571=R2|572=R1|487=2|939=4", 11), old("571=R3|572=R2|487=2", 12)],
            12,
            -12,
        ),
        (
            [
                *(
                    one("571=1|1003=T", 10),
                    one("571=2|1003=T", 10, OTHER),
                    one("571=3|1003=T|487=1", 10),
                ),
                *(
                    one("571=4|1003=T", 11),
                    one("571=5|1003=T|487=1", 10, OTHER),
                    one("571=6|1003=T", 11, OTHER),
                ),
            ],
            11,
            -11,
        ),
        ([WHOLE, NEXT_IMPORT, framed("35=AE|571=S2|1003=S1|487=1")], 0, 0),
        (
            [
                WHOLE,
                *APART,
                NEXT_IMPORT,
                report("571=L3|1003=T1|442=2|487=2", 6, f"55={FUTURE}", BUYS),
            ],
            6,
            0,
        ),
        ([LOGON.replace(b"hunter2", b"***"), FIRST], 10, -10),
        ([FIRST.replace(b"\x01", b"^A")], 10, -10),
    ],
)
def test_what_a_real_feed_does(ledger, load, messages, a, b):
    at = messages.index(NEXT_IMPORT) if NEXT_IMPORT in messages else len(messages)
    imports = [its for its in (messages[:at], messages[at + 1 :]) if its]
    for its in imports:
        load(*its)
    assert held(ledger) == {account: q for account, q in (("A", a), ("B", b)) if q}
    assert [load(*its).commit for its in imports] == [None] * len(imports)


@pytest.mark.parametrize(
    "messages",
    [
        [old("571=R1"), old("571=R3|572=R2|487=2", 12), old("571=R2|572=R1|487=2", 11)],
        [FIRST, *(report("571=R1|1003=T1|487=2", quantity) for quantity in (11, 12, 11))],
        [WHOLE, report("571=Z|442=2", 5, f"55={FUTURE}", BUYS, "700")],
        [report("571=R1|700=Y")],
        [report("571=R1", sides=f"{BUYS}|1154=USD")],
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
