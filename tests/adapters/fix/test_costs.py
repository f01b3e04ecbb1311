"""A small FIX or FIXML input is read or refused within a few seconds and 500 MB."""

import gzip
from contextlib import closing
from pathlib import Path

import pytest
from exdate import ExdateError, Ledger
from exdate.adapters.input_files import InputFiles

from tests import capped
from tests.adapters.fix.messages import A_BUYS, LOGON, counts, framed, report, xml
from tests.book import FUTURE, holds, refused

pytestmark = pytest.mark.slow

LEG = f"|600={FUTURE}|624=1|687=5|637=779"


def with_parties(count):
    parties = "".join(f"|448=P{number}|452=24" for number in range(count))
    return f"552=1|54=1|453={count}{parties}"


def with_legs(ids, count, sides=A_BUYS):
    return report(f"{ids}|442=3", 5, f"555={count}{LEG * count}", sides)


def unpaired_legs():
    """Return legs with the same terms, of which no two have an account in common."""
    alone = [report(f"571=L{n}|442=2", 5, sides=f"{A_BUYS}{n}") for n in range(1500)]
    in_spreads = [with_legs(f"571=S{n}", 1, f"{A_BUYS}X{n}") for n in range(1500)]
    return b"".join(alone + in_spreads)


def line_breaks_in_a_spelled_out_log():
    return report("571=R1|58=" + "\n" * 900_000).replace(b"\x01", b"^A")


def entities():
    levels = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    return f'<!DOCTYPE FIXML [<!ENTITY e0 "ha">{levels}]><FIXML>&e12;</FIXML>'.encode()


def in_fixml(text):
    return f"<FIXML>{text}</FIXML>".encode()


# Each input, and a word of its refusal. With no word, it must be read.
INPUTS = {
    "a huge count": (lambda: report("571=R1", sides="552=999999999|54=1|1=A"), "NoSides"),
    "a count of many digits": (lambda: report("571=R1|453=" + "9" * 9000), "not a count"),
    "a huge data length": (lambda: report("571=R1|354=999999999|355=x"), "length"),
    "a huge body length": (lambda: b"8=FIX.4.4\x019=999999999999\x0135=AE\x01", "limit"),
    "many parties": (lambda: report("571=R1", sides=with_parties(50_000)), "parties"),
    "many legs": (lambda: with_legs("571=R1|487=1", 20_000, with_parties(150)), "legs"),
    "many qualifiers": (lambda: report("571=R1" + "|968=1|231=2" * 50_000), "limit"),
    "a long number": (lambda: report("571=R1", "1" * 500_000 + "x"), "LastQty"),
    "many sides": (lambda: report("571=R1", sides="552=900" + "|54=1" * 900), "sides"),
    "many figures to compare": (lambda: report("571=R1" + "|968=1|231=2|231=1" * 330) * 50, None),
    "legs that share many parties": (
        lambda: with_legs("1003=S|487=1", 200, with_parties(200)) * 20,
        "no trade",
    ),
    "legs that share many fields": (
        lambda: with_legs("571=R1|768=1|769=x" + "|58=" * 200_000, 200),
        None,
    ),
    "a spread that is cancelled again and again": (
        lambda: with_legs("1003=S", 200) + framed("35=AE|1003=S|487=1") * 500,
        "repeated cancellations",
    ),
    "compressed repeats": (lambda: gzip.compress(report("571=R1") * 100_000), "FIX fields"),
    "compressed elements": (lambda: gzip.compress(in_fixml("<a/>" * 5_000_000)), "FIXML tags"),
    "unpaired legs": (unpaired_legs, None),
    "line breaks in a spelled-out log": (line_breaks_in_a_spelled_out_log, None),
    "masked logons": (lambda: framed("35=A" + "|554=*" * 300) * 200, None),
    "angle brackets before a log": (lambda: b"<" * 60_000 + b"\n" + LOGON, None),
    "one endless message": (lambda: b"8=FIX.4.4\x019=900000\x01" + b"1=1\x01" * 10**6, "end"),
    "entities": (entities, "DOCTYPE"),
    "deep nesting": (lambda: in_fixml("<Batch>" * 100_000), "deeper"),
    "one endless attribute": (lambda: b'<FIXML><TrdCaptRpt RptID="' + b"x" * 10**7, "longer"),
    "a long attribute": (lambda: in_fixml(f'<TrdCaptRpt RptID="{"x" * 9000}"/>'), "characters"),
    "many FIXML parties": (
        lambda: in_fixml(xml(inside='<Pty R="24" ID="A"/>' * 40_000)),
        "parties",
    ),
}


def import_file(name):
    with Ledger.open(":memory:") as ledger:
        return [str(warning) for warning in ledger.import_files(name).warnings]


@pytest.mark.external
@pytest.mark.parametrize("name", INPUTS)
def test_a_costly_input_is_read_or_refused_under_a_cap(folder, name):
    make_content, word = INPUTS[name]
    Path("in.dat").write_bytes(make_content())
    if word is None:
        assert len(capped.call(import_file, "in.dat")) <= 1
    else:
        with pytest.raises(ExdateError, match=word):
            capped.call(import_file, "in.dat")


@pytest.mark.external
def test_huge_messages_of_different_shapes_are_not_all_kept_in_memory(folder):
    messages = [report(f"571=R{n}|{9000 + n}=x" + "|58=" * 100_000) for n in range(30)]
    Path("in.dat").write_bytes(b"".join(messages))
    assert capped.call(import_file, "in.dat", memory=300 * 2**20) == []


@pytest.mark.parametrize(
    "messages",
    [
        [in_fixml("".join(f"<Type{number}/>" for number in range(2000)) + xml())],
        [report(f"571=R{number}|828={1000 + number}") for number in range(200)],
    ],
    ids=["types", "doubts"],
)
def test_a_flood_of_different_warnings_is_cut_short(ledger, messages):
    warnings = ledger.import_messages(messages).warnings
    assert len(warnings) == 21
    assert "more: drew other warnings" in warnings[-1]


def test_a_compressed_feed_of_trades_that_differ_only_in_their_ids_is_within_its_allowance():
    feed = b"".join(report(f"571=R{number}") for number in range(30_000))
    with closing(InputFiles([gzip.compress(feed)])) as inputs:
        assert inputs.kinds == {"trades"}


def test_a_report_may_reach_each_limit(ledger):
    sides = with_parties(200).replace("452=24", "452=1") + "|1=A"
    ledger.import_messages([with_legs(f"571=S|107={'x' * 4000}", 200, sides)])
    assert holds(ledger) == {FUTURE: 1000}
    with refused("limit of 200 legs"):
        ledger.import_messages([with_legs("571=S2", 201)])


@pytest.mark.parametrize("spelling", [b"^A", b"<SOH>"])
def test_a_spelled_out_separator_may_be_split_between_two_blocks(load, spelling):
    message = report("571=R1").replace(b"\x01", spelling)
    for shift in range(len(spelling) + 1):
        padding = b"." * (2**16 - 2 * len(message) - 2 + shift)
        assert counts(load(message, padding, message, message)) == (3, 1, 2, 0)
