"""A small file is read, or refused with its place and cause, in a few seconds and 500 MB."""

import bz2
import gzip
import io
import lzma
import struct
import zipfile
from pathlib import Path

import pytest
import xlwt
from exdate import Ledger, Membership
from exdate.adapters.files.toml_text import read_toml
from exdate.server.tokens import Caller, issue, read_callers

from tests import capped
from tests.adapters.tables.raw_workbooks import (
    ods,
    ods_cell,
    ods_row,
    xlsb,
    xlsb_row,
    xlsx,
    xlsx_cell,
    xlsx_row,
    zipped,
)
from tests.book import FUTURE, held, refused

pytestmark = pytest.mark.slow

HEADER = ["date", "account", "contract", "quantity"]
ROW = ["2022-03-14", "A", FUTURE, "5"]
CSV = f"{','.join(HEADER)}\n{','.join(ROW)}\n"
XLSX = xlsx_row(HEADER) + xlsx_row(ROW)
ODS = ods_row(HEADER) + ods_row(ROW)
XLSB = xlsb_row(1, dict(enumerate(HEADER))) + xlsb_row(2, dict(enumerate(ROW)))
NOTE = "Printed by the back office."  # It passes as a footer.
ENTITIES = '<!DOCTYPE a [<!ENTITY e0 "xxxxxxxxxx">{}]>'.format(
    "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
)
METHODS = [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA]


def gz(text):
    return gzip.compress(text.encode(), 6)


def with_columns(headings, cells):
    return f"{','.join([*HEADER, *headings])}\n{','.join([*ROW, *cells])}\n"


def stray(reference):
    return f"{XLSX}<row>{xlsx_cell(NOTE, reference)}</row>"


def repeated(text, columns=1, rows=1):
    cell = ods_cell(text, f'table:number-columns-repeated="{columns}"')
    return ods_row([cell], f'table:number-rows-repeated="{rows}"')


def xls_with_stray_cells():
    book = xlwt.Workbook()
    for name in "ABCDEFGH":
        sheet = book.add_sheet(name)
        for number, cells in enumerate([HEADER, ROW]):
            for column, cell in enumerate(cells):
                sheet.write(number, column, cell)
        sheet.write(65535, 255, NOTE)
    book.save(file := io.BytesIO())
    return file.getvalue()


def xls_with_sectors_in_a_circle():
    content = bytearray(xls_with_stray_cells())
    (table_sector,) = struct.unpack_from("<I", content, 76)
    struct.pack_into("<I", content, 512 * (table_sector + 1) + 4, 0)  # Sector 1 leads back to 0.
    return bytes(content)


def understated(method):
    """Return a zip file that says that its 40 MB member has 100 bytes."""
    content = bytearray(zipped({"t.csv": bytes(40_000_000)}, method))
    struct.pack_into("<I", content, content.rindex(b"PK\x01\x02") + 24, 100)
    return bytes(content)


def imported(content):
    """Import a file, and return the quantities held and the length of the warnings."""
    with Ledger.open(":memory:") as ledger:
        receipt = ledger.import_files(content)
        return held(ledger), sum(map(len, receipt.warnings))


