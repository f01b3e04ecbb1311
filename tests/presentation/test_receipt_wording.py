from decimal import Decimal

from exdate import Cash, Membership, Price
from exdate.presentation.columns import shown_columns
from exdate.presentation.receipt_wording import (
    describe_outcome,
    money_moved_table,
    restatements_table,
)

from tests.book import EX, EXPIRY, FUTURE, LDT, agl, run, trade

FEE = Cash(cash_id="F1", date=LDT, account="A", amount=-50, type="fee")
PRICE = Price(date=LDT, contract=FUTURE, price=Decimal(780), size=Decimal(100))


def values_by_heading(table):
    return {column.heading: values for column, values in shown_columns(table.columns, table.rows)}


def test_a_cancellation_lists_what_the_entry_had_moved(ledger):
    ledger.record([trade(10, id="T1")])
    (table,) = describe_outcome(ledger.cancel("T1", reason="busted"))
    assert table.title == "Cancelled trade T1, which had moved:"
    assert values_by_heading(table)["Quantity"] == [10, -10]


def test_a_cancellation_that_moves_no_position_is_still_told(ledger):
    ledger.record([trade(10), FEE])
    assert describe_outcome(ledger.cancel("F1", reason="waived")) == ["Cancelled cash F1."]


def test_an_expiry_says_when_nothing_was_open(ledger):
    heading, _ = describe_outcome(ledger.expire(EXPIRY))
    assert heading == "Expired up to 2022-06-15: nothing was open."


def test_a_configuration_in_detail_has_only_the_settings_that_change(ledger):
    receipt = ledger.configure({"strict": True})
    (every_setting,) = describe_outcome(receipt)
    (changed,) = describe_outcome(receipt, detailed=True)
    assert {"currency", "strict"} < {setting.label for setting in every_setting.values}
    assert [(setting.label, setting.value) for setting in changed.values] == [("Strict", True)]


def test_a_close_gives_the_net_of_all_accounts(ledger):
    ledger.record([trade(10), PRICE, FEE])
    (net,) = describe_outcome(ledger.close_day(LDT))
    assert net.title == "2022-03-15 is closed. The net of all 2 accounts:"
    assert [figure.value for figure in net.values if figure.label == "Payable"] == [-50]


def test_a_close_in_detail_lists_the_findings_that_it_overrides(ledger):
    ledger.record([trade(10)])
    receipt = ledger.close_day(LDT, insist=True, reason="the price follows")
    *_, overridden = describe_outcome(receipt, detailed=True)
    assert "missing_price" in values_by_heading(overridden)["Finding"]


def test_restatements_have_no_columns_for_prices_that_did_not_change(ledger):
    ledger.record([trade(100)])
    run(ledger, agl())
    shown = values_by_heading(restatements_table(ledger.record([trade(100)]).restated))
    assert (shown["Old qty"], shown["New qty"]) == ([101, -101], [202, -202])
    assert "Old price" not in shown


def test_money_moved_names_its_cause_and_party_unless_all_is_variation(ledger):
    ledger.record([trade(10), PRICE, Membership(account="A", member="M", clearing_member="C")])
    ledger.close_day(LDT)
    of_a_trade = money_moved_table(ledger.record([trade(1)], reason="late").money_moved)
    of_a_fee = money_moved_table(ledger.record([FEE], reason="late").money_moved)
    assert list(values_by_heading(of_a_trade)) == [
        "Date",
        "Account",
        "Contract",
        "Amount",
        "Commit",
    ]
    shown = values_by_heading(of_a_fee)
    assert (shown["Cause"], shown["Member"], shown["Amount"]) == (["cash"], ["M"], [-50])


def test_a_bare_receipt_has_nothing_to_tell(ledger):
    assert describe_outcome(ledger.declare_closure(EX)) == []
