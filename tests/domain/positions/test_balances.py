from exdate import Balance
from exdate.domain.positions.limits import double_counts, starts_of

from tests.book import EX, FUTURE, LDT, MONDAY, call, trade


def balance(on, contract=FUTURE):
    return Balance(date=on, account="A", contract=contract, quantity=1).legs()


def objections(balances, legs):
    return [str(double.refusal) for double in double_counts(starts_of(balances), legs)]


def test_a_trade_up_to_a_balances_date_would_count_twice_in_that_account_and_underlying():
    trades = [trade(1, call(7), on, id=str(on)) for on in (MONDAY, LDT, EX)]
    trades.append(trade(1, "15JUN22 BHG PHY", MONDAY))
    found = objections(balance(LDT), [leg for entry in trades for leg in entry.legs()])
    assert [text.split(", ")[1] for text in found] == [f"so trade {MONDAY}", f"so trade {LDT}"]


def test_an_accounts_balances_in_one_underlying_share_a_date():
    same_date = balance(LDT) + balance(LDT, call(7))
    assert objections(same_date, same_date) == []

    two_dates = balance(LDT) + balance(EX, call(7))
    [objection] = objections(two_dates, two_dates)
    assert "only one starting date" in objection