READ = {
    "eight sheets with a stray cell": lambda: xlsx(*[stray("AW1000000")] * 8),
    "a stray cell in the last corner": lambda: xlsx(stray("XFD1048576")),
    "stray cells in .xls": xls_with_stray_cells,
    "a stray cell in .xlsb": lambda: xlsb(XLSB + xlsb_row(1048576, {16383: NOTE})),
    "a stray cell in .ods": lambda: ods(ODS + repeated("", 16384, 1048000) + ods_row([NOTE])),
    "a merge of a whole sheet": lambda: xlsx(XLSX, after_rows='<mergeCell ref="A3:XFD1048576"/>'),
    "many sheets with no table": lambda: ods(ODS, *[ods_row(["notes"])] * 200),
    "many blank lines": lambda: gz(CSV + ",,,\n" * 200_000),
    "5,000 extra columns": lambda: with_columns([f"x{n}" for n in range(5000)], ["1"] * 5000).encode(),
    "5,000 columns of one name": lambda: with_columns(["x"] * 5000, ["1"] * 5000).encode(),
    "extra columns in many files": lambda: zipped({f"{n}.csv": with_columns("pqrstuvwxy", "1" * 10) for n in range(200)}),
    "a cell of apostrophes": lambda: with_columns(["x"], ["'" * 32_000 + "x"]).encode(),
    "a total with a cell of dashes": lambda: f"{CSV}Total,{'-' * 32_000}x,,5".encode(),
}  # fmt: skip
REFUSED = {
    "a repeated row of repeated cells": (lambda: ods(ODS + repeated("x", 1000, 90_000)), "sheet S1 row 3", "rows"),
    "repeated cells": (lambda: ods(ODS + repeated("x", 10**12)), "sheet S1 row 3", "repeated cells"),
    "a negative repeat": (lambda: ods(ODS + repeated("x", -1)), "sheet S1 row 3", "-1"),
    "repeated spaces": (lambda: ods(ODS + ods_row(['<text:s text:c="4000000000"/>'])), "cell A3", "32,767"),
    "a long text, repeated": (lambda: ods(ODS + repeated("x" * 30_000, 10, 40_000)), "sheet S1", "characters"),
    "a long formula, repeated": (lambda: ods(ODS + ods_row([f'<table:table-cell table:formula="{"x" * 30_000}" table:number-columns-repeated="10"/>'], 'table:number-rows-repeated="40000"')), "sheet S1", "characters"),
    "a long shared string": (lambda: xlsx(XLSX + xlsx_row(['<c t="s"><v>0</v></c>'] * 10) * 5000, strings=["x" * 30_000]), "sheet S1", "characters"),
    "a cell of a megabyte": (lambda: xlsx(XLSX + xlsx_row(["x" * 10**6])), "cell A3", "32,767"),
    "a column past the last": (lambda: xlsx(stray("ZZZZZZ1")), "sheet S1", "16,384 columns"),
    "merges that overlap": (lambda: xlsx(XLSX + xlsx_row(ROW) * 2000, after_rows='<mergeCell ref="A2:A9999"/>' * 5000), "sheet S1 row 2", "repeated cells"),
    "many sheets": (lambda: ods(*[""] * 5000), "sheet S", "sheets"),
    "one part as many sheets": (lambda: xlsx(XLSX + " " * 10**7, listed=[1] * 200), "sheet1.xml", "same part"),
    "millions of empty cells": (lambda: xlsx(f"{XLSX}<row>{'<c/>' * 5_000_000}</row>"), "sheet1.xml", "tags"),
    "millions of escapes": (lambda: xlsx(XLSX, strings=["_x0041_" * 4_000_000]), "sharedStrings.xml", "tags"),
    "paragraphs in deep lists": (lambda: ods(ODS + ods_row([ods_cell("", before="<text:list>" * 50_000 + "<text:p/>" * 200_000)])), "sheet S1", "nested"),
    "deep nesting": (lambda: xlsx(XLSX + "<a>" * 5_000_000), "sheet S1", "nested"),
    "entities in .xlsx": (lambda: xlsx(xlsx_row(["&e9;"]), prolog=ENTITIES), "sheet1.xml", "DOCTYPE"),
    "entities in .ods": (lambda: ods(ods_row(["&e9;"]), prolog=ENTITIES), "content.xml", "DOCTYPE"),
    "an .ods that never ends": (lambda: zipped({"content.xml": '<table:table table:name="S">'}), "sheet S", "no element"),
    "sectors in a circle": (xls_with_sectors_in_a_circle, "workbook", "sectors"),
    "a gzip of blank lines": (lambda: gz(CSV + "\n" * 33_000_000), "line", "lines"),
    "a gzip of one row": (lambda: gz(CSV + f"{','.join(ROW)}\n" * 500_000), "line", "rows"),
    "a gzip of bad rows": (lambda: gz(CSV + "x\n" * 49_000), "line 3", "more faults"),
    "a gzip of totals": (lambda: gz(CSV + ",Total,,5\n" * 49_000), "reading stopped", "not good rows"),
    "short rows under a wide header": (lambda: (with_columns([""] * 15_000 + ["x"], []) + "x\n" * 5000).encode(), "line", "cells"),
    "wide titles": (lambda: gz(("a," * 16_000 + "\n") * 98 + CSV), "upload", "no header"),
    "a bzip2 member of 40 MB": (lambda: zipped({"t.csv": bytes(40_000_000)}, zipfile.ZIP_BZIP2), "upload", "unpacked"),
    "a bzip2 member that hides its size": (lambda: understated(zipfile.ZIP_BZIP2), "unpacked", "CRC"),
}  # fmt: skip


@pytest.mark.external
@pytest.mark.parametrize("name", READ)
def test_a_sparse_or_padded_file_is_read_cheaply_and_with_few_warnings(name):
    quantities, length_of_warnings = capped.call(imported, READ[name]())
    assert quantities == {"A": 5}
    assert length_of_warnings < 20_000


@pytest.mark.external
@pytest.mark.parametrize("name", REFUSED)
def test_a_file_that_expands_too_far_is_refused_with_its_place_and_cause(name):
    make, place, cause = REFUSED[name]
    with refused(place, cause):
        capped.call(imported, make())


@pytest.mark.external
def test_thousands_of_lots_of_one_position_are_added_up():
    lots = "".join(f"{','.join(ROW)},{number}\n" for number in range(5000))
    quantities, _ = capped.call(imported, gz(f"{','.join(HEADER)},lot\n{lots}"))
    assert quantities == {"A": 25_000}


