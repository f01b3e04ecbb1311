"""Workbooks that Excel would write in another way are still read as their authors see them."""

import io
import struct
import zipfile
from datetime import date, time

import pytest
import xlsxwriter
import xlwt
from exdate.adapters.files import workbooks
from exdate.adapters.files.markup import Unreadable
from exdate.adapters.files.source import MB, Source

from tests.adapters.tables.raw_workbooks import (
    ods,
    ods_row,
    xlsb,
    xlsb_record,
    xlsb_row,
    xlsx,
    xlsx_row,
    zipped,
)
from tests.book import refused

SEVEN = "<c><v>7</v></c>"
NO_ENTRY = 0xFFFFFFFF


def grid_of(content):
    (grid,) = workbooks.grids(Source(content, MB))
    return grid


def members_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("<c><f>A9</f><is><t>x</t></is></c>", "x"),
        ('<c t="e"><is><t>#N/A</t></is></c>', Unreadable(1, 1, "the error #N/A")),
        ('<c t="n"><is><t/></is><v>5</v></c>', 5),
        ('<c t="str">\n  <v>a</v>\n</c>', "a"),
        ('<c t="str"><f>A9</f><v> </v></c>', " "),
        ('<c t="b"><v>FALSE</v></c>', False),
        ('<c t="str"><f>A9</f><v>a_x000D_b</v></c>', "a\rb"),
        ("_x20AC_ _xD83D__xDE00_ _xD83D_ _x005F_x0041_", "€ \U0001f600 \ufffd _x0041_"),
        ("a\x0bb&#x1F;c&#2;d&#10;e&#38;", "a\x0bb\x1fc\x02d\ne&"),
    ],
)
def test_an_xlsx_cell_gives_its_own_value_and_leaves_the_next_cell_alone(cell, value):
    assert grid_of(xlsx(xlsx_row([cell, SEVEN]))).rows == {1: [value, 7]}


@pytest.mark.parametrize(
    "rewrite",
    [
        lambda xml: b'\r\n<?xml version="1.0"?>' + xml,
        lambda xml: b'<?xml version="1.0" encoding="utf8"?>' + xml,
        lambda xml: xml + b"\0\0",
        lambda xml: xml.decode().encode("utf-16"),
    ],
)
def test_a_slip_around_the_xml_of_a_sheet_is_no_obstacle(rewrite):
    members = members_of(xlsx(xlsx_row(["é", SEVEN])))
    members["xl/worksheets/sheet1.xml"] = rewrite(members["xl/worksheets/sheet1.xml"])
    assert grid_of(zipped(members)).rows == {1: ["é", 7]}


def test_a_reference_to_a_control_character_may_span_two_blocks():
    start = '<worksheet><sheetData><row><c t="inlineStr"><is><t>a&#'
    content = xlsx(" " * (MB - len(start)) + xlsx_row(["a&#x1F;b"]))
    assert grid_of(content).rows == {1: ["a\x1fb"]}


@pytest.mark.slow
def test_millions_of_control_characters_are_refused():
    with refused("sheet1.xml", "tags"):
        grid_of(xlsx(xlsx_row(["\x01" * 2_000_000])))


def test_a_rows_height_may_have_a_decimal_comma():
    grid = grid_of(xlsx(f'<row ht="12,75">{SEVEN}</row><row ht="0,75">{SEVEN}</row>'))
    assert grid.markup.hidden == {2}


def test_an_xlsx_workbook_with_a_part_named_content_is_not_taken_for_an_ods():
    extra = {"[Content_Types].xml": "<Types/>", "Content.xml": "<a/>"}
    assert grid_of(zipped(members_of(xlsx(xlsx_row([SEVEN]))) | extra)).rows == {1: [7]}


@pytest.mark.parametrize("number_format", [27, 31, 36, 50, 58, "(aaa) yyyy"])
def test_east_asian_date_formats_give_dates(number_format):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        book.add_worksheet().write(0, 0, 44634, book.add_format({"num_format": number_format}))
    assert grid_of(file.getvalue()).rows == {1: [date(2022, 3, 14)]}


