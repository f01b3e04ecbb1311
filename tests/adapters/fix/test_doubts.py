"""A report that may be no ordinary trade, or whose figures may have another unit, is ambiguous."""

import tomllib
from xml.etree import ElementTree

import pytest
from exdate import Ledger
from exdate.adapters.fix import tags

from tests.adapters.fix.messages import (
    A_BUYS,
    LEGS,
    SHARED,
    SIDES,
    counts,
    framed,
    needs_shared,
    report,
    xml,
)
from tests.book import FUTURE, call, holds, refused, warning_codes, warns

CALL = "55=AGL|167=OPT|541=20220615|201=1|1193=P"
XML_CALL = 'CFI="OCASPS" StrkPx="777"'


@pytest.fixture
def strict():
    with Ledger.open(":memory:") as ledger:
        ledger.configure({"strict": True})
        yield ledger


def trade(extra, **terms):
    return report(f"571=R1|1003=T1|{extra}", **terms)


def option(extra, strike=777):
    return report("571=R1", instrument=f"{CALL}|202={strike}|{extra}")


def spread(extra):
    """Return a spread whose second leg has these fields."""
    return report("571=S|442=3", 5, f"{LEGS}|{extra}", A_BUYS)


def xml_trade(attributes, inside=""):
    return xml(f'RptID="R1" {attributes}').replace("<RptSide", f"{inside}<RptSide", 1)


def xml_option(attributes):
    return xml().replace('CFI="FFSPSX"', f"{XML_CALL} {attributes}")


def xml_spread(trade_leg="", leg=""):
    return xml_trade(
        'MLegRptTyp="3"',
        f'<TrdLeg Qty="5" LastPx="7" {trade_leg}>'
        f'<Leg Sym="AGL" Side="1" {XML_CALL} Mat="2022-06-15" {leg}/></TrdLeg>',
    )


def position(extra, quantity=""):
    return framed(f"35=AP|715=20220315|1=A|55={FUTURE}|{extra}|702=1|703=FIN|704=10{quantity}")


def completed_draft(refusal, answer):
    """Return the layout that a refusal drafts, with the answer in each empty place."""
    draft = str(refusal.value).partition("--layout:")[2]
    return tomllib.loads(draft.replace('""', f'"{answer}"'))


NOT_ORDINARY = [
    (trade("828=45"), "828=45"),
    (trade("828=045"), "828=45"),
    (trade("828=3"), "828=3"),
    (trade("828=42"), "828=42"),
    (trade("828=61"), "828=61"),
    (trade("828=1001"), "828=1001"),
    (trade("828=1|855=45"), "855=45"),
    (trade("2896=3"), "2896=3"),
    (trade("828=0|829=9"), "829=9"),
    (trade("828=0", sides=f"{SIDES}|1008=10"), "829=10"),
    (trade("573=1"), "573=1"),
    (trade("573=2"), "573=2"),
    (trade("573=77"), "573=77"),
    (trade("573=1|487=2"), "573=1"),
    (trade("1832=3"), "1832=3"),
    (trade("2343=9"), "2343=9"),
    (trade("828=0", sides=f"{SIDES}|2344=1"), "2343=1"),
    (trade("751=99"), "751=99"),
    (trade("1838=2|1839=14|1839=17"), "1839=17"),
    (trade("1937=4"), "1937=4"),
    (trade("2303=Y"), "2303=Y"),
    (trade("1849=0"), "1849=0"),
    (spread("828=3"), "828=3"),
    (xml_trade('TrdTyp="45"'), "828=45"),
    (xml_trade('TrdTyp=" 3 "'), "828=3"),
    (xml_trade('TrdTyp2="45"'), "855=45"),
    (xml_trade('TrdSubTyp="1"'), "829=1"),
    (xml().replace('Side="2"', 'Side="2" TrdSubTyp="9"'), "829=9"),
    (xml_trade('MtchStat="1"'), "573=1"),
    (xml_trade('Clrd="3"'), "1832=3"),
    (xml_trade("", '<TrdPxConds TrdPxCond="17"/>'), "1839=17"),
]
OTHER_UNITS = [
    (option("967=0.01"), "967"),
    (option("967=100"), "967"),
    (option("967=0"), "967"),
    (option("967=many"), "967"),
    (option("968=150|231=100"), "968"),
    (option("1698=USD|996=Bbl"), "1698"),
    (option("206=1"), "206"),
    (option("1478=3"), "1478"),
    (option("1482=3"), "1482"),
    (trade("996=lbs|1191=cwt"), "1191"),
    (trade("1192=100"), "1192"),
    (trade("1196=PCTPAR"), "1196"),
    (trade("828=0", sides=f"{SIDES}|1598=1"), "1598"),
    (spread("2181=10"), "967"),
    (spread("2182=150|614=100"), "968"),
    (spread("686=1"), "423"),
    (spread("1591=0"), "854"),
    (xml_option('StrkMult="1.5"'), "967"),
    (xml_option('StrkValu="150" Mult="100"'), "968"),
    (xml_spread(leg='StrkMult="2"'), "967"),
    (xml_spread(trade_leg='QtyTyp="0"'), "854"),
]


