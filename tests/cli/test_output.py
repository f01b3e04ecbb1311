"""`--output FILE` saves any query's answer, whole or not at all, and replaces nothing precious."""

import csv
import io
import json
import os
import sys
from dataclasses import replace
from datetime import datetime
from decimal import Decimal
from pathlib import Path

import openpyxl
import pyarrow.parquet as pq
import pytest
from exdate import Ledger, StorageError
from exdate.cli import answer_files
from exdate.operations import QUERIES
from exdate.results import Stream, arrow_tables

from tests.book import EX, FUTURE, LDT, price, trade
from tests.every_query import ask, command_line_for, with_and_without_details

SAVED_QUERIES = [query for query in QUERIES.values() if not query.output]


def sheet_rows(path, name=None):
    book = openpyxl.load_workbook(path)
    return list((book[name] if name else book.active).values)


def is_the_csv_cell(cell, text):
    """Tell whether a workbook's cell says what the text of a CSV cell does."""
    match cell:
        case None:
            return text == ""
        case bool() | str():
            return str(cell) in (text, text.removeprefix("'"))
        case datetime():
            seconds_apart = (
                datetime.fromisoformat(text).replace(tzinfo=None) - cell
            ).total_seconds()
            return abs(seconds_apart) < 0.001
    return Decimal(str(cell)) == Decimal(text)


@pytest.mark.slow
def test_every_query_saves_in_every_form_what_it_prints(exdate, answering):
    for query, options in with_and_without_details(SAVED_QUERIES):
        name = query.name
        result = ask(query, answering, **options)
        command = [*command_line_for(query, answering), *(f"--{flag}" for flag in options)]
        status = int(query.failed(result))

        printed_json = exdate(*command, "--format", "json", "--output", "a.json", status=status).out
        assert Path("a.json").read_text(encoding="utf-8") == printed_json, name
        printed_csv = exdate(*command, "--format", "csv", "--output", "a.csv", status=status).out
        assert Path("a.csv").read_text(encoding="utf-8") == printed_csv, name

        exdate(*command, "--output", "a.xlsx", status=status)
        lines = csv.reader(io.StringIO(printed_csv))
        for cells, texts in zip(sheet_rows("a.xlsx"), lines, strict=True):
            assert all(map(is_the_csv_cell, cells, texts)), (name, cells, texts)
            assert len(cells) == len(texts)

        exdate(*command, "--output", "a.parquet", status=status)
        saved = pq.read_table("a.parquet").to_pylist()
        if name == "market":  # Its settings have no `to_arrow`.
            assert [row["currency"] for row in saved] == ["ZAR"]
        else:
            assert saved == result.to_arrow().to_pylist(), name


def test_the_rows_are_counted_and_not_printed_and_the_suffix_may_be_in_any_case(exdate, answering):
    result = exdate("journal", "--account", "ALPHA", "--output", "Journal.XLSX")
    count = len(list(answering.journal(account="ALPHA")))
    assert result.out == f"Wrote {count} rows to Journal.XLSX.\n"
    assert len(sheet_rows("Journal.XLSX")) == 1 + count


def test_a_failed_check_still_saves_its_answer_shows_its_verdict_and_exits_1(exdate, answering):
    result = exdate("verify", "--head", "f" * 64, "--output", "v.json", status=1)
    assert "FAILED" in result.out
    assert json.loads(Path("v.json").read_text())["ok"] is False


def test_warnings_go_to_standard_error_and_to_a_sheet_of_the_workbook(exdate, answering):
    result = exdate("journal", "--account", "NOBODY", "--output", "j.xlsx")
    (_, (code, message)) = sheet_rows("j.xlsx", "Warnings")
    assert (code, result.err) == ("no_match", f"warning: {message}\n")


def test_a_figure_beyond_15_digits_is_text_and_the_command_says_so(exdate):
    with Ledger.open("exdate.db") as ledger:
        ledger.record([price(LDT, "779.1234567890123")])
    assert '"price" has 1 value' in exdate("prices", "--output", "p.xlsx").err
    assert sheet_rows("p.xlsx")[1][:4] == (datetime(2022, 3, 15), FUTURE, "779.1234567890123", 100)


def test_a_late_row_that_needs_more_places_is_exact_in_parquet(exdate, monkeypatch):
    monkeypatch.setattr(arrow_tables, "_ROWS_IN_A_PART", 1)
    prices = [Decimal("779.5"), Decimal("779.123456789012345")]
    with Ledger.open("exdate.db") as ledger:
        ledger.record([price(LDT, prices[0]), price(EX, prices[1])])
    exdate("prices", "--output", "p.parquet")
    assert pq.read_table("p.parquet")["price"].to_pylist() == prices


