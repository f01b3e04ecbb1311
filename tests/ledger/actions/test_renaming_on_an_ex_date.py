"""A share is renamed on the Ex-date of another action, so the order of the two matters."""

import pytest

from tests.book import LDT, action, agl, book, held, price, refused, run, warning_codes, warns

RENAMED = "15JUN22 NEW PHY"
WHY = {"reason": "the notice was corrected"}


def renaming(id="R"):
    return action("name_change", id=id, into="NEW")


@pytest.fixture
def ledger(ledger):
    ledger.record([*book(A=100, B=-100), price(LDT)])
    return ledger


def test_a_revision_that_would_come_after_the_renaming_and_adjust_nothing_is_refused(ledger):
    run(ledger, agl())
    run(ledger, renaming())
    with refused("would find no positions on AGL", "reverse R", ledger=ledger):
        ledger.revise("111/2022", agl(special_dividend=15), **WHY)

    ledger.reverse("R", **WHY)
    ledger.revise("111/2022", agl(special_dividend=15), **WHY)
    ledger.apply("R")
    assert held(ledger, RENAMED)["A"] == 102


def test_a_revision_to_the_new_name_may_come_after_the_renaming(ledger):
    run(ledger, agl())
    run(ledger, renaming())
    ledger.revise("111/2022", agl(underlying="NEW", special_dividend=15), close=779, **WHY)
    assert held(ledger, RENAMED)["A"] == 102


def test_a_revised_renaming_may_follow_an_action_on_the_new_name_only_by_insisting(ledger):
    run(ledger, renaming())
    run(ledger, agl(underlying="NEW"))
    with refused("111/2022 would miss the positions that come from AGL", ledger=ledger):
        ledger.revise("R", renaming("R2"), **WHY)
    ledger.revise("R", renaming("R2"), insist=True, **WHY)
    assert held(ledger, RENAMED)["A"] == 100


@pytest.mark.parametrize("pair", [(renaming(), agl()), (agl(underlying="NEW"), renaming())])
def test_an_action_that_misses_the_renamed_positions_is_warned_of(ledger, pair):
    first, second = pair
    run(ledger, first)
    assert warns(run(ledger, second), "111/2022 does not adjust", f"reverse {first.id}")


@pytest.mark.parametrize("pair", [(agl(), renaming()), (renaming(), agl(underlying="NEW"))])
def test_the_right_order_adjusts_the_renamed_positions(ledger, pair):
    first, second = pair
    run(ledger, first)
    assert "action_reordered" not in warning_codes(run(ledger, second))
    assert held(ledger, RENAMED)["A"] == 101


def test_a_close_under_the_new_name_is_compared_with_the_prices_under_the_old(ledger):
    run(ledger, renaming())
    with refused("77900 is far from"):
        run(ledger, agl(underlying="NEW"), close=77900)
