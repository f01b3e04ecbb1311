"""`export` keeps a folder whole, and of one chain. tests/projections/data_model has its rows."""

import json
import shutil
import subprocess
import sys
from decimal import Decimal

import pytest
from exdate import Cash, DamageError, Ledger
from exdate.adapters.files import parquet_tables
from exdate.ledger.audit import export

from tests.book import LDT, price, refused, trade, warning_codes
from tests.published import TABLES, all_exported, all_views, exported_rows


@pytest.fixture
def db(tmp_path):
    """The folder's rules do not depend on the database."""
    return f"sqlite:///{tmp_path / 'book.db'}"


@pytest.fixture
def out(tmp_path):
    return tmp_path / "warehouse"


def fee(amount):
    return Cash(cash_id="F1", date=LDT, account="A", amount=amount, type="fee")


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_a_second_run_adds_only_the_new_commits(ledger, db, out):
    ledger.record([trade(1), price(LDT)])
    ledger.export(out)
    before = contents(out)
    ledger.record([trade(2)])
    result = ledger.export(out)
    assert (result.commit, result.commits_added, result.hash) == (2, 1, ledger.status().hash)
    assert {
        table.table: (table.rows_added, table.rows) for table in result.tables if table.rows
    } == {
        "movements": (2, 4),
        "prices": (0, 1),
        "commits": (1, 2),
    }
    changed = {path for path, data in contents(out).items() if before.get(path) != data}
    part = "0000000002-0000000002.parquet"
    assert changed == {out / "manifest.json", out / "movements" / part, out / "commits" / part}
    manifest = json.loads((out / "manifest.json").read_text())
    assert (manifest["commit"], manifest["hash"]) == (2, result.hash)
    assert all_exported(out) == all_views(db)


def test_a_run_with_nothing_new_changes_nothing(ledger, out):
    ledger.record([trade(1)])
    ledger.export(out)
    before = contents(out)
    assert ledger.export(out).commits_added == 0
    assert contents(out) == before


def test_every_table_can_be_read_even_if_it_has_no_rows(ledger, out):
    ledger.record([price(LDT)])
    ledger.export(out)
    assert [name for name in TABLES if exported_rows(out, name)] == ["prices", "commits"]


def test_a_folder_of_another_chain_is_refused_untouched(ledger, out, tmp_path):
    ledger.record([trade(1)])
    ledger.backup(tmp_path / "copy.db")
    ledger.record([trade(2)])
    ledger.export(out)
    before = contents(out)
    with Ledger.open(tmp_path / "copy.db") as copy:
        for problem in ("this ledger ends at 1", "another commit 2", "another commit 2"):
            with refused(problem) as refusal:
                copy.export(out)
            assert refusal.value.code == "cursor_not_in_chain"
            copy.record([trade(3)])
    assert contents(out) == before


@pytest.mark.parametrize(
    "damage",
    [
        r"""UPDATE exdate_events SET state = replace(state, '"quantity"\:2', '"quantity"\:9')""",
        r"""UPDATE exdate_events SET state = 'x' WHERE state LIKE '%"quantity"\:2%'""",
        r"""DELETE FROM exdate_events WHERE state LIKE '%"quantity"\:2%'""",
        "DELETE FROM exdate_events WHERE originator_id = 'commits' AND originator_version = 2",
        "UPDATE exdate_head SET commit_number = 2",
    ],
)
def test_no_row_of_a_damaged_commit_is_exported(ledger, out, tamper, damage):
    ledger.record([trade(1)])
    ledger.export(out)
    before = contents(out)
    ledger.record([trade(2)])
    ledger.record([trade(3)])
    tamper(damage)
    with pytest.raises(DamageError, match="commit 2"):
        ledger.export(out)
    assert contents(out) == before


