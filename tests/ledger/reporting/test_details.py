"""`details` on positions and the journal, and the attributes that the journal shows."""

import csv
import io
import json
from dataclasses import astuple, replace
from decimal import Decimal

import pytest
from exdate import Amend, Ledger, Membership

from tests.book import EX, EXPIRY, FUTURE, LDT, ratio, run, trade
from tests.server.serving import TRADE, client

PUT = "15JUN22 AGL PHY 688.6P"
ATTRIBUTES = {"order_id": "=1+1", "trader": 'Zoë "Z", <b>'}
DETAILS = ["member", "clearing_member", "underlying", "expiry", "strike", "option_type"]


def record_a_porting(ledger):
    """A has a future and a put. Commit 2 says that it moves from M1 to M2 on the Ex-date."""
    future = replace(trade(10, id="T1"), attributes=ATTRIBUTES)
    first = Membership(account="A", member="M1", clearing_member="C1")
    ledger.record([future, trade(3, PUT, on=EX, id="T2"), first])
    ledger.record([Membership(account="A", member="M2", clearing_member="C2", start=EX)])


@pytest.fixture
def ported(ledger):
    record_a_porting(ledger)
    return ledger


@pytest.fixture
def ported_file(folder, monkeypatch):
    monkeypatch.setenv("EXDATE_DB", "book.db")
    with Ledger.open("book.db") as ledger:
        record_a_porting(ledger)
        yield ledger


def test_a_detailed_position_has_its_parties_and_what_its_code_says(ported):
    assert list(map(astuple, ported.positions(details=True))) == [
        ("A", FUTURE, 10, "M2", "C2", "AGL", EXPIRY, None, None),
        ("A", PUT, 3, "M2", "C2", "AGL", EXPIRY, Decimal("688.6"), "put"),
        ("B", FUTURE, -10, None, None, "AGL", EXPIRY, None, None),
        ("B", PUT, -3, None, None, "AGL", EXPIRY, Decimal("688.6"), "put"),
    ]


@pytest.mark.parametrize(
    ("as_of", "known_at", "member"), [(LDT, 2, "M1"), (EX, 2, "M2"), (EX, 1, "M1")]
)
def test_a_positions_member_is_that_of_its_date_as_known_at_the_commit(
    ported, as_of, known_at, member
):
    rows = ported.positions(account="A", as_of=as_of, known_at=known_at, details=True)
    assert {row.member for row in rows} == {member}


def test_a_detailed_line_has_the_member_of_its_own_date(ported):
    lines = ported.journal(account="A", details=True)
    assert [[getattr(line, name) for name in DETAILS] for line in lines] == [
        ["M1", "C1", "AGL", EXPIRY, None, None],
        ["M2", "C2", "AGL", EXPIRY, Decimal("688.6"), "put"],
    ]


def test_each_version_of_a_trade_has_its_attributes_and_no_other_line_has_any(ledger):
    ledger.record([replace(trade(10, id="X"), attributes={"a": "1"})])
    ledger.record([Amend(replace(trade(12, id="X"), attributes={"a": "2"}))])
    run(ledger, ratio(2, 1, id="X"))
    lines = [(line.cause, line.attributes) for line in ledger.journal(account="A")]
    assert lines[:3] == [("traded", {"a": "1"}), ("amended", {}), ("traded", {"a": "2"})]
    assert {attributes for _, attributes in lines[3:]} == {lines[1][1]}
    assert [line.attributes for line in ledger.journal(known_at=1)] == [{"a": "1"}] * 2


def test_positions_have_no_details_unless_they_are_asked_for(ported_file, exdate):
    assert exdate("positions", "--format", "csv").out.startswith("account,contract,quantity\n")
    first, *_ = json.loads(exdate("positions", "--format", "json").out)
    assert first == {"account": "A", "contract": FUTURE, "quantity": 10}


def test_the_command_adds_the_details_after_the_released_columns(ported_file, exdate):
    lines = exdate("positions", "--details", "--format", "csv").out.splitlines()
    assert lines[0].split(",") == ["account", "contract", "quantity", *DETAILS]
    assert lines[2] == f"A,{PUT},3,M2,C2,AGL,2022-06-15,688.6,put"
    header, *_ = exdate("journal", "--details", "--format", "csv").out.splitlines()
    assert header.endswith(",undone_by,attributes,underlying,expiry,strike,option_type")


