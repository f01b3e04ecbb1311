"""What an approver is shown of a proposal, and the list of all of it."""

from dataclasses import replace
from decimal import Decimal

import pytest
from exdate import Amend, Cancel, Cash, Membership, Transfer

from tests.book import EX, FUTURE, LDT, agl, call, price, refused, trade
from tests.server.serving import client

CHEAP = "15JUN22 SOL PHY"
RECORDED = trade(500, id="OLD")


def small_trades(count=60):
    return [trade(10, id=f"S{number}") for number in range(count)]


def fee(id, amount):
    return Cash(cash_id=id, date=LDT, account="A", amount=amount, type="fee")


@pytest.fixture
def ledger(ledger):
    ledger.record([RECORDED, price(LDT), price(LDT, 5, CHEAP)])
    return ledger


def propose(ledger, records, **options):
    ledger.record(records, propose=True, **options)
    return ledger.proposals()[-1]


def changes(ledger, records, **options):
    lines = ledger.proposal(propose(ledger, records, **options).proposal)
    return [line.change for line in lines if line.change != "result"]


@pytest.mark.parametrize(
    ("hidden", "words"),
    [
        (trade(999_999, id="X"), "+999999"),
        (trade(1, id="X", price="77900"), "at 77900"),
        (trade(1, CHEAP, id="X", price="500"), "at 500"),
        (trade(1, id="X", price="7.79"), "at 7.79"),
        (fee("X", "-9000000"), "-9000000"),
        (Cancel("OLD"), "+500"),
        (Amend(replace(RECORDED, quantity=1)), "was A traded +500"),
    ],
)
def test_what_stands_out_is_shown_however_far_down_it_is(ledger, hidden, words):
    fees = [fee(f"F{number}", "-1") for number in range(20)]
    proposal = propose(ledger, [*small_trades(), *fees, hidden, trade(10)])
    assert 81 in [line.line for line in proposal.largest]
    assert words in proposal.would_do


def test_a_summary_says_how_many_lines_it_leaves_out_and_how_to_list_them(ledger):
    proposal = propose(ledger, small_trades())
    assert (proposal.lines, len(proposal.largest)) == (60, 3)
    assert proposal.would_do.endswith("leaves out 57 of 60 lines. To list all: exdate proposal 2")


def test_a_short_proposal_is_shown_whole(ledger):
    proposal = propose(ledger, small_trades(50))
    assert len(proposal.largest) == 50
    assert "leaves out" not in proposal.would_do


def test_totals_have_the_contracts_and_the_money_of_each_kind(ledger):
    no_size = trade(2, call(700), price="80")
    records = [trade(3), trade(4, buyer=None), no_size, fee("F", "-7.5"), fee("G", "2")]
    trades, cash = propose(ledger, records).totals[:2]
    assert (trades.lines, trades.bought, trades.sold) == (3, 5, 9)
    assert (trades.value, trades.not_valued) == (7 * 779 * 100, 1)
    assert (cash.lines, cash.value, cash.net) == (2, Decimal("9.5"), Decimal("-5.5"))


def test_a_size_that_comes_with_the_proposal_values_its_trades(ledger):
    records = [trade(2, call(700), price="80"), price(LDT, 80, call(700), size=10)]
    assert propose(ledger, records).totals[0].value == 1600


def test_a_row_that_amends_is_told_from_those_that_repeat(ledger):
    ledger.record(small_trades(2))
    rows = [*small_trades(2), replace(RECORDED, quantity=5), price(LDT), price(LDT, 6, CHEAP)]
    assert changes(ledger, rows, amend=True) == ["repeat", "repeat", "amend", "repeat", "amend"]


def test_both_sides_of_an_amended_trade_are_amendments(ledger):
    sides = [trade(5, id="OLD", seller=None), trade(5, id="OLD", buyer=None)]
    assert changes(ledger, sides, amend=True) == ["amend", "amend"]


