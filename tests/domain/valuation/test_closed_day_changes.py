from decimal import Decimal

from exdate.domain.valuation.closed_day_changes import ClosedDayCorrection
from exdate.domain.valuation.dues import Party

from tests.book import FUTURE, LDT

KEY = ("A", FUTURE, "variation")
OLD_PARTY, NEW_PARTY = Party("OLD", "C"), Party("NEW", "C")
MISSING = None


class ClosedDay:
    """One figure of a closed day, taken through later commits and closes."""

    def __init__(self, figure):
        self.figures = self._figures(figure)
        self.history = []
        self.commit = self.last_close_commit = 1

    @staticmethod
    def _figures(figure):
        return {KEY: MISSING if figure is MISSING else Decimal(figure)}

    def next_commit(self):
        self.commit += 1
        return ClosedDayCorrection(
            LDT, self.commit, self.last_close_commit, lambda: {KEY: self.history}
        )

    def change_to(self, figure):
        """Return the amounts that the change moves."""
        after = self._figures(figure)
        changes = list(self.next_commit().changes(self.figures, after, lambda _: OLD_PARTY))
        self.history += changes
        self.figures = after
        return [change.amount for change in changes]

    def close_next_day(self):
        self.commit += 1
        self.last_close_commit = self.commit

    def change_party(self):
        changes = self.next_commit().to_other_parties(self.figures, {"A": (OLD_PARTY, NEW_PARTY)})
        return {change.party: change.amount for change in changes}


def test_a_changed_figure_moves_the_difference():
    assert ClosedDay(500).change_to(420) == [-80]


def test_an_unchanged_figure_moves_nothing():
    assert ClosedDay(500).change_to(500) == []


def test_a_figure_that_was_missing_at_the_close_arrives_in_full():
    assert ClosedDay(MISSING).change_to(500) == [500]


def test_a_paid_figure_that_goes_missing_moves_nothing_until_it_is_known_again():
    day = ClosedDay(500)
    assert day.change_to(MISSING) == [0]
    assert day.change_to(650) == [150]


def test_an_unpaid_correction_is_withdrawn_when_its_figure_goes_missing():
    day = ClosedDay(500)
    assert day.change_to(700) == [200]
    assert day.change_to(MISSING) == [-200]
    assert day.change_to(650) == [150]


def test_a_paid_correction_is_kept_when_its_figure_goes_missing():
    day = ClosedDay(500)
    day.change_to(700)
    day.close_next_day()
    assert day.change_to(MISSING) == [0]
    assert day.change_to(650) == [-50]


def test_a_new_party_takes_over_all_that_was_due():
    assert ClosedDay(500).change_party() == {OLD_PARTY: -500, NEW_PARTY: 500}


def test_a_new_party_takes_over_what_was_paid_for_a_figure_that_is_now_missing():
    day = ClosedDay(500)
    day.change_to(MISSING)
    assert day.change_party() == {OLD_PARTY: -500, NEW_PARTY: 500}
