from dataclasses import replace

from exdate.presentation import columns as col
from exdate.presentation.listings import ROWS_IN_A_TABLE, Listing
from exdate.results import Holding, Rows, Stream

from tests.book import EX, FUTURE

POSITIONS = Listing(title="Positions", question="Who holds what?", columns=(col.ACCOUNT,))
HOLDING = Holding("A", FUTURE, 5)


def blocks(listing, rows, **given):
    return list(listing.describe(rows, given).blocks)


def test_the_heading_gives_both_clocks():
    heading, table = blocks(POSITIONS, Rows([HOLDING], EX, 7))
    assert heading == "Positions as of 2022-03-16, known at commit 7"
    assert (table.rows, table.columns) == ([HOLDING], (col.ACCOUNT,))


def test_an_empty_answer_says_so():
    assert blocks(POSITIONS, Rows([], None, 7))[0] == (
        "Positions on all dates, known at commit 7: none."
    )
    assert blocks(POSITIONS, Stream(list, None, 7)) == ["Positions, known at commit 7: none."]


def test_the_subject_columns_and_footer_can_follow_from_what_was_asked():
    listing = replace(
        POSITIONS,
        subject=lambda given: f"of {given['account']}",
        terminal_columns=lambda rows, given: [col.CONTRACT] if given["account"] else [],
        footer=lambda rows, given: [f"{len(rows)} in all."],
    )
    heading, table, footer = blocks(listing, Rows([HOLDING], EX, 7), account="A")
    assert heading.startswith("Positions of A as of")
    assert (table.columns, footer) == ([col.CONTRACT], "1 in all.")


def test_a_streamed_answer_becomes_several_tables_and_loses_no_row():
    stream = Stream(lambda: [Rows([HOLDING] * (ROWS_IN_A_TABLE + 1))], None, 7)
    _, *tables = blocks(POSITIONS, stream)
    assert [len(table.rows) for table in tables] == [ROWS_IN_A_TABLE, 1]
