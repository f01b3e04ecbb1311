from decimal import Decimal

import pytest
from exdate import Cash, Membership
from exdate.domain.valuation.dues import Earnings, MoneyMoved, Party, by_party, dues

from tests.book import EX, FUTURE, LDT
from tests.domain.valuation.days import marks, movement, position_day

MEMBERSHIPS = {"A": Membership(account="A", member="NEW", clearing_member="C")}


def cash(amount):
    return Cash(cash_id="C1", date=EX, account="A", amount=Decimal(amount), type="fee")


def correction(amount, member=None):
    party = Party(member, "C") if member else None
    amount = Decimal(amount)
    return MoneyMoved(LDT, "A", FUTURE, Decimal(0), amount, amount, commit=5, party=party)


def test_a_due_is_variation_plus_cash_plus_correction():
    earnings = Earnings([position_day(100, marks(779, "753.80", dividend="17.697286"))])
    [due] = dues(earnings, [cash("-50")], [correction("7")], MEMBERSHIPS, {}).accounts
    assert due.variation == -252_000
    assert due.cash == Decimal("176922.86")
    assert due.correction == 7
    assert due.due == Decimal("-75070.14")


def test_a_missing_figure_counts_as_nothing_due():
    [due] = dues(Earnings([position_day(3, marks(100, None))]), [], [], {}, {}).accounts
    assert due.due == 0


def test_parts_of_a_cent_are_carried_from_close_to_close():
    carried = {}
    payables = []
    for _ in range(3):
        day = dues(Earnings(), [cash("0.004")], [], {}, carried)
        payables.append(day.accounts[0].payable)
        carried = dict(day.carried)
    assert payables == [0, Decimal("0.01"), 0]
    assert carried == {"A": Decimal("0.002")}


@pytest.mark.parametrize(("amount", "payable"), [("0.025", "0.03"), ("-0.025", "-0.03")])
def test_half_a_cent_rounds_away_from_zero(amount, payable):
    [due] = dues(Earnings(), [cash(amount)], [], {}, {}).accounts
    assert due.payable == Decimal(payable)


def test_an_idle_account_keeps_its_carry():
    day = dues(Earnings(), [], [], {}, {"A": Decimal("0.004")})
    assert day.accounts == ()
    assert day.carried == (("A", Decimal("0.004")),)


def test_a_former_party_is_paid_its_correction_in_cents_and_the_present_one_takes_the_rest():
    day = dues(Earnings(), [cash("1.006")], [correction("2.006", "OLD")], MEMBERSHIPS, {})
    payables = {due.member: due.payable for due in by_party(day.accounts, day.former)}
    # The account's 3.012 rounds to 3.01, and the former member's 2.006 to 2.01.
    assert payables == {"NEW": Decimal("1.00"), "OLD": Decimal("2.01")}


def test_a_correction_that_names_no_party_goes_to_the_present_one():
    day = dues(Earnings(), [], [correction("2")], MEMBERSHIPS, {})
    [due] = by_party(day.accounts, day.former)
    assert due.member == "NEW"
    assert due.correction == 2


def test_a_whole_market_is_added_up_from_its_movements_and_closing_positions():
    day_marks = marks(100, 110, dividend="0.5")
    earnings = Earnings()
    earnings.add_moved([([movement(2, 104)], day_marks)])
    earnings.add_held([("A", FUTURE, 5), ("B", "15JUN22 BHG PHY", 9)], {FUTURE: day_marks})
    assert earnings.variation == {"A": 4200}  # (5 * 110 - 3 * 100 - 2 * 104) * 100
    assert earnings.distributed == {"A": 150}  # On the 3 that were held at the open.
