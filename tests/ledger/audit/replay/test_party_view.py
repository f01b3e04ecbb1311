"""A member's report has only its own, names nobody, and never changes for a commit."""

import pickle
from decimal import Decimal

import openpyxl
import pytest
from exdate import Cash, GivenAllocation, Membership

from tests.book import EX, FUTURE, LDT, MONDAY, THURSDAY, price, ratio, run, trade, warning_codes
from tests.server.serving import client

SIGNED = {"actor": "SECRET-ACTOR", "reason": "SECRET reason"}


def membership(account, member, start=None):
    return Membership(account=account, member=member, clearing_member=f"C{member}", start=start)


def fee(account, amount):
    return Cash(cash_id=f"{account}-fee", date=EX, account=account, amount=amount, type="fee")


def given(account, before, after):
    return GivenAllocation(action="X", account=account, contract=FUTURE, before=before, after=after)


@pytest.fixture
def ledger(ledger, folder):
    """M has MINE and GOES. After the close, GOES is moved to the other member from the Ex-date."""
    ledger.configure({"strict": True}, **SIGNED)
    ledger.record(
        [
            *(membership(account, "M") for account in ("MINE", "GOES")),
            *(membership(account, "SECRET-MEMBER") for account in ("SECRET-A", "SECRET-B")),
            trade(10, buyer="MINE", seller="SECRET-A"),
            trade(4, buyer="GOES", seller="SECRET-A"),
            trade(1, on=EX, buyer="MINE", seller="SECRET-A", id="OWN-CENTS", price="39000"),
            trade(1, on=EX, buyer="SECRET-B", seller="SECRET-A", id="SECRET-1", price="39000"),
            *(price(LDT), price(EX, 390), price(THURSDAY, 390)),
        ],
        **SIGNED,
    )
    run(ledger, ratio(2, 1), insist=True, **SIGNED)
    ledger.record([given("MINE", 10, 21), given("SECRET-A", -14, -29)], **SIGNED)
    ledger.close_day(LDT, **SIGNED)
    proposal = ledger.close_day(EX, insist=True, propose=True, **SIGNED).proposal
    ledger.approve(proposal, actor="SECRET-APPROVER", reason="SECRET too")
    ledger.record([fee("MINE", -5), fee("SECRET-A", 5)], **SIGNED)
    ledger.record([fee("SECRET-B", 7)], **SIGNED)
    ledger.record([membership("GOES", "SECRET-MEMBER", EX)], **SIGNED)
    ledger.close_day(THURSDAY, insist=True, **SIGNED)
    return ledger


def workbook_text(path):
    return str([list(sheet.values) for sheet in openpyxl.load_workbook(path)])


@pytest.mark.parametrize("day", [EX, THURSDAY])
@pytest.mark.parametrize("party", [{"member": "M"}, {"clearing_member": "CM"}], ids=str)
def test_nothing_of_anyone_else_is_in_the_page_the_workbook_or_the_result(
    ledger, folder, day, party
):
    replay = ledger.report(day, "own.html", **party)
    ledger.report(day, "own.xlsx", **party)
    ledger.report(day, "all.html")
    assert "SECRET" in (folder / "all.html").read_text()
    assert "SECRET" not in (folder / "own.html").read_text()
    assert "SECRET" not in workbook_text("own.xlsx")
    assert b"SECRET" not in pickle.dumps(replay)


def test_a_member_is_told_the_decisions_and_changes_that_concern_its_accounts(ledger):
    replay = ledger.report(EX, "own.html", member="M")
    assert [(decision.kind, decision.amount) for decision in replay.decisions] == [
        ("given_allocation", Decimal(779 * 100) / 2),
        ("close_insisted", 779 * 100),  # Its given allocation differs from the computed one.
        ("close_insisted", (39000 - 390) * 100),
    ]
    assert "OWN-CENTS" in replay.decisions[-1].description
    late_fee, move = replay.later_changes
    assert [(record.id, record.old) for record in late_fee.records] == [("MINE-fee", None)]
    assert ([money.amount for money in late_fee.money_moved], late_fee.paid_on) == ([-5], THURSDAY)
    assert [(record.old, record.new) for record in move.records] == [
        (str(membership("GOES", "M")), "not with this member")
    ]
    assert [money.amount for money in move.money_moved] == [-(8 * 390 - 4 * 779) * 100]


