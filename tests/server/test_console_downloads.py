"""The console's Excel download has what its CSV has, for an operator and for a member."""

import csv
import io
import re
from html import unescape

import openpyxl
import pytest
from exdate.operations import QUERIES
from exdate.server.console import row_downloads
from exdate.server.console.page_request import LISTINGS

from tests.cli.test_output import is_the_csv_cell
from tests.every_query import arguments_for
from tests.server.serving import client


def workbook(response):
    return openpyxl.load_workbook(io.BytesIO(response.content))


@pytest.mark.slow
@pytest.mark.parametrize("is_a_member", [False, True])
def test_every_pages_workbook_has_the_rows_and_warnings_of_its_csv(answering, folder, is_a_member):
    (membership, *_) = answering.accounts(account="ALPHA")
    caller = {"member": membership.member} if is_a_member else {}
    console = client(answering, folder / "tokens.toml", **caller)
    pages = {name: arguments_for(QUERIES[name], answering) for name in LISTINGS}
    pages |= {"": {}, "action": {"id": "111/2022"}, "commit": {"number": 1}}
    for name, arguments in pages.items():
        as_csv = console.get(f"/{name}", params=arguments | {"format": "csv"})
        as_excel = console.get(f"/{name}", params=arguments | {"format": "xlsx"})
        assert as_excel.status_code == as_csv.status_code, name
        if is_a_member and as_csv.status_code == 403:
            continue
        file_name = as_csv.headers["content-disposition"].replace(".csv", ".xlsx")
        assert as_excel.headers["content-disposition"] == file_name

        book = workbook(as_excel)
        lines = csv.reader(io.StringIO(as_csv.text))
        for cells, texts in zip(book.active.values, lines, strict=True):
            assert all(map(is_the_csv_cell, cells, texts)), (name, cells, texts)
            assert len(cells) == len(texts)

        codes = [code for code, _ in book["Warnings"].values][1:] if "Warnings" in book else []
        assert as_excel.headers["exdate-warnings"].split() == codes
        answer_codes = [code for code in codes if code != "workbook_limit"]
        assert as_csv.headers["exdate-warnings"].split() == answer_codes


def test_a_page_links_to_a_workbook_of_the_commit_that_it_shows(answering, folder):
    console = client(answering, folder / "tokens.toml")
    link = re.search(r'href="([^"]+)">Download Excel', console.get("/positions").text)[1]
    assert f"known_at={answering.status().commit}" in link
    heading, *rows = workbook(console.get(unescape(link))).active.values
    assert heading == ("account", "contract", "quantity")
    assert rows == [(row.account, row.contract, row.quantity) for row in answering.positions()]


def test_a_workbook_of_too_many_rows_is_refused_and_never_cut_short(answering, folder, monkeypatch):
    console = client(answering, folder / "tokens.toml")
    count = len(answering.positions())
    monkeypatch.setattr(row_downloads, "MAX_WORKBOOK_ROWS", count)
    assert workbook(console.get("/positions?format=xlsx")).active.max_row == 1 + count

    monkeypatch.setattr(row_downloads, "MAX_WORKBOOK_ROWS", count - 1)
    refusal = console.get("/positions?format=xlsx")
    assert refusal.is_client_error
    assert "download it as CSV" in refusal.text