@pytest.mark.parametrize(
    ("attributes", "xml", "value"),
    [
        ('"string"', "<text:p>1<office:annotation><text:p>9</text:p></office:annotation>0</text:p>", "10"),
        ('"string"', "<text:p>1<draw:frame><text:p>9<text:s/></text:p></draw:frame>0</text:p>", "10"),
        ('"string"', "<text:h>a</text:h>", "a"),
        ('"string"', "<text:list><text:list-item><text:p>a</text:p></text:list-item></text:list>", "a"),
        ('"string" office:string-value="x" office:value="0"', "", "x"),
        ('"date" office:date-value="2022-03-14" office:value="44634"', "", date(2022, 3, 14)),
        ('"time" office:time-value="PT1H2M3S"', "", time(1, 2, 3)),
        ('"time" office:time-value="PT00H90M00S"', "", "PT00H90M00S"),
    ],
)  # fmt: skip
def test_an_ods_cell_gives_the_value_of_its_type_and_only_its_own_text(attributes, xml, value):
    cell = f"<table:table-cell office:value-type={attributes}>{xml}</table:table-cell>"
    assert grid_of(ods(ods_row([cell]))).rows == {1: [value]}


def test_xlsb_cells_of_rich_text_or_with_no_column_are_read():
    rich_text = xlsb_record(62, struct.pack("<IIBI", 1, 0, 0, 1) + "x".encode("utf-16-le"))
    short_blank = xlsb_record(12, bytes(4))
    short_number = xlsb_record(16, struct.pack("<Id", 0, 2.5))
    rows = xlsb_row(1, {0: 1.0}) + rich_text + short_blank + short_number
    grid = grid_of(xlsb(rows + xlsb_row(2, {}) + short_number))
    assert grid.rows == {1: [1, "x", "", 2.5], 2: [2.5, "", "", ""]}


def xls_of_one_cell():
    book = xlwt.Workbook()
    book.add_sheet("Only").write(0, 0, 7)
    book.save(file := io.BytesIO())
    return bytearray(file.getvalue())


def xls_with_its_sheet_said_to_start_later(distance):
    content = xls_of_one_cell()
    field = content.index(b"Only") - 8
    (start,) = struct.unpack_from("<I", content, field)
    struct.pack_into("<I", content, field, start + distance)
    return bytes(content)


def test_an_xls_sheet_may_be_said_to_start_just_after_its_first_record():
    assert grid_of(xls_with_its_sheet_said_to_start_later(20)).rows == {1: [7]}


def test_an_xls_sheet_that_is_said_to_start_anywhere_else_is_refused():
    with refused("do not start where it says"):
        grid_of(xls_with_its_sheet_said_to_start_later(26))


def test_an_xls_number_format_may_overstate_its_length():
    book = xlwt.Workbook()
    book.add_sheet("S").write(0, 0, 44634, xlwt.easyxf(num_format_str="yyyy-mm-dd"))
    book.save(file := io.BytesIO())
    assert b"\x0a\0\0yyyy" in file.getvalue()
    content = file.getvalue().replace(b"\x0a\0\0yyyy", b"\x0b\0\0yyyy")
    assert grid_of(content).rows == {1: [date(2022, 3, 14)]}


def test_a_workbook_that_is_embedded_in_an_xls_is_not_read_in_its_place():
    content = xls_of_one_cell()
    root = content.index("Root Entry".encode("utf-16-le"))
    embedded, own, folder = (root + 128 * index for index in (1, 2, 3))
    content[own:folder] = content[embedded:own]
    struct.pack_into("<I", content, embedded + 116, 1)  # Its stream starts elsewhere.
    struct.pack_into("<I", content, root + 76, 2)
    struct.pack_into("<I", content, own + 68, 3)
    name = "MBD0001".encode("utf-16-le")
    struct.pack_into("<64sHBxIII", content, folder, name, 16, 1, NO_ENTRY, NO_ENTRY, 1)
    assert grid_of(bytes(content)).rows == {1: [7]}