@pytest.mark.parametrize("name", ["own.html", "own.xlsx"])
def test_the_report_of_a_commit_is_the_same_after_its_memberships_are_amended(ledger, folder, name):
    commit = ledger.status().commit
    ledger.report(EX, name, member="M")
    first = (folder / name).read_bytes()
    ledger.record([membership("MINE", "OTHER")], amend=True, reason="wrong member")
    ledger.record([trade(1, "15SEP22 AGL PHY", on=THURSDAY)], reason="a new expiry")
    ledger.report(EX, name, member="M", known_at=commit)
    assert (folder / name).read_bytes() == first
    ledger.report(EX, name, member="M")
    assert (folder / name).read_bytes() != first


def test_the_commits_that_a_replay_checks_do_not_depend_on_later_ones(ledger):
    ledger.record([price(MONDAY, contract="15DEC22 SOL PHY")], reason="priced, and never held")
    ledger.record([trade(1, "15JUN22 SOL PHY", on=THURSDAY)], reason="late")
    day = "2022-03-18"
    run(ledger, ratio(2, 1, id="Y", underlying="SOL", ex_date=day))
    first = ledger.replay(day)
    ledger.record([trade(1, "15DEC22 SOL PHY", on=day)])
    again = ledger.replay(day, known_at=first.commit)
    assert (again.checked_from, again.checked_alone) == (first.checked_from, first.checked_alone)


def test_an_edited_read_table_drops_no_account(ledger, tamper):
    tamper("UPDATE exdate_memberships SET member = 'OTHER' WHERE account = 'MINE'")
    (adjustment,) = ledger.report(EX, "own.html", member="M").adjustments
    assert [share.account for share in adjustment.shares()] == ["GOES", "MINE"]


def test_a_token_is_refused_a_commit_that_wrongly_gave_it_an_account(ledger, folder):
    api = client(ledger, folder / "tokens.toml", member="M")
    question = f"/v1/report?ex_date={EX}&format=html&known_at="
    before = ledger.status().commit
    assert api.get(f"{question}{before}").status_code == 200
    after = ledger.record([membership("MINE", "OTHER")], amend=True, reason="wrong").commit
    assert api.get(f"{question}{before}").status_code == 403
    assert api.get(f"{question}{after}").status_code == 200


def test_a_mistyped_member_is_warned_of(ledger):
    assert warning_codes(ledger.report(EX, "own.html", member="m")) == ["no_match"]
    assert warning_codes(ledger.report(EX, "own.html", member="M")) == []


def test_a_member_is_not_told_that_there_is_no_open_finding_as_it_is_shown_none(ledger, folder):
    ledger.report(LDT, "own.html", member="M")
    page = (folder / "own.html").read_text()
    assert "no later change names these accounts" in page
    assert "open finding" not in page


def test_the_workbook_says_who_closed_the_day_but_not_to_a_member(ledger):
    commit = ledger.report(LDT, "all.xlsx").close.commit
    ledger.report(LDT, "own.xlsx", member="M")
    assert f"It was done by SECRET-ACTOR in commit {commit}," in workbook_text("all.xlsx")
    assert f"It was done in commit {commit}." in workbook_text("own.xlsx")


def test_a_member_is_not_told_who_took_a_decision_back(ledger):
    ledger.record([given("MINE", 10, 22)], amend=True, **SIGNED)
    (finding,) = [found for found in ledger.check() if found.reference == "OWN-CENTS"]
    ledger.undo(ledger.acknowledge(finding.id, **SIGNED).commit, **SIGNED)
    replay = ledger.report(EX, "own.html", member="M")
    undone = [decision.kind for decision in replay.decisions if decision.undone_by]
    assert undone == ["given_allocation", "acknowledgement"]
    assert b"SECRET" not in pickle.dumps(replay)


@pytest.mark.parametrize(
    "record_on",
    [
        lambda day: trade(3, on=day, buyer="GOES", seller=None, id="MOVED"),
        lambda day: Cash(cash_id="MOVED", date=day, account="GOES", amount=3, type="fee"),
    ],
    ids=["trade", "cash"],
)
def test_a_record_that_is_moved_across_a_change_of_member_shows_each_its_own_version(
    ledger, record_on
):
    ledger.record([record_on(LDT)], **SIGNED)
    ledger.record([record_on(EX)], amend=True, **SIGNED)

    def shown_to(member, day):
        (record,) = ledger.report(day, "own.html", member=member).later_changes[-1].records
        return record

    (whole,) = ledger.replay(EX).later_changes[-1].records
    assert (whole.date, whole.moved_to) == (LDT, EX)
    former, present = shown_to("M", LDT), shown_to("SECRET-MEMBER", EX)
    assert (former.old, former.new) == (whole.old, "not with this member")
    assert (present.old, present.new) == ("not with this member", whole.new)
