"""A layout's templates take FIX's Symbol apart, and it must agree with the other fields."""

import pytest

from tests.adapters.fix.messages import framed, report
from tests.book import refused

OSI = "55=SOL   240926P00510500"
PUT = "26SEP24 SOL PHY 510.5P"
LAYOUT = {
    "symbols": ["osi", "{underlying}{expiry:%L%y}", "{underlying} {expiry:%d%b%y} {strike}{right}"],
    "constants": {"settlement": "PHY"},
    "words": {"contract": {"BBB 26SEP24 5C": "26SEP24 BBB CSH 5C CA1"}},
}


@pytest.mark.parametrize(
    ("instrument", "code"),
    [
        (OSI, PUT),
        (f"{OSI}|167=OPT|541=20240926|202=510.50|201=0|711=1|311=SOL", PUT),
        (f"{OSI}|1193=C", "26SEP24 SOL CSH 510.5P"),
        (f"{OSI}|15=ZAC", PUT),
        (f"{OSI}|107={PUT} CA1", f"{PUT} CA1"),
        ("55=AGLM22|541=20220615", "15JUN22 AGL PHY"),
        ("55=AGLM22|541=20220615|202=700|201=1", "15JUN22 AGL PHY 700C"),
        ("55=BBB 26SEP24 5C", "26SEP24 BBB CSH 5C CA1"),
        ("55=AGL|167=FUT|541=20220615", "15JUN22 AGL PHY"),
        ("55=15JUN22 AGL CSH DN", "15JUN22 AGL CSH DN"),
    ],
)
def test_a_symbol_gives_what_the_other_fields_leave_out(ledger, load, instrument, code):
    load(report("571=R1", instrument=instrument), layout=LAYOUT)
    assert {position.contract for position in ledger.positions()} == {code}


@pytest.mark.parametrize(
    "fields",
    [
        "541=20240927",
        "202=510",
        "202=51050",
        "201=1",
        "461=OCASPS",
        "461=FFSPSX",
        "167=FUT",
        "711=1|311=AGL",
        "107=26SEP24 SOL PHY 510P",
    ],
)
def test_a_field_that_contradicts_the_symbol_is_refused(ledger, load, fields):
    with refused("does not agree", ledger=ledger):
        load(report("571=R1", instrument=f"{OSI}|{fields}"), layout=LAYOUT)


@pytest.mark.parametrize(
    ("instrument", "words"),
    [
        ("55=SOL 2024 X|541=20240926", ['"SOL 2024 X"', "fits no template"]),
        ("55=SOL", ['"SOL"', "fits no template"]),
        ("55=AGLM22", ['"AGLM22"', "does not give a whole expiry"]),
        ("55=AGLM22|541=20220915", ['"AGLM22"', "does not agree"]),
        ("55=AGLM22|541=20220615|167=OPT", ["StrikePrice"]),
        ("55=SOL 26SEP24 510P|15=ZAC", ["strike_unit"]),
    ],
)
def test_a_symbol_that_is_not_certain_is_refused(load, instrument, words):
    with refused(*words):
        load(report("571=R1", instrument=instrument), layout=LAYOUT)


def test_without_a_template_an_options_symbol_is_not_taken_for_an_underlying(load):
    instrument = "55=SOL240926P00510500|541=20240926|202=510.5|201=0|1193=P"
    with refused('symbols = ["osi"]'):
        load(report("571=R1", instrument=instrument))


def test_a_position_report_may_have_a_symbol_and_no_account(ledger, folder):
    (folder / "p.fix").write_bytes(framed(f"35=AP|721=P1|{OSI}|702=1|703=FIN|704=3"))
    (row,) = ledger.reconcile("p.fix", layout=LAYOUT, account="A")
    assert (row.account, row.contract, row.statement) == ("A", PUT, 3)


@pytest.mark.parametrize("layout", [{"price_sign": "ignore"}, {"price_per": "contract"}])
def test_the_rules_for_a_tables_prices_are_refused(load, layout):
    with refused("are for tables"):
        load(report("571=R1"), layout=layout)
