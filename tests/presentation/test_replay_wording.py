from dataclasses import replace

import pytest
from exdate.presentation.replay_wording import evidence, verdict
from exdate.results import Difference, Payment, Replay

from tests.book import EX

AGREES = Replay(
    ok=True,
    passed=True,
    ex_date=EX,
    commit=9,
    hash="",
    compared=1200,
    actions=(),
    adjustments=(),
    expiries=(),
    restatements=(),
    differences=(),
)
DIFFERS = replace(AGREES, ok=False, passed=False, differences=(Difference("X", "1", "2"),) * 2)


@pytest.mark.parametrize(
    ("replay", "text"),
    [
        (AGREES, "The replay agrees with all 1,200 recorded movements."),
        (
            replace(AGREES, compared=0),
            "No action is applied for this Ex-date, and no position is adjusted.",
        ),
        (
            replace(AGREES, compared=0, payment=Payment(8, ())),
            "The 0 dues agree with those fixed in commit 8.",
        ),
        (
            replace(AGREES, compared=0, payment=Payment(8, (None,))),
            "The 1 due agrees with that fixed in commit 8.",
        ),
        (
            replace(AGREES, passed=False),
            "NOT PASSED: an action is due and is not applied. Findings for the day: 0.",
        ),
        (DIFFERS, "The replay DIFFERS from the record in 2 places."),
        (
            replace(DIFFERS, damage="commit 5 was changed."),
            "The log is DAMAGED: commit 5 was changed. "
            "The replay DIFFERS from the record in 2 places.",
        ),
    ],
)
def test_the_verdict_says_what_the_replay_decided(replay, text):
    assert verdict(replay) == text


def test_the_evidence_names_the_commits_that_were_checked():
    assert evidence(AGREES) is None
    assert evidence(replace(AGREES, checked_from=4, checked_alone=(1, 2))) == (
        "Checked the chain from commit 4 to 9. Also checked the hash of commits 1, 2, outside that range."
    )


def test_the_evidence_joins_neighbouring_commits_and_counts_those_it_has_no_room_for():
    assert "commits 1 to 3, 5, outside" in evidence(
        replace(AGREES, checked_from=7, checked_alone=(1, 2, 3, 5))
    )
    every_other = tuple(range(1, 120, 2))
    assert "97, 99 and 10 more that the replay's JSON lists" in evidence(
        replace(AGREES, checked_from=200, commit=200, checked_alone=every_other)
    )
