"""An .ods workbook shows all that the same sheet shows as .xlsx."""

# ruff: noqa: C408

import shutil
import subprocess
from datetime import date, datetime, time

import pytest
import xlsxwriter
from exdate.adapters.files import workbooks
from exdate.adapters.files.markup import Unreadable
from exdate.adapters.files.source import MB, Source

from tests.adapters.tables.raw_workbooks import ods, ods_cell, ods_row
from tests.book import FUTURE, held, refused

HEADER = ["trade_id", "trade_date", "account", "contract", "quantity", "price"]
STYLE = 'style:text-line-through-style="solid"'
TYPE = 'style:text-line-through-type="single"'
NOT_STRUCK = 'style:text-line-through-style="none" style:text-line-through-type="none"'
IN_STYLE_X = 'table:style-name="x"'
CELLS_IN_STYLE_X = 'table:default-cell-style-name="x"'


def style(name, properties="", family="table-cell", attributes="", more=""):
    return (
        f'<style:style style:name="{name}" style:family="{family}" {attributes}>'
        f"<style:text-properties {properties}/>{more}</style:style>"
    )


def column(attributes=""):
    return f"<table:table-column {attributes}/>"


def trades(*, columns="", row="", last_cell=None, **styles):
    """Return a workbook of two trades. Only the second, in row 3, has a seventh cell."""
    first = ["T1", "2022-03-14", "A", FUTURE, 1, 771]
    second = ["T2", "2022-03-14", "A", FUTURE, 20, 771, last_cell or "note"]
    return ods(columns + ods_row(HEADER) + ods_row(first) + ods_row(second, row), **styles)


def grids_of(file):
    source = Source(file, MB)
    try:
        return workbooks.grids(source)
    finally:
        source.close()


SIX_COLUMNS = column('table:number-columns-repeated="6"')
STRUCK = {
    "by the line's style": dict(last_cell=ods_cell("n", IN_STYLE_X), styles=style("x", STYLE)),
    "by the line's type": dict(last_cell=ods_cell("n", IN_STYLE_X), styles=style("x", TYPE)),
    "in a span": dict(last_cell='a<text:span text:style-name="x">b</text:span>', styles=style("x", TYPE, "text")),
    "by its row": dict(row=CELLS_IN_STYLE_X, styles=style("x", TYPE)),
    "by its column": dict(columns=SIX_COLUMNS + column(CELLS_IN_STYLE_X), styles=style("x", TYPE)),
    "by a run of columns": dict(
        columns=SIX_COLUMNS + column(f'{CELLS_IN_STYLE_X} table:number-columns-repeated="16378"'),
        styles=style("x", TYPE),
    ),
    "by a column in a group": dict(
        columns=f"<table:table-header-columns>{SIX_COLUMNS}</table:table-header-columns>"
        f"<table:table-column-group>{column(CELLS_IN_STYLE_X)}</table:table-column-group>",
        styles=style("x", TYPE),
    ),
    "by the column of a repeated cell's last copy": dict(
        columns=SIX_COLUMNS + column() + column(CELLS_IN_STYLE_X),
        last_cell=ods_cell("n", 'table:number-columns-repeated="2"'),
        styles=style("x", TYPE),
    ),
    "by a grandparent that is defined later": dict(
        last_cell=ods_cell("n", IN_STYLE_X),
        styles=style("x", attributes='style:parent-style-name="y"'),
        shared_styles=style("y", attributes='style:parent-style-name="z"') + style("z", TYPE),
    ),
}  # fmt: skip
UNMARKED = {
    "a cell that overrides its column": dict(
        columns=SIX_COLUMNS + column(CELLS_IN_STYLE_X),
        last_cell=ods_cell("n", 'table:style-name="Default"'),
        styles=style("x", TYPE),
    ),
    "a style that overrides its parent": dict(
        last_cell=ods_cell("n", IN_STYLE_X),
        styles=style("x", NOT_STRUCK, attributes='style:parent-style-name="y"') + style("y", STYLE),
    ),
    "an empty struck column": dict(columns=SIX_COLUMNS + column() + column(CELLS_IN_STYLE_X), styles=style("x", TYPE)),
    "a struck comment": dict(
        last_cell=ods_cell("n", before='<office:annotation><text:p><text:span text:style-name="x">c</text:span></text:p></office:annotation>'),
        styles=style("x", TYPE, "text"),
    ),
    "a style of another family": dict(last_cell=ods_cell("n", IN_STYLE_X), styles=style("x") + style("x", TYPE, "text")),
    "parents in a circle": dict(last_cell=ods_cell("n", IN_STYLE_X), styles=style("x", attributes='style:parent-style-name="x"')),
}  # fmt: skip


