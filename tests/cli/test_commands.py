"""The commands as a user runs them: formats, exit statuses, help, the demo and progress bars."""

import csv
import json
import os
import pty
import shlex
import subprocess
import sys

import pytest
import typer
from exdate.cli.application import app

from tests.book import FUTURE
from tests.conftest import installed

COMMANDS = typer.main.get_command(app).commands
TRADES_HEADER = "trade_id,trade_date,contract,quantity,price,buyer,seller\n"
# Commands to run in order in the demo's folder, on an empty ledger.
TOUR = """
import trades.csv accounts.csv prices.csv distributions.csv
announce notice.txt
apply 111/2022 --close 779.00
import late-trade.csv
positions --as-of 2022-03-16 --known-at 3
open-interest --by member
end-of-day 2022-03-16
reconcile statement.csv --account ALPHA --as-of 2022-03-14
history --account ALPHA --contract '15JUN22 AGL PHY 777C'
allocation 111/2022
freeze 111/2022 --dry-run
check
checklist
sizes 2022-03-16
distributions --from 2022-03-16
cash
replay 2022-03-16
report 2022-03-16 --output r.xlsx
cancel T6 --reason 'booked to the wrong client, as the member confirmed in its letter of that same afternoon'
expire 2022-06-15
history --account ALPHA --contract '15JUN22 AGL PHY 777C'
reverse 111/2022 --reason wrong
close-day 2022-03-15
cancel T4 --reason busted
statement 2022-03-16 --by member
statement 2022-03-15 --to 2022-03-17
explain 2022-03-16 --account ALPHA
deliveries 2022-06-15
close-day 2022-03-16 --insist --reason 'applied tomorrow'
declare-closure 2022-03-18
undo 9 --reason mistaken
actions 111/2022
journal --from 2022-03-15 --back-dated
journal --account ALPHA
changes --since 1
large-positions --share 5 --by member
prices --as-of 2022-03-16
accounts
document 111/2022 --output kept.txt
end-of-day 2022-03-14 --to 2022-03-17
position-report 2022-03-16 --output p.fix
commits
status
preview 111/2022
withdraw 111/2022 --reason retracted
declare-opening 2022-03-19
declare-closure 2022-03-22 --propose --actor desk
proposals
proposal 15
approve 15
declare-closure 2022-03-23 --propose
reject 17
amendments
revise 111/2022 notice.txt --dry-run
rates
configure jse
market
verify
rebuild
export warehouse
backup copy.db
restore copy.db --db restored.db
demo again
"""


@pytest.fixture
def demo(exdate, monkeypatch, folder):
    """In the demo's folder, with its ledger in EXDATE_DB."""
    exdate("demo")
    monkeypatch.chdir(folder / "exdate-demo")
    monkeypatch.setenv("EXDATE_DB", "demo.db")
    (folder / "exdate-demo" / "statement.csv").write_text(
        f"account,contract,qty\nALPHA,{FUTURE},100"
    )
    return folder / "exdate-demo"


def as_json(exdate, *arguments, **expected):
    return json.loads(exdate(*arguments, "--format", "json", **expected).out)


@pytest.mark.slow
@pytest.mark.parametrize("format", ["table", "csv", "json"])
def test_every_command_prints_in_every_format(exdate, demo, db, monkeypatch, format):
    monkeypatch.setenv("EXDATE_DB", db)
    steps = [shlex.split(line) for line in TOUR.strip().splitlines()]
    assert {step[0] for step in steps} == set(COMMANDS) - {
        "acknowledge",
        "checkpoint",
        "serve",
        "token",
    }
    for step in steps:
        out = exdate(*step, "--format", format).out
        if format == "json":
            assert isinstance(json.loads(out, parse_float=pytest.fail), list | dict)
        elif format == "csv":
            assert len({len(row) for row in csv.reader(out.splitlines())}) == 1
        else:
            assert 0 < max(map(len, out.splitlines())) <= 100, out