def test_an_amendment_that_only_drops_or_turns_a_side_is_no_repeat(ledger):
    give_up = Transfer(
        transfer_id="G", date=LDT, contract=FUTURE, quantity=5, from_account="A", gives_up="OLD"
    )
    ledger.record([replace(give_up, to_account="C"), trade(1, id="ONE", seller=None)])
    turned = trade(1, id="ONE", buyer=None, seller="A")
    assert changes(ledger, [Amend(give_up), Amend(turned)]) == ["amend", "amend"]


def test_a_cancelled_trade_that_is_sent_again_is_a_repeat_and_an_undone_one_is_new(ledger):
    ledger.cancel("OLD", reason="busted")
    undone = trade(1, id="U")
    ledger.undo(ledger.record([undone]).commit, reason="wrong file")
    assert changes(ledger, [RECORDED, undone]) == ["repeat", "new"]


def test_a_cancellation_by_a_corrections_id_shows_the_trade_that_it_means(ledger):
    ledger.record([Amend(replace(RECORDED, quantity=600), report_id="R1")])
    (line,) = propose(ledger, [Cancel("R1")]).largest
    assert (line.change, line.id, line.quantity) == ("cancel", "OLD", 600)


@pytest.mark.parametrize("decision", ["approve", "reject"])
def test_the_lines_of_a_proposal_stay_the_same_after_it_is_decided(ledger, decision):
    records = [Cancel("OLD"), trade(1), price(LDT, 780, size=10), fee("F", "1")]
    number = propose(ledger, records, amend=True).proposal
    waiting = ledger.proposal(number)
    getattr(ledger, decision)(number, actor="risk")
    ledger.record([price(LDT, 790, size=1)], amend=True)
    assert ledger.proposal(number) == waiting
    assert [line.change for line in waiting[:4]] == ["cancel", "new", "amend", "new"]


def test_the_rows_of_a_dry_run_are_listed_too(ledger):
    ledger.announce(agl())
    ledger.apply("111/2022", close=779)
    lines = ledger.proposal(propose(ledger, [trade(100)]).proposal)
    restated = [(line.account, line.quantity) for line in lines if line.kind == "restated"]
    assert restated == [("A", 1), ("B", -1)]


def test_a_setting_that_would_be_emptied_is_shown(ledger):
    ledger.configure({"approval": ["apply"]})
    ledger.configure({"approval": []}, reason="r", propose=True)
    assert "setting approval: becomes none" in ledger.proposals()[0].would_do


@pytest.mark.parametrize("number", [0, 1, 99, "2", True])
def test_a_number_that_is_no_proposal_is_refused(ledger, number):
    propose(ledger, [trade(1)])
    with refused("no proposal"):
        ledger.proposal(number)


def test_all_lines_are_listed_over_http_a_page_at_a_time(ledger, folder):
    number = propose(ledger, small_trades()).proposal
    reader = client(ledger, folder / "tokens.toml")
    first = reader.get(f"/v1/proposal?number={number}&limit=40").json()
    ledger.record([trade(1, on=EX)])
    second = reader.get(first["next"]).json()
    assert [row["id"] for row in first["rows"] + second["rows"]] == [f"S{n}" for n in range(60)]
    assert second["next"] is None


def test_a_member_cannot_list_a_proposal(ledger, folder):
    ledger.record([Membership(account="A", member="M", clearing_member="C")])
    number = propose(ledger, [trade(1)]).proposal
    member = client(ledger, folder / "tokens.toml", member="M")
    assert member.get(f"/v1/proposal?number={number}").status_code == 403
    assert member.get(f"/proposal?number={number}").status_code == 403


def test_the_console_shows_the_largest_lines_and_links_to_them_all(ledger, folder):
    number = propose(ledger, [*small_trades(), trade(999_999, FUTURE)]).proposal
    writer = client(ledger, folder / "tokens.toml", role="writer")
    link = f"/proposal?number={number}"
    form = writer.get(f"/approve?proposal={number}").text
    assert "Its largest lines" in form and "+999999" in form
    assert link in form and link in writer.get("/proposals").text
    assert "S59" in writer.get(link).text
    assert len(writer.get(f"{link}&format=csv").text.splitlines()) == 1 + 61
