"""Notices that say that they replace an earlier one: `announce` refuses, and `revise` reads."""

import pytest
from exdate import read_action

from tests.adapters.notices.test_notices import notice, pdf
from tests.book import ratio, refused, warns
from tests.server.serving import client

NAMING_THE_OLD_ONE = [
    "This notice supersedes Market Notice 42/2025.",
    "This Market Notice replaces notice no. 42 / 2025 dated 2 June 2025.",
    "Please note that this announcement cancels and replaces JSE Market Notice Number 42/2025.",
    "This notice supersedes and replaces, in its entirety, our earlier notice (42/2025).",
    "Notice 42/2025 of 2 June 2025 is hereby withdrawn and replaced by this notice.",
    "Market Notice 42/2025 has been superseded by this revised notice.",
    "It is issued in replacement of notice 42/2025.",
    "Market Notice 45/2025 replaces Market Notice 42/2025.",
    "REPLACES: 42/2025.",
]
NAMING_NONE = ["This notice replaces our previous notice.", "This is a replacement notice."]
CALLING_OFF = [
    "This notice has been superseded by Market Notice 50/2025.",
    "This notice supersedes notice 42/2025. The dividend has been cancelled.",
    "The special dividend is replaced by a scrip issue.",
    "Notice 42/2025 is withdrawn.",
    "A replacement notice will follow.",
    "Please await a notice replacing notice 42/2025.",
    "Notice 50/2025 supersedes this notice.",
    "Market Notice 50/2025 replaces Market Notice 45/2025.",
]


def new_notice(sentence, *, in_head=False):
    text = notice(example="").replace("42/2025", "45/2025").replace("1 234.5", "1 500")
    if in_head:
        return text.replace("Date: 2 June", f"{sentence}\nDate: 4 June")
    return text.replace("Events such as", f"{sentence}\n\nEvents such as")


@pytest.fixture
def announced(ledger, folder):
    (folder / "old.txt").write_text(notice())
    ledger.announce(read_action("old.txt"))
    return ledger


@pytest.mark.parametrize("in_head", [False, True])
@pytest.mark.parametrize("sentence", NAMING_THE_OLD_ONE + NAMING_NONE)
def test_a_replacing_notice_is_pointed_to_revise(folder, sentence, in_head):
    (folder / "new.txt").write_text(new_notice(sentence, in_head=in_head))
    named = "ID" if sentence in NAMING_NONE else "42/2025"
    with refused(f"Run: revise {named} FILE", 'id = "45/2025"') as caught:
        read_action("new.txt")
    assert caught.value.code == "unclear_notice"


@pytest.mark.parametrize("as_bytes", [str.encode, pdf])
def test_revise_reads_a_replacing_notice_and_keeps_both_files(announced, folder, as_bytes):
    content = as_bytes(new_notice(NAMING_THE_OLD_ONE[2]))
    (folder / "new").write_bytes(content)
    revision = announced.revise("42/2025", "new")
    assert (revision.id, revision.action.special_dividend, revision.warnings) == ("45/2025", 15, ())
    assert announced.document("45/2025").content == content
    assert announced.document("42/2025").content == (folder / "old.txt").read_bytes()


@pytest.mark.parametrize("sentence", CALLING_OFF)
def test_a_notice_that_may_call_its_action_off_revises_nothing(announced, folder, sentence):
    (folder / "new.txt").write_text(new_notice(sentence))
    with refused("may call an action off", ledger=announced):
        announced.revise("42/2025", "new.txt")


@pytest.mark.parametrize(("named", "underlying"), [("42/2025", "KRO"), ("7/2025", "BHG")])
def test_a_notice_is_refused_for_an_action_that_it_is_not_about(
    announced, folder, named, underlying
):
    announced.announce(ratio(2, 1, underlying=underlying))
    (folder / "new.txt").write_text(new_notice(f"This notice replaces notice {named}."))
    with refused(f"replaces {named}, and not X", ledger=announced):
        announced.revise("X", "new.txt")


def test_a_notice_that_names_one_unknown_to_the_ledger_draws_a_warning(announced, folder):
    (folder / "new.txt").write_text(new_notice("This notice replaces notice 7/2025."))
    assert warns(announced.revise("42/2025", "new.txt"), "replaces 7/2025, and not 42/2025")


def test_a_replacing_notice_is_revised_over_http_and_shown_in_the_console(announced, folder):
    api = client(announced, folder / "tokens.toml", role="writer")
    file = {"file": ("new.txt", new_notice(NAMING_THE_OLD_ONE[0]).encode())}
    reply = api.post("/v1/revise", data={"id": "42/2025"}, files=file).json()
    assert (reply["id"], reply["replaces"], reply["needs"]) == ("45/2025", "42/2025", ["close"])
    assert "Replaced by" in api.get("/action", params={"id": "42/2025"}).text
    assert 'name="strike_factor"' in api.get("/revise").text
