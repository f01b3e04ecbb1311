"""What the console's pages show, without a browser."""

import re

import pytest
from exdate import Cash, Membership
from exdate.server.console.html_tables import groups_of

from tests.book import EX, FUTURE, LDT, MONDAY, agl, ratio, run, trade
from tests.server.page_text import rows_of, words_of
from tests.server.serving import client, future_price


def test_today_is_about_the_next_day_to_close(ledger, folder):
    ledger.record([trade(1, on=MONDAY), future_price(MONDAY), future_price(EX)])
    ledger.close_day(MONDAY)
    page = client(ledger, folder / "t.toml").get("/").text
    assert all(words in page for words in (f"close is {LDT}", "missing price", "Findings stop it"))


def test_today_counts_that_days_trades_once_each(ledger, folder):
    ledger.record([trade(1, on=MONDAY), future_price(MONDAY)])
    ledger.close_day(MONDAY)
    ledger.record([trade(1, f"15JUN22 S{n} PHY") for n in range(23)])
    ledger.record([trade(1, on=EX)])
    assert "Imported: 23." in client(ledger, folder / "t.toml").get("/").text


def test_a_member_finds_only_its_own_and_is_told_of_a_mistyped_account(ledger, writer, folder):
    fees = [Cash(cash_id=f"F{a}", date=LDT, account=a, amount=1, type="fee") for a in "AB"]
    ledger.record([Membership(account="A", member="M", clearing_member="C"), *fees])
    member = client(ledger, folder / "t.toml", "m", member="M")

    def found(api, name):
        return [
            kind
            for kind, *_ in rows_of(api.get("/search", params={"q": name}))
            if kind != "finding"
        ]

    names = ("T1", "FA", "FB", "B", FUTURE, "111/2022", "2")
    kinds = ["entry", "cash", "cash", "account", "contract", "action", "commit"]
    assert [kind for name in names for kind in found(writer, name)] == kinds
    assert [kind for name in names for kind in found(member, name)] == [
        "entry",
        "cash",
        "contract",
        "action",
    ]
    assert [row[-1] for row in rows_of(member.get("/search?q=T1"))] == ["A"]
    assert "not one of your accounts" in member.get(f"/statement?date={LDT}&account=a").text


def test_an_actions_page_tells_the_days_verdict_from_that_actions_own(ledger, writer):
    run(ledger, ratio(2, 1, underlying="BHG"))
    ledger.announce(agl(id="later", ex_date="2099-03-16"))
    pages = {id: writer.get("/action", params={"id": id}).text for id in ("X", "111/2022", "later")}
    assert ["NOT PASSED" in page for page in pages.values()] == [True, True, False]
    assert ["This action is due" in page for page in pages.values()] == [False, True, False]
    assert "Not due until 2099-03-16" in pages["later"]


def test_a_time_copied_from_a_page_names_its_commit(writer):
    shown = re.search(r"\d{4}-\d\d-\d\d [\d:]+ SAST", writer.get("/commits").text)[0]
    assert "known at commit 2" in words_of(writer.get("/positions", params={"known_at": shown}))


def test_a_mistyped_parameter_is_refused(writer):
    assert 'no filter called "acount"' in words_of(writer.get("/positions?acount=A"))


def test_open_interest_has_a_date_by_default(writer):
    assert "As of 20" in words_of(writer.get("/open-interest"))


def test_a_commits_csv_is_named_after_that_commit(writer):
    response = writer.get("/commit?number=1&format=csv")
    assert "commit-1.csv" in response.headers["content-disposition"]


def test_a_sound_ledger_is_verified(writer):
    assert "The ledger is sound" in writer.get("/verify?run=yes").text


def test_a_broken_tokens_file_is_named_as_the_cause(writer, folder):
    (folder / "t.toml").write_text("[")
    assert "tokens file" in writer.get("/").text


def test_a_long_statement_is_whole_with_its_corrections(ledger, folder):
    accounts = [f"A{n:03}" for n in range(260)]
    ledger.record([trade(1, id=name, buyer=name, seller="Z") for name in accounts])
    ledger.record([future_price(LDT), future_price(EX, 780)])
    ledger.close_day(LDT)
    ledger.record([trade(1, id="LATE", buyer="A250", seller="Z", price=778)], reason="late")
    reader = client(ledger, folder / "t.toml", "reader")
    dues, corrections = reader.get(f"/statement?date={EX}").text.split("Corrections to earlier")
    assert dues.partition("<tfoot>")[0].count("<tr><td") == 261
    assert "Next page" not in dues
    assert ">A250<" in corrections
    explained = reader.get(f"/explain?date={EX}&account=A250").text
    assert "The house pays A250, in ZAR</span><strong>300.00" in explained


def test_an_empty_ledger_waits_for_its_first_day(ledger, folder):
    reader = client(ledger, folder / "t.toml", "reader")
    assert "Import the first day." in reader.get("/").text
    assert "Nothing has been recorded." in reader.get("/verify?run=yes").text


@pytest.mark.parametrize(
    ("amount", "groups"),
    [
        ("-123456.5", ["-123", "456.50"]),
        ("1234567", ["1", "234", "567.00"]),
        ("-999.125", ["-999.125"]),
    ],
)
def test_money_is_set_in_thousands(amount, groups):
    assert groups_of(amount, "money") == groups