@pytest.mark.parametrize("query", ["positions", "journal"])
def test_a_table_and_a_page_show_the_details(ported_file, exdate, folder, query):
    operator = client(ported_file, folder / "tokens.toml")
    for shown in (exdate(query, "--details").out, operator.get(f"/{query}?details=true").text):
        assert [word for word in ("C2", "2022-06-15", "put") if word not in shown] == []
    assert "2022-06-15" not in operator.get(f"/{query}").text


def test_the_command_shows_attributes_in_every_format(ported_file, exdate):
    rows = list(csv.DictReader(io.StringIO(exdate("journal", "--format", "csv").out)))
    assert (json.loads(rows[0]["attributes"]), rows[-1]["attributes"]) == (ATTRIBUTES, "")
    rows = json.loads(exdate("journal", "--format", "json").out)
    assert (rows[0]["attributes"], rows[-1]["attributes"]) == (ATTRIBUTES, {})
    assert "order_id==1+1" in exdate("journal").out


def test_a_page_shows_attributes_as_text(ported_file, folder):
    page = client(ported_file, folder / "tokens.toml").get("/journal").text
    assert "order_id==1+1" in page
    assert "&lt;b&gt;" in page


@pytest.mark.parametrize("query", ["positions", "journal"])
def test_every_page_of_an_answer_has_the_details(ported, folder, query):
    operator = client(ported, folder / "tokens.toml")
    first = operator.get(f"/v1/{query}?details=true&limit=3").json()
    rows = first["rows"] + operator.get(first["next"]).json()["rows"]
    assert rows == getattr(ported, query)(details=True).to_dict()["rows"]
    assert [row["underlying"] for row in rows] == ["AGL"] * 4


@pytest.mark.parametrize("query", ["positions?as_of=2022-03-15&", "journal?"])
def test_a_member_sees_the_details_of_its_own_rows(ported, folder, query):
    member = client(ported, folder / "tokens.toml", "m1", member="M1")
    (row,) = member.get(f"/v1/{query}details=true").json()["rows"]
    assert [row[name] for name in DETAILS] == ["M1", "C1", "AGL", "2022-06-15", None, None]


@pytest.mark.parametrize(
    "path",
    [
        "/v1/journal",
        "/v1/journal?details=true",
        "/journal",
        "/journal?details=true",
        "/journal?format=csv",
    ],
)
def test_a_member_sees_no_attributes(ported_file, folder, path):
    reply = client(ported_file, folder / "tokens.toml", "m1", member="M1").get(path)
    assert "T1" in reply.text
    assert "order_id" not in reply.text


def test_attributes_that_are_posted_are_proposed_and_then_fed(ledger, folder):
    proposer = client(ledger, folder / "tokens.toml", "ann", role="writer")
    body = {"trades": [TRADE | {"attributes": ATTRIBUTES}], "propose": True}
    number = proposer.post("/v1/records", json=body).json()["proposal"]
    (line,) = proposer.get(f"/v1/proposal?number={number}").json()["rows"]
    assert line["attributes"] == ATTRIBUTES
    assert "order_id==1+1" in proposer.get(f"/proposal?number={number}").text
    ledger.approve(number, actor="bob")
    fed = [event.to_dict() for event in ledger.feed(after=number)[0].events]
    assert json.dumps(fed).count('"order_id": "=1+1"') == 2


@pytest.mark.parametrize("attributes", [{"a": 1}, {"a": {"b": "c"}}, ["a"], {"a": "x" * 257}])
def test_attributes_that_are_not_a_little_text_are_refused_by_the_api(ledger, folder, attributes):
    writer = client(ledger, folder / "tokens.toml", role="writer")
    reply = writer.post("/v1/records", json={"trades": [TRADE | {"attributes": attributes}]})
    assert (reply.is_client_error, "attribute" in reply.text) == (True, True)
    assert ledger.positions() == []