def test_a_trades_attributes_are_json_in_a_workbook_and_a_map_in_parquet(exdate):
    with Ledger.open("exdate.db") as ledger:
        ledger.record([replace(trade(1), attributes={"order": "007"})])
    exdate("journal", "--account", "A", "--output", "j.xlsx")
    headings, cells = sheet_rows("j.xlsx")
    assert json.loads(cells[headings.index("attributes")]) == {"order": "007"}
    exdate("journal", "--account", "A", "--output", "j.parquet")
    assert pq.read_table("j.parquet")["attributes"].to_pylist() == [[("order", "007")]]


@pytest.mark.parametrize("name", ["a.xls", "a", ".csv", "", "a.csv.gz", "nowhere/a.csv", "d.csv"])
def test_a_name_that_cannot_be_written_is_refused_before_the_work(exdate, answering, name):
    os.mkdir("d.csv")
    before = answering.status().commit
    record = ["reconcile", "statement.csv", "--as-of", EX, "--record", "--reason", "theirs"]
    assert name in exdate(*record, "--output", name, status=2).err
    assert answering.status().commit == before


def test_a_file_that_fails_after_a_write_says_that_the_write_was_made(
    exdate, answering, monkeypatch
):
    def write_to_a_full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(answer_files, "write_csv", write_to_a_full_disk)
    record = ["reconcile", "statement.csv", "--as-of", EX, "--record", "--reason", "theirs"]
    message = exdate(*record, "--output", "breaks.csv", status=2).err
    assert "No space left" in message
    assert f"the ledger has this request, as of commit {answering.status().commit}." in message


@pytest.mark.parametrize("suffix", ["xlsx", "parquet", "csv", "json"])
def test_a_query_that_fails_halfway_leaves_the_old_file(exdate, answering, monkeypatch, suffix):
    rows = list(answering.journal())

    def fail_after_some_rows(_):
        yield from rows
        raise StorageError("the connection was lost.")

    monkeypatch.setattr(Stream, "__iter__", fail_after_some_rows)
    Path(f"j.{suffix}").write_text("yesterday's")
    files = sorted(os.listdir())
    exdate("journal", "--output", f"j.{suffix}", status=2)
    assert Path(f"j.{suffix}").read_text() == "yesterday's"
    assert sorted(os.listdir()) == files


@pytest.mark.parametrize("name", ["statement.csv", "./statement.csv", "soft.csv", "hard.csv"])
def test_an_output_never_replaces_an_input_by_any_name(exdate, answering, name):
    os.symlink("statement.csv", "soft.csv")
    os.link("statement.csv", "hard.csv")
    before = Path("statement.csv").read_bytes()
    result = exdate("reconcile", "statement.csv", "--output", name, status=2)
    assert "is an input of this command" in result.err
    assert Path("statement.csv").read_bytes() == before


@pytest.mark.parametrize(
    ("command", "name"),
    [
        (["positions"], "ledger.csv"),
        (["report", EX], "ledger.xlsx"),
        (["position-report", EX], "ledger.fix"),
        (["document", "111/2022"], "ledger.db"),
    ],
)
def test_an_output_never_replaces_this_ledger_or_another(exdate, answering, command, name):
    answering.backup(name)
    assert "is a database" in exdate(*command, "--output", name, status=2).err
    assert "the ledger itself" in exdate(*command, "--db", name, "--output", name, status=2).err
    exdate("verify", "--db", name)


@pytest.mark.parametrize("name", ["demo.db-journal", "other.db-shm", "other.db-wal"])
def test_an_output_never_takes_a_name_that_sqlite_uses_beside_a_ledger(exdate, answering, name):
    answering.backup("other.db")
    result = exdate("document", "111/2022", "--output", name, status=2)
    assert "belongs to the database" in result.err


def test_only_parquet_needs_pyarrow(exdate, monkeypatch):
    with Ledger.open("exdate.db") as ledger:
        ledger.record([trade(1)])
    for module in ("pyarrow", "pyarrow.parquet"):
        monkeypatch.setitem(sys.modules, module, None)
    for suffix in ("xlsx", "csv", "json"):
        assert "Wrote 2 rows" in exdate("positions", "--output", f"p.{suffix}").out
    assert "exdate[arrow]" in exdate("positions", "--output", "p.parquet", status=2).err
