import re
from datetime import date
from decimal import Decimal

import pytest
from exdate.domain.contracts import Contract, parse

from tests.book import refused


def test_every_code_in_the_notices_prints_back_unchanged(notices):
    text = "\n".join(path.read_text("utf-8") for path in notices.glob("*.txt"))
    codes = re.findall(r"(?m)^(\d\d[A-Z]{3}\d\d [^\t]+)\t", text)
    assert len(codes) == 94
    assert [parse(code).code for code in codes] == codes


@pytest.mark.parametrize(
    ("typed", "code"),
    [
        ("15Jun22 agl phy 700.00c", "15JUN22 AGL PHY 700C"),
        (" 5jun22\xa0 AGL\tPHY 0688.60 P ", "05JUN22 AGL PHY 688.6P"),
        ("13MAR23 9618I CSH DN", "13MAR23 9618I CSH DN"),
        ("16MAR23 AGL CSH CFD RODI", "16MAR23 AGL CSH CFD RODI"),
        ("15JUN22 AGL", "15JUN22 AGL"),
        ("15JUN22 agl any csh quanto 7c ca12", "15JUN22 AGL ANY CSH QUANTO 7C CA12"),
        ("15JUN22 700C MINI", "15JUN22 700C MINI"),
    ],
)
def test_a_contract_has_one_spelling(typed, code):
    assert parse(typed).code == code


def test_only_the_code_tells_an_option_from_a_future():
    put = parse("15JUN22 AGL CSH MINI 718.74P")
    assert put.expiry == date(2022, 6, 15)
    assert put.strike == Decimal("718.74")
    assert put.is_call is False
    assert put.future == "15JUN22 AGL CSH MINI"
    assert parse(put.future).strike is None


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("15JUN22 AGL PHY WEEKLY", '"WEEKLY"'),
        ("15JUN22 AGL CSH CFD JIBAR", '"JIBAR"'),
        ("15JUN22 AGL PHY 700", '"700"'),
        ("31FEB22 AGL PHY", '"31FEB22"'),
        ("15JUN22 PHY", "underlying"),
        ("AGL", "starts with an expiry"),
        ("15JUN22 AGL PHY 0C", "more than zero"),
        ("15JUN22 AGL PHY CSH", "[PHY|CSH]"),
        ("15JUN22 AGL DN 700C", "[PHY|CSH]"),
        ("15JUN22 AGL CSH CFD", "CFD RATE"),
    ],
)
def test_a_bad_code_is_refused_by_name(code, cause):
    with refused(code, cause):
        parse(code)


@pytest.mark.parametrize(
    ("code", "kind", "option_type", "settlement"),
    [
        ("15JUN22 AGL PHY", "future", None, "physical"),
        ("15JUN22 AGL", "future", None, None),
        ("13MAR23 9618I CSH DN", "future", None, "cash"),
        ("16MAR23 AGL CSH CFD RODI", "cfd", None, "cash"),
        ("15JUN22 AGL ANY PHY 688.6C CA1", "option", "call", "physical"),
        ("15JUN22 AGL 700P", "option", "put", None),
        ("15JUN22 CFD CSH", "future", None, "cash"),
        ("15JUN22 700C", "future", None, None),
    ],
)
def test_a_code_says_what_kind_of_contract_it_is(code, kind, option_type, settlement):
    contract = Contract.parse(code)
    assert contract.kind == kind
    assert contract.option_type == option_type
    assert contract.settlement == settlement


def test_a_contract_prints_as_its_code():
    contract = Contract.parse("15jun22 agl phy 700.00c")
    assert str(contract) == f"{contract}" == "15JUN22 AGL PHY 700C"


def test_two_spellings_give_the_same_contract():
    assert len({Contract.parse("5jun22 agl 7.0c"), Contract.parse("05JUN22 AGL 7C")}) == 1