def short_id(value):
    return value if isinstance(value, str) and len(value) < 12 else ""


@pytest.mark.parametrize(("message", "key"), NOT_ORDINARY + OTHER_UNITS, ids=short_id)
def test_a_doubtful_report_is_booked_with_a_warning_that_says_what_settles_it(ledger, message, key):
    result = ledger.import_messages([message])
    (warning,) = [w for w in result.warnings if w.code == "ambiguous_message"]
    assert key in warning
    assert "A layout can settle this" in warning
    assert holds(ledger)


@pytest.mark.parametrize(("message", "key"), NOT_ORDINARY, ids=short_id)
def test_a_strict_ledger_refuses_what_is_no_ordinary_trade_until_a_layout_settles_it(
    strict, message, key
):
    with refused("message 1", f'"{key}" = ""', ledger=strict) as refusal:
        strict.import_messages([message])
    assert refusal.value.code == "ambiguous_value"
    skipped = strict.import_messages([message], layout=completed_draft(refusal, "skip"))
    assert counts(skipped) == (1, 0, 0, 1)
    assert not holds(strict)
    booked = strict.import_messages([message], layout=completed_draft(refusal, "new"))
    assert "ambiguous_message" not in warning_codes(booked)
    assert holds(strict)


@pytest.mark.parametrize(("message", "tag"), OTHER_UNITS, ids=short_id)
def test_a_strict_ledger_refuses_another_unit_until_a_layout_settles_it(strict, message, tag):
    with refused("message 1", f"({tag}", ledger=strict) as refusal:
        strict.import_messages([message])
    for layout in (completed_draft(refusal, "ignore"), {"ignore": [tag]}):
        result = strict.import_messages([message], layout=layout)
        assert "ambiguous_message" not in warning_codes(result)
    assert holds(strict)


@pytest.mark.parametrize(
    "message",
    [
        *(trade(f"828={kind}|855={kind}|573=0") for kind in (0, 1, 2, 4, 11, 15, 22, 38, 54, 65)),
        trade("828=0|829=40|1832=1|2343=0|751=0|1838=1|1839=14|2303=N"),
        trade("828=1|829=1014"),
        trade("202=0|967=0|968=0"),
        trade("828=|573="),
        option("967=1.000|968=100.0|231=100|206=0|1478=1|1482=1|1192=1|1196=STD"),
        xml_option('StrkMult="1" StrkValu="100" Mult="100"'),
        xml_trade('TrdTyp="2" MtchStat="0"'),
    ],
    ids=short_id,
)
def test_an_honest_trade_is_booked_in_silence(strict, message):
    assert strict.import_messages([message]).warnings == ()
    assert list(holds(strict).values()) == [10]


@pytest.mark.parametrize(
    ("message", "held"),
    [
        (option("967=0.01", 77700), {call(777): 10}),
        (option("967=1", 777), {call(777): 10}),
        (trade("967=100"), {FUTURE: 10}),
        (xml_option('StrkMult="1.5"'), {call("1165.5"): 10}),
        (xml_spread(leg='StrkMult="2"'), {call(1554): 5}),
    ],
    ids=short_id,
)
def test_a_layout_can_apply_the_strike_multiplier(strict, message, held):
    strict.import_messages([message], layout={"strike_multiplier": "apply"})
    assert holds(strict) == held


@pytest.mark.parametrize(
    ("instrument", "word"),
    [
        (f"55={call(777)}|967=2", "StrikePrice"),
        (f"55={call(777)}|202=777|967=2", "does not agree"),
        (f"{CALL}|202=777|967=-1", "more than zero"),
    ],
)
def test_a_multiplier_that_cannot_be_applied_is_refused(ledger, instrument, word):
    with refused(word, ledger=ledger):
        ledger.import_messages(
            [report("571=R1", instrument=instrument)], layout={"strike_multiplier": "apply"}
        )


