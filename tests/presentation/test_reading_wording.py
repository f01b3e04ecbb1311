from exdate.presentation import reading_wording
from exdate.results import ColumnUse, Reading, Skipped

READING = Reading(
    source="my trades.csv",
    kind="trades",
    read=15,
    used=3,
    repeated=1,
    skipped=11,
    columns=(ColumnUse("price", "price"), ColumnUse("Qty", "quantity"), ColumnUse("Desk", None)),
    skips=tuple(Skipped(f"my trades.csv line {line}", "a total") for line in range(5, 16)),
)


def test_the_summary_accounts_for_every_row():
    assert reading_wording.reading_summary(READING) == (
        "my trades.csv, as trades: 15 read = 3 used + 1 repeated + 11 skipped"
    )


def test_every_column_is_either_used_or_ignored():
    assert reading_wording.used_columns(READING) == ["price", "Qty as quantity"]
    assert reading_wording.ignored_columns(READING) == ["Desk"]


def test_a_long_list_of_skipped_rows_says_that_it_is_cut():
    skipped = reading_wording.skipped_rows(READING)
    assert skipped[0] == "line 5 (a total)"
    assert skipped[9:] == ["line 14 (a total)", "and more"]
