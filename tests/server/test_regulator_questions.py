"""The regulator's questions through the API and the console, for a reader and for a member."""

from decimal import Decimal

import pytest
from exdate import Cash, Ledger, Membership

from tests.book import EX, FUTURE, LDT, MONDAY, price, trade, warning_codes
from tests.server.serving import client


def membership(account, member, start=None):
    return Membership(account=account, member=member, clearing_member=f"C{member}", start=start)


def fee(id, account):
    return Cash(cash_id=id, date=LDT, account=account, amount=-5, type="fee")


def codes(response):
    return [warning["code"] for warning in response.json()["warnings"]]


@pytest.fixture
def ledger():
    """A is M's, and gains 1,000 on Monday and 5,000 on the LDT. Both days are closed."""
    with Ledger.open(":memory:", actor="ops") as ledger:
        ledger.record(
            [
                *(membership("A", "M"), membership("B", "N"), membership("C", "N")),
                trade(10, on=MONDAY, id="OURS"),
                trade(1, on=MONDAY, buyer="B", seller="C", id="THEIRS"),
                *(price(MONDAY, 780), price(LDT, 785), price(EX, 785)),
            ]
        )
        ledger.close_day(MONDAY)
        ledger.close_day(LDT)
        yield ledger


@pytest.mark.parametrize("party", [{"member": "M"}, {"clearing_member": "CM"}], ids=str)
@pytest.mark.parametrize(("start", "taken_back"), [(LDT, -5000), (None, -6000)])
def test_a_former_members_lines_add_up_to_its_correction(ledger, tokens, party, start, taken_back):
    ledger.record([trade(1, on=LDT, price="784")], reason="late")  # It gives M 100 more.
    ledger.record([membership("A", "N", start)], amend=True, reason="moved")
    ledger.record([trade(1, on=LDT, price="700")], reason="late, and N's")
    ledger.close_day(EX)
    api = client(ledger, tokens, **party)

    (due,) = ledger.statement(EX, **party)
    answer = api.get(f"/v1/statement?date={EX}")
    (row,) = answer.json()["rows"]
    explained = api.get(f"/v1/explain?date={EX}&account=A").json()["rows"]
    totals = [
        due.correction,
        sum(line.amount for line in due.corrections),
        sum(line.amount for line in ledger.explain(EX, account="A", **party)),
        Decimal(row["correction"]),
        sum(Decimal(line["amount"]) for line in row["corrections"]),
        sum(Decimal(line["amount"]) for line in explained),
    ]
    assert totals == [taken_back] * 6
    assert codes(answer) == []
    assert [line["party"] for line in row["corrections"] if line["party"]] == []
    assert "Corrections to earlier days" in api.get(f"/statement?date={EX}&account=A").text
    assert "membership" in api.get(f"/explain?date={EX}&account=A").text


def test_a_due_on_one_members_statement_leads_to_that_members_lines(ledger, tokens):
    page = client(ledger, tokens).get(f"/statement?date={LDT}&member=M").text
    assert f"/explain?date={LDT}&amp;account=A&amp;member=M" in page


@pytest.mark.parametrize(
    ("question", "anothers", "nobodys"),
    [
        ("journal?id=", "THEIRS", "NONE"),
        ("journal?id=", "THEIR-FEE", "NONE"),
        ("journal?account=", "B", "NONE"),
        ("positions?clearing_member=", "CN", "NONE"),
        ("positions?underlying=", "SOL", "NONE"),
        (f"statement?date={LDT}&account=", "B", "NONE"),
        (f"explain?date={LDT}&account=", "B", "NONE"),
        (f"deliveries?date={LDT}&account=", "B", "NONE"),
        ("history?account=A&contract=", "15JUN22 SOL PHY", "15JUN22 NONE PHY"),
    ],
)
def test_a_member_gets_the_same_no_match_for_anothers_name_as_for_nobodys(
    ledger, tokens, question, anothers, nobodys
):
    theirs = [fee("THEIR-FEE", "B"), trade(1, "15JUN22 SOL PHY", EX, "B", "C")]
    ledger.record(theirs, reason="late")
    api = client(ledger, tokens, member="M")
    answer = api.get(f"/v1/{question}{anothers}")
    assert "no_match" in codes(answer)
    assert answer.text == api.get(f"/v1/{question}{nobodys}").text


def test_a_members_own_name_with_no_rows_is_not_taken_for_a_typo(ledger, tokens):
    ledger.record([fee("OUR-FEE", "A")], reason="late")
    api = client(ledger, tokens, member="M")
    for own in (
        "account=A",
        "clearing_member=CM",
        "underlying=agl",
        f"contract={FUTURE}",
        "id=OURS",
    ):
        answer = api.get(f"/v1/journal?from={EX}&{own}")
        assert (answer.json()["rows"], codes(answer)) == ([], [])
    assert f"explain {LDT} --account A" in api.get("/v1/journal?id=OUR-FEE").text


def test_a_page_says_that_nothing_was_changed_only_if_its_filters_are_right(ledger, tokens):
    console = client(ledger, tokens)
    assert "Nothing was changed." in console.get("/amendments?account=A").text
    mistyped = console.get("/amendments?account=a").text
    assert "Nothing was changed." not in mistyped
    assert "Nothing matches these filters." in mistyped


@pytest.mark.parametrize("page", ["/journal?back_dated=true", "/amendments?late=true"])
def test_the_page_of_what_was_back_dated_has_movements_and_other_records(ledger, tokens, page):
    ledger.record([trade(1, id="LATE-TRADE"), fee("LATE-FEE", "A")], reason="late")
    console = client(ledger, tokens)

    def shown(filters):
        text = console.get(page + filters).text
        return [id for id in ("LATE-TRADE", "LATE-FEE", "OURS") if id in text]

    assert shown("") == ["LATE-TRADE", "LATE-FEE"]
    assert shown("&member=N") == ["LATE-TRADE"]
    assert shown("&known_at=3") == shown(f"&to={MONDAY}") == []


def test_commits_warns_whenever_it_leaves_some_out(ledger, tokens):
    assert warning_codes(ledger.commits(limit=2)) == ["rows_left_out"]
    assert warning_codes(ledger.commits(limit=3)) == []
    assert warning_codes(ledger.commits(limit=2, known_at=2)) == []
    assert codes(client(ledger, tokens).get("/v1/commits?limit=2")) == ["rows_left_out"]


def test_the_consoles_download_has_every_commit(ledger, tokens, monkeypatch):
    monkeypatch.setattr("exdate.server.console.listing.MAX_ROWS", 1)
    console = client(ledger, tokens)
    assert "only the latest 1 of 3 commits" in console.get("/commits").text
    for filters, commits in (("", 3), ("&limit=1", 3), ("&known_at=2", 2), ("&known_at=0", 0)):
        download = console.get(f"/commits?format=csv{filters}")
        assert len(download.text.splitlines()) == 1 + commits
        assert "rows_left_out" not in download.headers["Exdate-Warnings"]


@pytest.mark.parametrize("format", ["table", "csv", "json"])
def test_the_command_warns_of_left_out_commits_beside_its_output(ledger, exdate, format):
    ledger.backup("copy.db")
    result = exdate("commits", "--limit", 2, "--format", format, "--db", "copy.db")
    assert "only the latest 2 of 3 commits" in result.err
    assert "only the latest" not in result.out