def test_json_has_integers_for_quantities_and_exact_strings_for_the_rest(exdate, demo):
    applied = as_json(exdate, "apply", "111/2022", "--close", "779")
    assert [applied[key] for key in ("commit", "factor", "strike_factor")] == [
        None,
        "1.00995",
        "0.99015",
    ]
    position = ["--account", "ALPHA", "--contract", FUTURE.lower()]
    assert as_json(exdate, "positions", *position) == [
        {"account": "ALPHA", "contract": FUTURE, "quantity": 111}
    ]
    (day,) = as_json(exdate, "end-of-day", "2022-03-16", *position)
    # 100 * (111 * 755 - 100 * 779 - 10 * 754 - 1 * 0)
    assert [day[key] for key in ("opening", "price", "value", "variation")] == [
        100,
        "755",
        "8380500",
        "-163500",
    ]
    assert as_json(exdate, "status")["commit"] == 8


def test_a_refused_file_exits_2_and_records_nothing(exdate, demo):
    (demo / "bad.csv").write_text(
        f"{TRADES_HEADER}N1,2022-03-14,{FUTURE},1,1,A,B\nN2,2022-03-14,{FUTURE},10.5,1,A,B\n"
    )
    result = exdate("import", "bad.csv", status=2)
    assert result[1:] == (
        "",
        'error: bad.csv line 3: quantity "10.5" is not a whole number of contracts. Nothing was recorded.\n',
    )
    assert as_json(exdate, "status")["commit"] == 8


def test_only_a_write_that_succeeds_creates_the_ledger(exdate, folder):
    (folder / "t.csv").write_text(f"{TRADES_HEADER}T1,2022-03-14,{FUTURE},1,1,A,B\n")
    (folder / "bad.csv").write_text(f"{TRADES_HEADER}T1,2022-03-14,{FUTURE},2,1,A,B\n")
    for refusal in (
        ["positions"],
        ["verify"],
        ["apply", "X"],
        ["import", "t.csv", "bad.csv"],
        ["import", "none.csv"],
        ["cancel", "T1"],
        ["nonsense"],
    ):
        assert "Traceback" not in exdate(*refusal, status=2).err
    assert "dry run" in exdate("import", "t.csv", "--dry-run").err
    assert sorted(os.listdir()) == ["bad.csv", "t.csv"]
    exdate("import", "t.csv")
    exdate("--db", "other.db", "import", "t.csv")
    assert {"exdate.db", "other.db"} < set(os.listdir())


@pytest.mark.external
def test_checks_that_find_differences_exit_1(exdate, demo):
    assert "ALPHA" in exdate("reconcile", "statement.csv", status=1).out
    assert "FAILED" in exdate("verify", "--head", "f" * 64, status=1).out
    subprocess.run([sys.executable, "-c", TAMPERING_SCRIPT], check=True)
    assert "commit 5" in exdate("verify", status=1).out
    assert "Recomputed" in exdate("replay", "2022-03-16", status=1).out
    exdate("report", "2022-03-16", "--output", "r.html", status=1)
    assert "DIFFERS" in (demo / "r.html").read_text()


TAMPERING_SCRIPT = """import sqlite3; sqlite3.connect("demo.db").executescript('''DROP TRIGGER exdate_events_no_update;
UPDATE exdate_events SET state = replace(state, 'ty":1,', 'ty":2,') WHERE topic LIKE '%added' ''')"""


def test_hostile_names_stay_text_and_our_csv_reads_back(exdate, folder):
    names = [
        "<script>alert(1)</script>",
        "=1+1",
        "[red]x",
        "-5",
        "@a",
        'Ö, "Ltd"',
        "007",
        "'quoted",
    ]
    with open("t.csv", "w", encoding="utf-8") as file:
        file.write(TRADES_HEADER)
        csv.writer(file).writerows(
            [f"T{n}", "2022-03-14", FUTURE, 5, 1, name, "+B"] for n, name in enumerate(names)
        )
    exdate("import", "t.csv")
    assert all(name in exdate("positions").out for name in names)
    out = exdate("positions", "--format", "csv").out
    assert f"'=1+1,{FUTURE},5\n" in out
    assert f"'+B,{FUTURE},-40\n" in out
    for text in (out, exdate("end-of-day", "2022-03-14", "--format", "csv").out):
        (folder / "back.csv").write_text(text, encoding="utf-8")
        exdate("reconcile", "back.csv")