def test_an_unmatched_report_is_skipped_and_its_match_is_booked(strict):
    messages = [trade("573=1", quantity=9), report("571=R2|1003=T1|487=2|573=0")]
    strict.import_messages(messages, layout={"words": {"status": {"573=1": "skip"}}})
    assert holds(strict) == {FUTURE: 10}


@pytest.mark.parametrize("layout", [None, {"words": {"status": {"573=1": "skip"}}}])
def test_a_cancellation_that_is_marked_as_unmatched_is_carried_out(strict, layout):
    strict.import_messages([trade("573=0"), report("571=R2|1003=T1|150=H|573=1")], layout=layout)
    assert not holds(strict)


def test_the_cancellation_of_a_skipped_exercise_is_skipped(strict):
    messages = [trade("828=45"), framed("35=AE|571=R2|1003=T1|487=1|828=45")]
    result = strict.import_messages(messages, layout={"words": {"status": {"828=45": "skip"}}})
    assert counts(result) == (2, 0, 0, 2)


def test_an_exercise_with_no_price_is_told_that_it_can_be_skipped(ledger):
    with refused("LastPx", "exercise", '"828=45"'):
        ledger.import_messages([trade("828=45", price="")])


def test_one_draft_settles_the_doubts_of_many_messages(strict):
    messages = [report(f"571=E{number}|828=45") for number in range(150)]
    messages.append(trade("573=1"))
    with refused() as refusal:
        strict.import_messages(messages)
    result = strict.import_messages(messages, layout=completed_draft(refusal, "skip"))
    assert counts(result) == (151, 0, 0, 151)


@pytest.mark.parametrize(
    ("message", "answer"),
    [
        (position("967=2"), "ignore"),
        (position("724=6"), "new"),
        (position("2364=3"), "new"),
        (position("724=0", "|706=2"), "new"),
        (position("724=0", "|1836=Bbl"), ""),
        (
            f'<PosRpt Acct="A"><Instrmt Sym="{FUTURE}"/><Qty Typ="FIN" Long="10" Stat="2"/></PosRpt>'.encode(),
            "new",
        ),
    ],
    ids=short_id,
)
def test_a_position_report_is_doubted_in_the_same_way(ledger, strict, folder, message, answer):
    (folder / "in.fix").write_bytes(message)
    for each in (ledger, strict):
        each.import_messages([report("571=R1", sides=A_BUYS)])
    assert "ambiguous_message" in warning_codes(ledger.reconcile("in.fix", as_of="2022-03-15"))
    with refused("message 1") as refusal:
        strict.reconcile("in.fix", as_of="2022-03-15")
    breaks = strict.reconcile("in.fix", as_of="2022-03-15", layout=completed_draft(refusal, answer))
    assert (list(breaks), warning_codes(breaks)) == ([], [])


def test_a_layout_can_skip_a_rejected_position(strict, folder):
    rejected = position("724=0", "0|706=2")
    (folder / "in.fix").write_bytes(rejected + position("724=0"))
    strict.import_messages([report("571=R1", sides=A_BUYS)])
    with refused("earlier report", '"706=2"'):
        strict.reconcile("in.fix", as_of="2022-03-15")
    layout = {"words": {"status": {"706=2": "skip"}}}
    assert list(strict.reconcile("in.fix", as_of="2022-03-15", layout=layout)) == []


@pytest.mark.parametrize(
    "undated", ["35=AE|571=R2|1003=T2|856=1", "35=AE|571=R2|572=R1|939=1", "35=AE|571=R2|442=3"]
)
def test_a_report_that_is_skipped_needs_no_date_for_its_id(ledger, undated):
    result = ledger.import_messages([report("571=R1"), framed(undated)], layout={"id": ["75"]})
    assert counts(result) == (2, 1, 0, 1)
    assert not warns(result, "is booked")


@needs_shared
def test_each_tag_has_the_name_that_the_standard_gives_it():
    fields = ElementTree.parse(SHARED / "schema" / "FIX50SP2.xml").find("fields")
    labels = {tags.label(field.get("number")): field.get("name") for field in fields}
    named = {label: name for label, name in labels.items() if not label.startswith("tag ")}
    assert len(named) > 50
    assert [label for label, name in named.items() if not label.startswith(f"{name} (")] == []