@pytest.mark.parametrize("how", STRUCK)
def test_struck_text_is_seen_wherever_its_style_is_given(ledger, how):
    file = trades(**STRUCK[how])
    ledger.configure("jse")
    with refused("struck rows: 3.", ledger=ledger):
        ledger.import_files(file)
    ledger.import_files(file, layout={"struck": "skip"})
    assert held(ledger) == {"A": 1}


@pytest.mark.parametrize("what", UNMARKED)
def test_a_row_that_does_not_look_struck_is_not_taken_as_struck(what):
    (grid,) = grids_of(trades(**UNMARKED[what]))
    assert list(grid.rows) == [1, 2, 3]
    assert grid.markup.struck == set()


def test_a_tab_or_a_line_break_does_not_join_digits():
    (grid,) = grids_of(ods(ods_row(["1<text:tab/>2", "1<text:line-break/>2", "1<text:s/>2"])))
    assert grid.rows == {1: ["1\t2", "1\n2", "1 2"]}


def write_marked_sheets(path):
    with xlsxwriter.Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        struck = book.add_format({"font_strikeout": True})

        def sheet(name, prepare=lambda _: None):
            added = book.add_worksheet(name)
            prepare(added)
            for number in range(5):
                added.write_row(number, 0, [f"T{number}", date(2022, 3, 14), 7.5, "a  b"])
            return added

        sheet("plain").write_comment("A2", "a remark")
        sheet("cell").write("C2", 1, struck)
        sheet("part").write_rich_string("A3", "T", struck, "2")
        sheet("row", lambda s: s.set_row(1, None, struck))
        sheet("columns", lambda s: s.set_column("C:D", None, struck))
        sheet("grouped", lambda s: s.set_column("C:D", None, struck, {"level": 1}))
        sheet("empty column", lambda s: s.set_column("F:F", None, struck))
        sheet("hidden row").set_row(2, None, None, {"hidden": True})
        sheet("folded").set_row(2, None, None, {"hidden": True, "level": 1})
        sheet("low").set_row(2, 0.75)
        sheet("merged").merge_range("E2:E4", "Cancelled")
        sheet("error").write_formula("C2", "=1/0", None, "#DIV/0!")
        sheet("text formula").write_formula("A2", '="#12"', None, "#12")
        sheet("stamp").write_datetime(
            "B2", datetime(2022, 3, 14, 17, 5), book.add_format({"num_format": 22})
        )
        sheet("time").write_datetime("B2", time(17, 5), book.add_format({"num_format": "hh:mm"}))
        sheet("rule").conditional_format(
            "A1:D5", {"type": "formula", "criteria": "=$C1>9", "format": struck}
        )
        sheet("hidden sheet").hide()  # fmt: skip


def as_seen(grid):
    grid.spread_merged_cells(below=0)
    rows = {
        number: [cell.holds[:9] if isinstance(cell, Unreadable) else cell for cell in cells]
        for number, cells in grid.rows.items()
    }
    return grid.title, grid.visible, rows, grid.markup


@pytest.mark.external
@pytest.mark.slow
def test_what_libreoffice_saves_is_read_like_the_original(folder):
    if not shutil.which("soffice"):
        pytest.skip("needs LibreOffice")
    write_marked_sheets("t.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", "--headless", profile, "--convert-to", "ods", "t.xlsx"]
    subprocess.run(command, check=True, capture_output=True)
    originals = grids_of("t.xlsx")
    struck_sheets = [grid.title for grid in originals if grid.markup.struck]
    assert struck_sheets == ["cell", "part", "row", "columns", "grouped"]
    for original, saved in zip(originals, grids_of("t.ods"), strict=True):
        assert as_seen(saved) == as_seen(original)
