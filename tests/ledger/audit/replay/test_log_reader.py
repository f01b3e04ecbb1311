"""What a replay checks, and what it tells."""

from dataclasses import replace
from datetime import UTC, date, datetime

import pytest
from exdate import Ledger, Membership, Price, read_action
from exdate.projections.tables import metadata

from tests.book import (
    EX,
    EXPIRY,
    FRIDAY,
    FUTURE,
    LDT,
    action,
    agl,
    call,
    ratio,
    refused,
    run,
    trade,
    warns,
)
from tests.ledger.audit.test_audit import edit

OLD = "16DEC21 AGL PHY"


@pytest.fixture
def story(ledger):
    """1 members, 2 and 3 an old quarter, 4 announce, 5 trades, 6 another share, 7 apply, 8 more."""
    ledger.record([Membership(account=a, member="M", clearing_member="C") for a in "AB"])
    ledger.record([trade(7, OLD, date(2021, 11, 1))])
    ledger.expire("2021-12-16")
    ledger.announce(agl())
    ledger.record([trade(100, id="T1")])
    ledger.record([trade(3, "15JUN22 BHG PHY")])
    ledger.apply("111/2022", close=779)
    ledger.record([trade(5, on=FRIDAY)])
    return ledger


def seal(commit):
    return f"originator_id = 'commits' AND originator_version = {commit}"


def test_it_says_which_commits_it_checked(story):
    replay = story.replay(EX)
    assert (replay.passed, replay.checked_alone, replay.checked_from) == (True, (1, 3, 4), 5)


@pytest.mark.parametrize(
    ("sql", "commit"),
    [
        (edit('"quantity":100,', '"quantity":140,', "topic LIKE '%traded'"), 5),  # Rounds alike.
        (edit('"quantity":3,', '"quantity":4,', "topic LIKE '%traded'"), 6),
        (edit('"quantity":5,', '"quantity":6,', "topic LIKE '%traded'"), 8),
        (edit('"member":"M"', '"member":"N"', "id = 1"), 1),
        *((edit('"ops"', '"eve"', seal(n)), n) for n in (1, 3, 4, 5, 7, 8)),
        *((edit('"time":"20', '"time":"19', seal(n)), n) for n in (4, 7)),
        (edit("2022-03-16", "2022-03-17", "topic LIKE '%action%'"), 4),
        (edit('"quantity":100,', '"quantity":', "topic LIKE '%traded'"), None),
        (f"DELETE FROM exdate_events WHERE {seal(6)}", 6),
        (f"DELETE FROM exdate_events WHERE {seal(8)}", 8),
        ("DELETE FROM exdate_events WHERE state LIKE '%T1%'", None),
        ("UPDATE exdate_head SET commit_hash = 'x'", 8),
        (
            f"UPDATE exdate_head SET commit_number = 7, commit_hash = (SELECT substr(state, length(state) - 65, 64) FROM exdate_events WHERE {seal(7)})",
            7,
        ),
    ],
)
def test_an_edit_in_anything_that_it_uses_fails_it(story, tamper, db, exdate, sql, commit):
    tamper(sql)
    replay = story.replay(EX)
    assert not (replay.ok or replay.passed)
    assert commit is None or f"commit {commit} " in replay.damage
    exdate("report", EX, "--output", "r.html", "--db", db, status=1)


def test_it_does_not_read_a_quarter_that_expired_before(story, tamper):
    tamper(edit('"quantity":7,', '"quantity":8,', "topic LIKE '%traded'"))
    assert story.replay(EX).ok is True
    assert story.replay("2021-12-16").ok is False


def test_a_time_that_chose_the_commit_is_checked_too(story, tamper):
    tamper(edit('"time":"20', '"time":"21', seal(8)))
    assert "commit 8 " in story.replay(EX, known_at="2099-01-01").damage


def test_the_commit_after_a_chosen_time_may_change_what_expired(db):
    now = datetime(2022, 6, 15, 16, tzinfo=UTC)
    with Ledger.open(db, clock=lambda: now) as ledger:
        ledger.record([trade(1)])
        ledger.expire(EXPIRY)
        now = datetime(2022, 6, 17, 16, tzinfo=UTC)
        ledger.record([trade(2)], reason="late")
        replay = ledger.replay(EXPIRY, known_at="2022-06-16")
        assert replay.damage is None
        assert replay == ledger.replay(EXPIRY, known_at=2)
        assert replay.checked_alone == (3,)


def test_an_overdue_merger_into_the_share_does_not_pass(story):
    story.announce(
        action("merger", underlying="BHG", into="AGL", resultant=1, source=1, ex_date=EX)
    )
    assert not story.replay(EX).passed