def test_wide_tables_are_rearranged_and_never_cut(exdate, folder):
    code = "16MAR23 AVGOI CSH QUANTO CFD SABOR"
    name = "CLIENT-ACCOUNT-0000000123"
    figure = "1234567890"
    (folder / "t.csv").write_text(
        f"{TRADES_HEADER}JSE-2022-000000001,2022-03-14,{code},{figure},30000.25,{name},B\n"
    )
    (folder / "p.csv").write_text(f"date,contract,price,size\n2022-03-14,{code},30001.75,100\n")
    (folder / "x.toml").write_text(
        'id="196/2022"\nkind="subdivision"\nunderlying="AVGOI"\nex_date=2022-03-16\nresultant=7\nsource=3'
    )
    exdate("import", "t.csv", "p.csv")
    exdate("announce", "x.toml")
    for step in (
        ["apply", "196/2022"],
        ["end-of-day", "2022-03-14"],
        ["allocation", "196/2022"],
        ["history", "--account", name, "--contract", code],
        ["reverse", "196/2022", "--reason", "r"],
    ):
        out = exdate(*step).out
        assert max(map(len, out.splitlines())) <= 100, out
        assert code in out
        assert figure in out


@pytest.mark.parametrize("name", COMMANDS)
def test_every_commands_help_has_an_example_with_real_flags(exdate, name):
    example = exdate(name, "--help").out.partition("Example:")[2]
    flags = {flag for parameter in COMMANDS[name].params for flag in parameter.opts}
    assert example.split()[:2] == ["exdate", name]
    assert {word for word in example.split() if word.startswith("--")} <= flags


@pytest.mark.external
def test_help_loads_no_database_or_file_reading_library():
    _, imported = installed("--help", env={"PYTHONPROFILEIMPORTTIME": "1"}).communicate()
    heavy = (
        "sqlalchemy sqlite3 psycopg eventsourcing pypdf python_calamine xlsxwriter jinja2 holidays"
    )
    assert "typer" in imported
    assert [name for name in heavy.split() if name in imported] == []
    assert installed("--version").communicate()[0].startswith("exdate 1.")


def test_the_demo_can_be_repeated_and_overwrites_nothing_of_the_users(exdate, folder):
    out = exdate("demo").out
    assert "761.30 / 753.80 = 1.00995" in out
    assert "753.80 / 761.30 = 0.99015" in out
    assert "No commit was made" in exdate("demo").out
    (folder / "trades.csv").write_text("mine")
    assert "trades.csv" in exdate("demo", ".", status=2).err
    assert (folder / "trades.csv").read_text() == "mine"


@pytest.mark.external
@pytest.mark.parametrize("command", [["import", "trades.csv"], ["rebuild"]])
@pytest.mark.slow
def test_a_terminal_gets_a_progress_bar(demo, command):
    screen, terminal = pty.openpty()
    environment = {"EXDATE_DB": "demo.db", "TERM": "xterm"}
    assert installed(*command, stderr=terminal, env=environment).wait() == 0
    assert b"100%" in os.read(screen, 100_000)
    assert installed(*command, env=environment).communicate()[1] == ""


@pytest.mark.external
@pytest.mark.slow
def test_a_terminal_shows_that_a_file_is_still_being_written(demo):
    screen, terminal = pty.openpty()
    slow_writer_script = (
        "import time; from exdate.cli import main, printing; write = printing.write_csv; "
        "printing.write_csv = lambda *given: (time.sleep(1.5), write(*given)); main.main()"
    )
    command = ["journal", "--format", "csv", "--db", "demo.db"]
    with open("journal.csv", "w") as file:
        subprocess.run(
            [sys.executable, "-c", slow_writer_script, *command],
            stdout=file,
            stderr=terminal,
            env=os.environ | {"TERM": "xterm"},
            check=True,
        )
    assert b"Working" in os.read(screen, 100_000)
    assert (demo / "journal.csv").read_text() == installed(*command).communicate()[0] != ""


def test_an_expiry_that_only_exercises_does_not_say_that_nothing_was_open(exdate, demo):
    (demo / "close.csv").write_text(f"date,contract,price\n2022-06-15,{FUTURE},800\n")
    (demo / "manual.toml").write_text('exercise = "manual"')
    exdate("configure", "manual.toml")
    exdate("import", "close.csv")
    assert "nothing was open" in exdate("expire", "2022-06-14").out
    exdate("expire", "2022-06-15")
    out = exdate("expire", "2022-06-15", "--exercise").out
    assert "Restated" in out
    assert "nothing was open" not in out
