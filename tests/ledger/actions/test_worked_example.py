"""A strict ledger refuses a notice whose worked example is far from its terms."""

import pytest
from exdate import Action, read_action

from tests.adapters.notices.test_notices import SPLIT, notice
from tests.book import refused

# At the example's close the terms give 1.009991, so the example may show 1.0089919 to 1.0109901.
FAR = {
    "just above": notice().replace("= 1.009991", "= 1.010991"),
    "just below": notice().replace("= 1.009991", "= 1.008991"),
    "a larger dividend": notice().replace("1 234.5 cents", "11 234.5 cents"),
    "a dividend over the close": notice().replace("1 234.5 cents", "R1 334.5"),
    "no printed factor": notice(example="Example: Adjusted price = 1 247.50 - 22.345 = 1 225.16")
    + "Spot price = 1 250.00 - 2.50 = 1 247.50",
    "a ratio": notice(SPLIT, "SUB-DIVISION", "Position on LDT: +100. Position on Ex Date: +200"),
}
NEAR = {
    "just above": notice().replace("= 1.009991", "= 1.010990"),
    "just below": notice().replace("= 1.009991", "= 1.008992"),
    "a slip of a cent": notice().replace("= 1 235.16", "= 1 235.15"),
}


@pytest.fixture
def saved(folder):
    def save(text):
        (folder / "notice.txt").write_text(text)
        return read_action("notice.txt")

    return save


@pytest.fixture
def strict(ledger):
    ledger.configure({"strict": True})
    return ledger


def codes(receipt):
    return {warning.code for warning in receipt.warnings}


@pytest.mark.parametrize("case", FAR)
def test_a_far_example_is_refused_and_its_terms_can_be_given_alone(strict, saved, case):
    action = saved(FAR[case])
    with refused("worked example", "TOML", ledger=strict) as caught:
        strict.announce(action)
    assert caught.value.code == "unclear_notice"
    assert strict.announce(Action.from_terms(action.to_terms())).changed


@pytest.mark.parametrize("case", FAR)
def test_a_lenient_ledger_only_warns_of_a_far_example(ledger, saved, case):
    assert "doubtful_notice" in codes(ledger.announce(saved(FAR[case])))


@pytest.mark.parametrize("case", NEAR)
def test_a_near_example_stays_a_warning(strict, saved, case):
    assert "doubtful_notice" in codes(strict.announce(saved(NEAR[case])))


def test_an_example_that_rounds_to_whole_contracts_is_not_far(strict, saved):
    terms = SPLIT.replace("1 share", "2 shares")
    example = "Position on LDT: +1. Position on Ex Date: +2"
    assert not codes(strict.announce(saved(notice(terms, "SUB-DIVISION", example))))


def test_a_far_example_can_neither_amend_nor_revise(strict, saved):
    strict.announce(saved(notice()))
    action = saved(FAR["a larger dividend"])
    with refused("worked example", ledger=strict):
        strict.announce(action, amend=True)
    with refused("worked example", ledger=strict):
        strict.revise("42/2025", "notice.txt")


def test_a_notice_that_was_taken_before_the_ledger_was_strict_can_be_sent_again(ledger, saved):
    action = saved(FAR["just above"])
    ledger.announce(action)
    ledger.configure({"strict": True})
    assert not ledger.announce(action).changed


def test_a_strict_ledger_takes_each_real_notice(strict, notices):
    warnings = [
        warning
        for path in notices.glob("*.txt")
        for warning in strict.announce(read_action(path)).warnings
    ]
    (slip,) = [warning for warning in warnings if warning.code == "doubtful_notice"]
    assert "481.84" in slip