def test_a_stray_cell_keeps_its_columns_letters(ledger):
    receipt = ledger.import_files(xlsx(stray("XFD2")))
    assert any("(column XFD)" in warning for warning in receipt.warnings)


@pytest.mark.parametrize("method", METHODS)
def test_each_method_of_compression_is_read(ledger, method):
    ledger.import_files(zipped({"t.csv": CSV}, method))
    assert held(ledger) == {"A": 5}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("member", ["t.csv", "content.xml"])
def test_a_damaged_member_is_refused_by_the_files_name(ledger, method, member):
    whole = zipped({member: CSV}, method)
    start = 30 + len(member)  # Of the packed bytes.
    for offset in (4, 12, 20, 40):
        damaged = bytearray(whole)
        damaged[start + offset] ^= 0xFF
        with refused("upload", ledger=ledger) as caught:
            ledger.import_files(bytes(damaged))
        assert caught.value.code == "unreadable_file"


@pytest.mark.parametrize(
    "content",
    [
        gzip.compress(gz(CSV)),
        gzip.compress(zipped({"t.csv": CSV})),
        zipped({"t.gz": gz(CSV)}),
        zipped({"t.zip": zipped({"t.csv": CSV})}),
        bz2.compress(CSV.encode()),
        lzma.compress(CSV.encode()),
    ],
    ids=["gz in gz", "zip in gz", "gz in zip", "zip in zip", "bz2", "xz"],
)
def test_an_archive_that_is_not_unpacked_is_called_an_archive(ledger, content):
    with refused("archive", ledger=ledger):
        ledger.import_files(content)


COSTLY_TOML = {
    "a dotted key": ("a." * 20_000 + "a = 1", "dotted parts"),
    "a quoted key": ('"a" . ' * 20_000 + "a = 1", "dotted parts"),
    "a table's name": ("[" + "'a'." * 20_000 + "a]", "dotted parts"),
    "an inline table": ("x = {" + "a." * 20_000 + "a = 1}", "dotted parts"),
    "a long number": ("x = 0x" + "f" * 100_000, "1,000 characters"),
    "a large exponent": ("x = [1e999_999_999]", "exponent"),
    "nested lists": ("x = " + "[" * 50_000, "nested"),
}


@pytest.mark.external
@pytest.mark.parametrize("name", COSTLY_TOML)
def test_costly_toml_is_refused_wherever_it_is_given(folder, name):
    text, cause = COSTLY_TOML[name]
    Path("t.toml").write_text(f'id = "1"\n{text}\n')
    Path("t.csv").write_text(CSV)
    for command in (["import", "t.csv", "--layout"], ["announce"], ["configure"]):
        result = capped.command(*command, "t.toml")
        assert result.status == 2
        assert "t.toml" in result.err
        assert cause in result.err
    with refused("t.toml", cause):
        capped.call(read_callers, Path("t.toml"))


def test_dots_in_strings_and_comments_are_no_part_of_a_key():
    dots = "a." * 50
    text = (
        f'# {dots}\n"{dots}" = \'{dots}\'\nb = """\\"{dots}\n"{dots}"""\n1e12345 = [{"1.5, " * 50}]'
    )
    assert read_toml(text)[dots] == dots


def reconcile_twice_as_a_member(costly):
    """Upload a costly file and then a good one, and return the status and code of each reply."""
    # These are slow to import, and each capped child imports this module.
    from exdate.server import create_app
    from fastapi.testclient import TestClient

    token = issue(Path("tokens.toml"), Caller(name="m", role="reader", member="M1"))
    with Ledger.open("exdate.db") as ledger:
        ledger.record([Membership(account="A", member="M1", clearing_member="C1")])
        ledger.import_files(CSV.encode())
        client = TestClient(create_app(ledger, tokens="tokens.toml"))
        headers = {"Authorization": f"Bearer {token}"}
        replies = [
            client.post("/v1/reconcile", files={"file": ("t", content)}, headers=headers)
            for content in (costly, CSV.encode())
        ]
    return [(reply.status_code, reply.json().get("code")) for reply in replies]


@pytest.mark.external
@pytest.mark.parametrize(
    ("make", "reply"),
    [
        (READ["eight sheets with a stray cell"], (200, None)),
        (REFUSED["a repeated row of repeated cells"][0], (422, "limit_exceeded")),
    ],
)
def test_a_members_costly_upload_leaves_the_server_up(folder, make, reply):
    # Each thread reserves address space that it never uses, which the cap counts.
    replies = capped.call(reconcile_twice_as_a_member, make(), memory=2 * capped.MEMORY, seconds=15)
    assert replies == [reply, (200, None)]
