"""A workbook has real numbers and dates, keeps text as text, and loses nothing in silence."""

from datetime import UTC, date, datetime, timedelta, timezone
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest
from exdate.adapters.files import workbook_writer
from exdate.adapters.files.workbook_writer import new_workbook
from exdate.presentation.columns import Column
from python_calamine import CalamineWorkbook

VALUE = Column("value", "value")


def write(values, **options):
    """Write values as one column of book.xlsx, and return the warnings."""
    with new_workbook(Path("book.xlsx"), **options) as workbook:
        workbook.add_table("rows", [VALUE], ([value] for value in values))
    return workbook.warnings


def cells():
    return list(openpyxl.load_workbook("book.xlsx")["rows"]["A"][1:])


def sheets():
    """Return each sheet's rows below the heading. Unlike openpyxl, calamine decodes _x0001_."""
    book = CalamineWorkbook.from_path("book.xlsx")
    return {name: book.get_sheet_by_name(name).to_python()[1:] for name in book.sheet_names}


def test_text_stays_text_whatever_it_looks_like(folder):
    texts = [
        *("007", "=1+1", "{=A1}", "1E5", "2022-03-16", "TRUE", "#N/A", "'quoted", " padded "),
        *("https://example.com/", "mailto:a@example.com", "<r><t>x</t></r>", "a&b", "Ö😀"),
        *("bell\x07", "two\r\nlines", "_x0041_", "_x0041_x0042_"),
    ]
    assert write(texts) == []
    assert sheets() == {"rows": [[text] for text in texts]}
    assert {(cell.data_type, cell.hyperlink) for cell in cells()} == {("s", None)}


def test_numbers_dates_times_and_flags_are_real_ones(folder):
    in_johannesburg = datetime(2022, 3, 16, 10, 30, tzinfo=timezone(timedelta(hours=2)))
    figures = [-(10**15) + 1, Decimal("9.99999999999999"), Decimal("1E+20"), Fraction(1, 8), 0]
    assert write([*figures, date(1900, 3, 1), in_johannesburg, True]) == []
    assert [(cell.value, cell.number_format) for cell in cells()] == [
        (-999_999_999_999_999, "0"),
        (9.99999999999999, "0.00000000000000"),
        (1e20, "0"),
        (0.125, "0.000"),
        (0, "0"),
        (datetime(1900, 3, 1), "yyyy-mm-dd"),
        (datetime(2022, 3, 16, 8, 30), 'yyyy-mm-dd hh:mm:ss "UTC"'),
        (True, "General"),
    ]


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (10**15 + 1, "1000000000000001"),
        (Decimal("-0.1234567890123456"), "-0.1234567890123456"),
        (Fraction(400, 3), "400/3"),
        (date(1900, 2, 28), "1900-02-28"),
        (datetime(1899, 1, 1, tzinfo=UTC), "1899-01-01T00:00:00+00:00"),
    ],
)
def test_a_value_that_a_spreadsheet_would_change_is_text_with_a_warning(folder, value, text):
    (warning,) = write([value, 1])
    assert [cell.value for cell in cells()] == [text, 1]
    assert warning.code == "workbook_limit"
    assert '"value" has 1 value' in warning


def test_the_reports_workbook_has_a_number_even_for_a_third(folder):
    write([Fraction(1, 3)], rounds_figures=True)
    assert cells()[0].value == pytest.approx(1 / 3)


@pytest.mark.parametrize("text", ["ab" * 16_384, "😀" * 16_384], ids=["letters", "wide"])
def test_text_that_is_too_long_for_a_cell_is_whole_on_another_sheet(folder, text):
    longest = "x" * 32_767
    (warning,) = write([longest, text])
    book = sheets()
    assert book["rows"][0] == [longest]
    assert book["rows"][1][0].endswith('[whole on the sheet "Long texts"]')
    assert {(sheet, cell) for sheet, cell, _, _ in book["Long texts"]} == {("rows", "A3")}
    assert "".join(part for _, _, _, part in book["Long texts"]) == text
    assert "Long texts" in warning


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (0, {"rows": []}),
        (2, {"rows": [[0], [1]]}),
        (4, {"rows": [[0], [1]], "rows 2": [[2], [3]]}),
        (5, {"rows": [[0], [1]], "rows 2": [[2], [3]], "rows 3": [[4]]}),
    ],
)
def test_rows_beyond_a_sheets_last_go_on_to_the_next(folder, monkeypatch, rows, expected):
    monkeypatch.setattr(workbook_writer, "ROWS_IN_A_SHEET", 2)
    warnings = write(range(rows))
    assert sheets() == expected
    assert len(warnings) == (len(expected) > 1)