def later(ledger, day=EX):
    return sorted({(m.commit, m.actor, m.reason) for m in ledger.replay(day).restatements})


def test_a_late_trade_is_told_even_if_it_rounds_to_nothing(story):
    story.record([trade(1, on=EX), trade(9, "15JUN22 BHG PHY")])
    assert story.record([trade(45)], actor="eve", reason="late").restated == ()
    assert later(story) == [(10, "eve", "late")]


def test_a_second_apply_does_not_hide_what_came_before_it(story):
    story.record([trade(4500)], reason="late")
    story.reverse("111/2022", reason="again")
    story.apply("111/2022", close=779)
    assert later(story) == [(9, "ops", "late"), (10, "ops", "again"), (11, "ops", None)]


def test_an_amended_expiry_price_is_told(story):
    story.record([Price(date=EXPIRY, contract=FUTURE, price=700)])
    story.expire(EXPIRY)
    story.record([Price(date=EXPIRY, contract=FUTURE, price=800)], amend=True, reason="typo")
    assert later(story, EXPIRY) == [(11, "ops", "typo")]
    assert {m.price for m in story.replay(EXPIRY).restatements} == {700, 800}


def test_an_action_that_was_never_applied_does_not_pass(story, tamper, db, exdate, folder):
    story.announce(ratio(2, 1, ex_date=FRIDAY))
    story.expire(EXPIRY)
    expected = [story.check(as_of=day) for day in (FRIDAY, EXPIRY)]
    tamper(*(f"DROP TABLE {name}" for name in metadata.tables))
    for day, findings in zip((FRIDAY, EXPIRY), expected, strict=True):
        replay = story.replay(day)
        assert replay.ok is True
        assert replay.passed is False
        assert list(replay.findings) == findings
    assert "action_not_applied" in exdate("replay", FRIDAY, "--db", db, status=1).out
    exdate("report", FRIDAY, "--output", "r.html", "--db", db, status=1)
    page = (folder / "r.html").read_text()
    assert page.index("NOT PASSED") < page.index("action_not_applied") < page.index("<h3>Terms")


def test_open_findings_are_listed_beside_a_pass(story):
    story.undo(story.record([Price(date=LDT, contract=FUTURE, price=1)]).commit, reason="r")
    story.record([trade(1, call(777), on=EX), Price(date=LDT, contract="15JUN22 SOL PHY", price=1)])
    replay = story.replay(EX)
    assert replay.passed
    assert list(replay.findings) == [f for f in story.check(as_of=EX) if "AGL" in f.message] != []


def test_verify_says_what_a_hash_anchors(story, db, exdate):
    fifth = story.status(known_at=5).hash
    assert story.verify(head=fifth).anchored == 5
    assert story.verify(head=fifth).unanchored == 3
    assert story.verify().anchored is None
    assert "anchors commit 5" in exdate("verify", "--head", fifth, "--db", db).out
    assert "anchor nothing" in exdate("verify", "--head", "0" * 64, "--db", db).err


TERMS = b'\xef\xbb\xbfid = "X"\r\nkind = "subdivision"\r\nunderlying = "AGL"\r\nex_date = 2022-03-16\r\nresultant = 2\r\nsource = 1\r\n'


@pytest.fixture
def terms(folder):
    (folder / "x.toml").write_bytes(TERMS)
    return read_action("x.toml")


def test_a_file_is_kept_byte_for_byte_and_is_covered_by_the_chain(ledger, terms, folder, tamper):
    run(ledger, terms)
    assert ledger.announce(terms).commit is None
    ledger.backup("copy.db")
    with Ledger.open("copy.db") as copy:
        copy.document("X", "out.toml")
        with refused("ledger itself"):
            copy.document("X", "copy.db")
    assert (folder / "out.toml").read_bytes() == TERMS
    tamper(edit('"base64":"7', '"base64":"8', "topic LIKE '%kept'"))
    assert ledger.verify().bad_commit == 1
    with refused("does not give its hash"):
        ledger.document("X")


def test_altered_terms_do_not_pass_under_the_files_hash(ledger, terms):
    ledger.announce(terms)
    stored = ledger.actions()[0].action
    assert ledger.announce(stored).warnings == ()
    for number, altered in enumerate([replace(terms, resultant=3), replace(stored, resultant=4)]):
        result = ledger.announce(altered, amend=True)
        assert warns(result, "x.toml") and result.action.document.sha256 == ""
        assert ledger.commits()[-1].files == ()
        assert result.commit == number + 2
    with refused("--known-at 1"):
        ledger.document("X")
    assert ledger.document("X", known_at=1).content == TERMS
