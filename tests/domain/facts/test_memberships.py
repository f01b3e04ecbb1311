"""A membership lasts from its start until the account's next one starts."""

from datetime import date

from exdate.domain.facts.memberships import Membership, Memberships

FIRST = Membership(account="A", member="M1", clearing_member="C1")
SECOND = Membership(account="A", member="M2", clearing_member="C1", start="2022-03-16")
OTHER = Membership(account="B", member="M2", clearing_member="C2", start="2022-03-10")
MEMBERSHIPS = Memberships([FIRST, OTHER, SECOND])


def test_a_membership_with_no_start_holds_since_always():
    assert MEMBERSHIPS.on("A", date(1990, 1, 1)) == FIRST


def test_the_next_membership_takes_over_on_its_first_day():
    assert MEMBERSHIPS.on("A", date(2022, 3, 15)) == FIRST
    assert MEMBERSHIPS.on("A", date(2022, 3, 16)) == SECOND


def test_an_account_has_no_membership_before_its_first_starts():
    assert MEMBERSHIPS.on("B", date(2022, 3, 9)) is None


def test_a_membership_ends_on_the_day_before_the_next():
    assert MEMBERSHIPS.last_day(FIRST) == date(2022, 3, 15)


def test_the_latest_membership_has_no_last_day():
    assert MEMBERSHIPS.last_day(SECOND) is None


def test_a_former_membership_counts_as_one_that_the_account_ever_had():
    assert MEMBERSHIPS.ever(lambda membership: membership.member == "M1") == {"A"}
