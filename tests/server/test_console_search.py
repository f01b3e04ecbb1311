"""What the console's search finds, for staff and for a member."""

from dataclasses import replace

import pytest
from exdate import Cash, Membership

from tests.book import FUTURE, LDT, agl, trade
from tests.server.page_text import rows_of
from tests.server.serving import client, future_price

CLOSED = "15JUN22 BHG PHY"
EXPIRED = "17MAR22 SOL CSH"
OTHERS = "15JUN22 NPN PHY"


@pytest.fixture
def staff(ledger, tokens):
    ledger.record(
        [
            Membership(account="A", member="Acacia", clearing_member="North"),
            Membership(account="B", member="Baobab", clearing_member="South"),
            trade(100, id="Tx-1"),
            trade(5, CLOSED),
            trade(5, CLOSED, buyer="B", seller="A"),
            trade(5, EXPIRED),
            trade(5, OTHERS, id="tX-1", buyer="B", seller="Loner"),
            Cash(cash_id="Fee-B", date=LDT, account="B", amount=1, type="fee"),
            future_price(LDT),
        ]
    )
    ledger.announce(agl(id="Div-7"))
    return client(ledger, tokens)


def found(api, text, kind=None):
    hits = [(row[0], row[1]) for row in rows_of(api.get("/search", params={"q": text}))]
    return [name for hit_kind, name in hits if hit_kind == kind] if kind else hits


@pytest.mark.parametrize(
    ("text", "kind", "names"),
    [
        ("ACACIA", "member", ["Acacia"]),
        ("sou", "clearing member", ["South"]),
        ("lONER", "account", ["Loner"]),
        ("TX-1", "entry", ["Tx-1", "tX-1"]),
        ("tx-", "entry", []),
        ("fee-b", "cash", ["Fee-B"]),
        ("div-7", "action", ["Div-7"]),
        (FUTURE.lower(), "contract", [FUTURE]),
        ("bhg", "contract", [CLOSED]),
        ("phy bhg", "contract", [CLOSED]),
        ("csh bhg", "contract", []),
    ],
)
def test_a_name_is_found_in_any_letter_case(staff, text, kind, names):
    assert found(staff, text, kind) == names


def test_an_expired_contract_leads_to_its_movements(ledger, staff):
    ledger.record([replace(future_price("2022-03-17"), contract=EXPIRED)])
    ledger.expire("2022-03-17")
    assert not ledger.positions(contract=EXPIRED)
    assert 'href="/journal?contract=17MAR22+SOL+CSH"' in staff.get("/search?q=sol").text


def test_a_finding_is_found_by_its_id_or_its_kind(ledger, staff):
    finding = next(each for each in ledger.check() if each.contract == OTHERS)
    for text in (finding.id.lower(), finding.code.upper(), finding.code.replace("_", " ")):
        assert finding.id in found(staff, text, "finding")


def test_a_date_leads_to_its_day(staff):
    assert f'href="/day?date={LDT}"' in staff.get(f"/search?q={LDT}").text
    assert found(staff, "2022-02-30") == []


def test_a_member_finds_its_own_names(ledger, staff, tokens):
    member = client(ledger, tokens, "m", member="Acacia")
    assert found(member, "acacia") == [("member", "Acacia")]
    assert found(member, "north") == [("clearing member", "North")]
    assert found(member, "TX-1") == [("entry", "Tx-1")]
    assert found(member, "bhg") == [("contract", CLOSED)]


@pytest.mark.parametrize("text", ["baobab", "south", "loner", "fee-b", "npn", "missing price"])
def test_to_a_member_anothers_name_is_like_one_that_nobody_has(ledger, staff, tokens, text):
    member = client(ledger, tokens, "m", member="Acacia")
    assert found(staff, text)
    page = member.get("/search", params={"q": text}).text
    assert page.replace(f'value="{text}"', 'value="zzz"') == member.get("/search?q=zzz").text


@pytest.mark.parametrize("text", ["\0", "*", "%", "ß", "a " * 500, "9" * 5000, "F99999999"])
def test_odd_text_finds_nothing(staff, text):
    assert "Nothing has that name." in staff.get("/search", params={"q": text}).text
