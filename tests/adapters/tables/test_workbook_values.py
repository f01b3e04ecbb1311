"""Our readers of workbooks give the values that an independent library, calamine, gives."""

import io
import struct
from datetime import date, datetime, time, timedelta

import pytest
import xlsxwriter
import xlwt
from exdate.adapters.files import workbooks
from exdate.adapters.files.source import MB, Source
from python_calamine import CalamineWorkbook

from tests.adapters.tables.raw_workbooks import xlsb, xlsb_record, xlsb_row
from tests.book import FUTURE, held, refused

# Over 8,224 bytes of text, so that an .xls file continues its strings in further records.
TEXTS = ["T1", "a & <b>", " é ", "日本語" * 2000, "x" * 9000, "two\nlines"]
NUMBERS = [1, -5, 771.25, 0.1, 1 / 3, 123456789012345, -0.07, 1e-9, True, False]
FORMATTED = [
    (date(2022, 3, 14), "yyyy-mm-dd"),
    (date(2022, 3, 14), "[$-F800]dddd\\,\\ mmmm\\ dd"),
    (datetime(2022, 3, 14, 17, 5, 59), "m/d/yy h:mm"),
    (time(17, 5), "h:mm AM/PM"),
    (1.5, "[h]:mm"),
    (44634, '0 "days"'),
    (44634, "[Red]#,##0.00_);\\(0\\d\\)"),
    (44634, "0.00E+00"),
]


def as_xlsx(in_1904, **options):
    with xlsxwriter.Workbook(file := io.BytesIO(), {"date_1904": in_1904, **options}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(1, 1, TEXTS)
        sheet.write_row(3, 0, NUMBERS)
        for column, (value, code) in enumerate(FORMATTED):
            sheet.write(4, column, value, book.add_format({"num_format": code}))
    return file.getvalue()


def as_xls(in_1904):
    book = xlwt.Workbook()
    book.dates_1904 = in_1904
    sheet = book.add_sheet("S")
    for column, text in enumerate(TEXTS, 1):
        sheet.write(1, column, text)
    for column, number in enumerate(NUMBERS):
        sheet.write(3, column, number)
    for column, (value, code) in enumerate(FORMATTED):
        sheet.write(4, column, value, xlwt.easyxf(num_format_str=code))
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.mark.parametrize("in_1904", [False, True])
@pytest.mark.parametrize(
    "write", [as_xlsx, lambda in_1904: as_xlsx(in_1904, constant_memory=True), as_xls]
)
def test_values_are_those_that_another_reader_gives(write, in_1904):
    content = write(in_1904)
    theirs = CalamineWorkbook.from_filelike(io.BytesIO(content)).get_sheet_by_index(0)
    expected = dict(enumerate(theirs.to_python(skip_empty_area=False), 1))
    (grid,) = workbooks.grids(Source(content, MB))
    assert grid.rows == {number: expected[number] for number in (2, 4, 5)}
    assert grid.rows[5][0] == date(2022, 3, 14)
    assert grid.rows[5][4] == timedelta(hours=36)


def binary_balances(quantity):
    header = xlsb_row(1, dict(enumerate(["date", "account", "contract", "quantity"])))
    shared_contract = xlsb_record(7, struct.pack("<III", 2, 0, 0))
    row = xlsb_row(2, {0: 44634.0, 1: "A", 3: quantity}) + shared_contract
    return xlsb(header + row, strings=[FUTURE])


def test_an_xlsb_workbook_is_read_with_a_warning_that_its_marks_are_unknown(ledger):
    receipt = ledger.import_files(binary_balances(5.0))
    assert held(ledger) == {"A": 5}
    assert {warning.code for warning in receipt.warnings} >= {"row_marked"}


def test_an_error_in_an_xlsb_workbook_is_refused_by_name(ledger):
    with refused("D2", "#REF!", ledger=ledger):
        ledger.import_files(binary_balances(b"\x17"))