def test_a_correction_is_not_made_from_an_entry_that_was_changed_after_its_export(
    ledger, out, tamper
):
    ledger.record([fee("10.5")])
    ledger.export(out)
    ledger.cancel("F1", reason="waived")
    tamper(
        "UPDATE exdate_events SET state = replace(state, '\"10.5\"', '\"99\"') WHERE originator_version = 1"
    )
    with pytest.raises(DamageError, match="commit 1 is damaged"):
        ledger.export(out)


def test_the_read_tables_play_no_part(ledger, out, tamper):
    ledger.record([trade(1, seller=None)])
    tamper("UPDATE exdate_movements SET quantity = 9")
    ledger.export(out)
    assert [row.quantity for row in exported_rows(out, "movements")] == [1]


def test_a_commit_that_is_made_meanwhile_is_left_for_the_next_run(ledger, db, out):
    ledger.record([trade(1)])
    seen = []

    def progress(done, in_all):
        seen.append((done, in_all))
        with Ledger.open(db) as other:
            other.record([trade(2)])

    assert ledger.export(out, progress=progress).commit == 1
    assert seen[-1][0] == seen[-1][1] > 0
    assert len(exported_rows(out, "movements")) == 2


def test_a_large_commit_is_written_in_row_groups_and_a_long_log_in_parts(
    ledger, db, out, monkeypatch
):
    import pyarrow.parquet

    monkeypatch.setattr(parquet_tables, "ROWS_IN_A_GROUP", 4)
    monkeypatch.setattr(export, "EVENTS_IN_A_PART", 12)
    for _ in range(8):
        ledger.record([trade(1), trade(2)])
    ledger.export(out)
    files = [pyarrow.parquet.read_metadata(path) for path in (out / "movements").iterdir()]
    assert len(files) > 2
    assert sum(file.num_row_groups for file in files if file.num_rows) == 8
    assert all_exported(out) == all_views(db)


KILLED_AT_A_STEP = """
import os, signal, sys
from exdate import Ledger
from exdate.ledger.audit import export
import pyarrow.parquet

export.EVENTS_IN_A_PART = 1
db, out = sys.argv[1:]
for step in range(1, 1000):
    if not os.fork():
        steps = iter(range(1, 1000))
        def die_at_that_step(event, arguments):
            if event in ("os.rename", "os.mkdir", "os.remove") and next(steps) == step:
                os.kill(os.getpid(), signal.SIGKILL)
        sys.addaudithook(die_at_that_step)
        Ledger.open(db).export(f"{out}/{step}")
        os._exit(0)
    _, status = os.wait()
    if not os.WIFSIGNALED(status):
        sys.exit(os.waitstatus_to_exitcode(status))
"""


@pytest.mark.external
@pytest.mark.slow
def test_a_run_that_is_killed_at_any_step_is_completed_by_the_next(ledger, db, out):
    ledger.record([trade(1), fee(5)])
    ledger.cancel("F1", reason="waived")
    subprocess.run([sys.executable, "-c", KILLED_AT_A_STEP, db, out], check=True)
    ledger.record([trade(2)])  # So the next run's files have other names than the killed one's.
    killed = list(out.iterdir())
    assert len(killed) > 20
    expected = all_views(db)
    for folder in killed:
        ledger.export(folder)
        assert all_exported(folder) == expected, folder
        assert sorted(path.name for path in folder.glob(".*")) == [".lock"]


def test_two_runs_cannot_write_to_one_folder(ledger, db, out):
    ledger.record([trade(1)])
    codes = []

    def export_meanwhile(*_):
        with Ledger.open(db) as other, refused("another export") as refusal:
            other.export(out)
        codes.append(refusal.value.code)

    ledger.export(out, progress=export_meanwhile)
    assert set(codes) == {"busy"}
    assert all_exported(out) == all_views(db)


PART = "movements/0000000001-0000000001.parquet"


