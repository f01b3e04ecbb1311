"""Announcing a table with one action on each row."""

from datetime import date, datetime
from decimal import Decimal

import pytest
from exdate import read_action, read_actions

from tests.adapters.tables.workbooks import workbook
from tests.book import action, ratio, refused, warning_codes, warns

HEADER = "id,kind,underlying,ex_date,resultant,source,special_dividend,currency"
SPLIT = "S1,subdivision,AAA,2022-03-16,5,2,,"
DIVIDEND = "D1,special_dividend,BBB,2022-03-23,,,7.49885,"
EXPECTED = [
    ratio(5, 2, id="S1", underlying="AAA"),
    action("special_dividend", "D1", date(2022, 3, 23), "BBB", special_dividend="7.49885"),
]


@pytest.fixture
def table(folder):
    def table(*lines):
        path = folder / "actions.csv"
        path.write_text("\n".join(lines) + "\n")
        return path

    return table


def test_a_table_is_one_commit_and_the_document_of_each_action(ledger, table):
    path = table(HEADER, SPLIT, DIVIDEND)
    receipt = ledger.announce(read_actions(path))
    assert (receipt.commit, receipt.id, receipt.warnings) == (1, "S1", ())
    assert [(row.id, row.needs) for row in receipt.actions] == [("S1", ()), ("D1", ("close",))]
    assert [record.action for record in ledger.actions()] == EXPECTED
    assert {ledger.document(id).content for id in ("S1", "D1")} == {path.read_bytes()}
    assert ledger.announce(read_actions(path)).commit is None


def test_a_workbook_and_a_table_as_people_save_it_give_the_same_actions(folder, table):
    rows = [
        HEADER.split(","),
        ["S1", "subdivision", "AAA", date(2022, 3, 16), 5, 2],
        ["D1", "special_dividend", "BBB", datetime(2022, 3, 23), None, None, 7.49885],
    ]
    (folder / "actions.xlsx").write_bytes(workbook(rows))
    assert read_actions("actions.xlsx") == EXPECTED
    typed = table(
        "Actions for March",
        "Id;Kind;Underlying;Ex-date;Resultant;Source;Special dividend",
        "S1;Subdivision;aaa;16/03/2022;5;2",
        "",
        "D1;Special dividend;BBB;23/03/2022;;;7,49885",
    )
    assert read_actions(typed) == EXPECTED


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ([HEADER + ",notes", SPLIT], ["line 1", "unknown column", "notes"]),
        ([HEADER + ",source", SPLIT], ["line 1", "two columns are headed source"]),
        ([HEADER.replace("id,", ""), SPLIT[3:]], ["line 1", "needs a column for id"]),
        ([HEADER], ["no action below it"]),
        ([HEADER, SPLIT + ",7"], ["line 2", "column 9", "no heading"]),
        ([HEADER, SPLIT, SPLIT], ["line 3", "on line 2 too"]),
        ([HEADER, SPLIT.replace("5,2,", "5,2,3")], ["line 2", "special_dividend"]),
        (
            [HEADER, SPLIT.replace("5,2", "5,"), DIVIDEND.replace("7.49885", "x")],
            ["line 2", "source", "line 3", 'special_dividend "x"'],
        ),
        (
            [HEADER, SPLIT.replace("2022-03-16", "03/04/2022")],
            ["line 2", "ex_date", "--date-order"],
        ),
        ([HEADER, SPLIT.replace("2022-03-16", "2022-03-15T23:00Z")], ["line 2", "time zone"]),
        ([HEADER, DIVIDEND.replace("7.49885", '"1,250"')], ["line 2", "--decimal-mark"]),
        ([HEADER, DIVIDEND.replace("7.49885,", "R7.50,USD")], ["line 2", "names a currency"]),
        (["Amounts in cents", HEADER, DIVIDEND], ["line 1", "above the header"]),
        ([HEADER, DIVIDEND, "All amounts are in cents"], ["line 3"]),
    ],
)
def test_a_doubtful_table_is_refused_by_line_and_column(table, lines, words):
    with refused("actions.csv", *words):
        read_actions(table(*lines))


def test_a_table_that_needs_a_date_order_is_still_kept_as_the_document(ledger, table):
    path = table(HEADER, SPLIT.replace("2022-03-16", "03/04/2023"))
    assert ledger.announce(read_actions(path, date_order="dmy")).warnings == ()
    assert (ledger.actions()[0].ex_date, ledger.document("S1").name) == (
        date(2023, 4, 3),
        path.name,
    )


def test_one_changed_row_refuses_the_whole_table_until_it_is_amended(ledger, table):
    ledger.announce(read_actions(table(HEADER, SPLIT)))
    changed = read_actions(table(HEADER, DIVIDEND, SPLIT.replace("5,2", "7,2")))
    with refused("actions.csv line 3", "resultant was 5, now 7", ledger=ledger):
        ledger.announce(changed)
    assert [row.change for row in ledger.announce(changed, amend=True).actions] == [
        "announced",
        "amended",
    ]


def test_a_table_that_is_sent_again_does_not_bring_a_withdrawn_action_back(ledger, table):
    actions = read_actions(table(HEADER, SPLIT, DIVIDEND))
    ledger.announce(actions)
    ledger.withdraw("D1", reason="called off")
    again = ledger.announce(actions)
    assert (again.commit, warning_codes(again)) == (None, ["stays_cancelled"])
    assert ledger.announce(actions, amend=True).actions[1].change == "announced"


def test_two_rows_that_may_be_one_event_draw_a_warning(ledger, table):
    actions = read_actions(table(HEADER, SPLIT, SPLIT.replace("S1", "S2").replace("16", "17")))
    assert warns(ledger.announce(actions), "S2: S1 has the same underlying and terms")


def test_a_table_can_be_proposed_approved_and_retried(ledger, table):
    actions = read_actions(table(HEADER, SPLIT, DIVIDEND))
    first, retry = (ledger.announce(actions, propose=True, request_id="r") for _ in range(2))
    assert retry.actions == first.actions
    assert [line.id for line in ledger.proposal(first.proposal)] == ["S1", "D1"]
    ledger.approve(first.proposal, actor="second")
    assert ledger.document("D1").name == "actions.csv"


def test_revise_takes_its_own_row_and_read_action_refuses_to_choose(ledger, table):
    ledger.announce(read_actions(table(HEADER, SPLIT, DIVIDEND)))
    path = table(HEADER, SPLIT, DIVIDEND.replace("7.49885", "8.5"))
    assert ledger.revise("D1", path).action.special_dividend == Decimal("8.5")
    with refused("read_actions"):
        read_action(path)


def test_the_command_gives_a_row_of_csv_for_each_action(exdate, table):
    result = exdate("announce", table(HEADER, SPLIT, DIVIDEND), "--format", "csv")
    assert result.out == "id,commit,needs\nS1,1,\nD1,1,close\n"
