from decimal import Decimal
from types import SimpleNamespace

from exdate.cli.terminal import lines_of
from exdate.presentation import columns as col
from exdate.presentation.description import LabelledValue, RowTable, ValueList


def test_blocks_are_set_apart_and_empty_ones_leave_no_gap():
    values = ValueList([LabelledValue("Close", Decimal(779), "money"), LabelledValue("FX", 2)])
    blocks = ["", "First", RowTable([], [col.ACCOUNT], "No rows"), ValueList([]), values]
    assert list(lines_of(blocks)) == ["First", "", "  Close  779.00", "  FX     2"]


def test_figures_are_aligned_to_the_right_under_short_headings():
    rows = [SimpleNamespace(account="A", movement=5), SimpleNamespace(account="B", movement=-10)]
    assert list(lines_of([RowTable(rows, [col.ACCOUNT, col.MOVEMENT])])) == [
        "Account  Move",
        "A           5",
        "B         -10",
    ]


def test_a_wide_table_moves_its_prose_below_and_then_makes_sub_headings():
    account = "A" * 60
    contract = "C" * 60
    row = SimpleNamespace(account=account, contract=contract, reason="booked twice")
    table = RowTable([row, row], [col.ACCOUNT, col.CONTRACT, col.REASON], group_by=[col.ACCOUNT])
    assert list(lines_of([table])) == [
        "  Contract",
        f"Account {account}",
        *[f"  {contract}", "      booked twice"] * 2,
    ]