@pytest.mark.parametrize(
    ("change", "problem"),
    [
        (lambda out: (out / PART).unlink(), "is missing or was changed"),
        (lambda out: (out / PART).write_bytes(b"PAR1"), "is missing or was changed"),
        (
            lambda out: shutil.copy(out / PART, out / "movements/copy.parquet"),
            "no part of the export",
        ),
        (lambda out: (out / "manifest.json").unlink(), "has no manifest.json"),
        (lambda out: (out / "manifest.json").write_text('{"name": "an app"}'), "not the manifest"),
        (lambda out: (out / "manifest.json").write_text("[" * 5000), "not the manifest"),
        (lambda out: _edit_manifest(out, commit=0), "not the manifest"),
        (lambda out: _edit_manifest(out, model="exdate_v2"), "is of the model exdate_v2"),
    ],
)
def test_a_folder_whose_files_were_changed_is_refused_untouched(ledger, out, change, problem):
    ledger.record([trade(1)])
    ledger.export(out)
    ledger.record([trade(2)])
    change(out)
    before = contents(out)
    with refused(problem) as refusal:
        ledger.export(out)
    assert refusal.value.code == "unwritable_file"
    assert contents(out) == before


def _edit_manifest(out, **changes):
    path = out / "manifest.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def test_a_file_is_not_taken_for_the_folder(ledger, tmp_path):
    ledger.record([trade(1)])
    with refused("is a file, and not a folder"):
        ledger.export(tmp_path / "book.db")


@pytest.mark.parametrize(
    ("amount", "written"),
    [("0.1234567890123456785", Decimal("0.123456789012345679")), ("1" + "0" * 20, None)],
)
def test_a_figure_that_does_not_fit_is_refused_or_listed(ledger, out, amount, written):
    ledger.record([fee(amount)])
    with refused("commit 1", amount, "--insist") as refusal:
        ledger.export(out)
    assert refusal.value.code == "limit_exceeded"
    assert exported_rows(out, "commits") == []

    assert warning_codes(ledger.export(out, insist=True)) == ["inexact_figure"]
    assert [row.amount for row in exported_rows(out, "cash")] == [written]
    import duckdb

    (listed,) = duckdb.sql(f"FROM '{out}/inexact_figures/*.parquet'").fetchall()
    assert listed[:3] == ("cash", "amount", amount)
    assert json.loads(listed[4])["cash_id"] == "F1"

    ledger.record([trade(1)])
    assert warning_codes(ledger.export(out)) == ["inexact_figure"]  # It stays in sight.


def test_the_longest_figures_that_fit_are_exact(ledger, out):
    ledger.record([fee("-99999999999999999999.9999999999"), trade(1, price="0.0000000000000001")])
    assert ledger.export(out).warnings == ()
    assert exported_rows(out, "cash")[0].amount == Decimal("-99999999999999999999.9999999999")
    assert exported_rows(out, "movements")[0].price == Decimal("1E-16")


def test_the_commands_json_has_the_warnings_code(ledger, db, exdate):
    ledger.record([fee("1" + "0" * 20)])
    printed = exdate("export", "out", "--db", db, "--insist", "--format", "json")
    assert json.loads(printed.out)["warning_codes"] == ["inexact_figure"]
    assert "inexact_figures" in printed.err


def test_without_the_extra_it_says_what_to_install(ledger, out, monkeypatch):
    ledger.record([trade(1)])
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with refused('pip install "exdate[arrow]"'):
        ledger.export(out)
    assert not out.exists()


@pytest.mark.parametrize("name", ["", "s3://bucket/ledger", "file:///warehouse"])
def test_a_url_or_an_empty_name_is_not_taken_for_a_local_folder(
    ledger, name, tmp_path, monkeypatch
):
    ledger.record([trade(1)])
    current_folder = tmp_path / "current"
    current_folder.mkdir()
    monkeypatch.chdir(current_folder)

    with refused("the export's folder"):
        ledger.export(name)

    assert not list(current_folder.iterdir())
