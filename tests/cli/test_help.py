"""`exdate --help` lists every command under its job, and a shell can complete a command line."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from exdate.operations import CATALOGUE

from tests.cli.test_commands import COMMANDS

JOBS = ["The day", "Corporate actions", "Corrections", "Questions", "Audit", "Administration"]


def commands_by_heading(help_text):
    sections = re.findall(r"(?m)^(\w[\w ]+):\n((?:  .*\n)+)", help_text)
    return {heading: re.findall(r"(?m)^  (\w[\w-]*)", body) for heading, body in sections}


def test_every_command_is_listed_once_under_its_job(exdate):
    listed = commands_by_heading(exdate("--help").out)
    assert list(listed) == ["Options", *JOBS]
    assert sorted(name for job in JOBS for name in listed[job]) == sorted(COMMANDS)
    assert [name for name, op in CATALOGUE.items() if name not in listed[op.job.value]] == []


@pytest.mark.parametrize("columns", [20, 60, 80, 200])
def test_no_description_is_cut_off_at_any_width(exdate, monkeypatch, columns):
    monkeypatch.setenv("COLUMNS", str(columns))
    _, _, listing = exdate("--help").out.partition("Options:")
    assert "..." not in listing
    unwrapped = "".join(listing.split())
    for name, command in COMMANDS.items():
        summary, _, _ = command.help.partition("\n\n")
        assert name + "".join(summary.split()) in unwrapped


@pytest.fixture
def complete(exdate, monkeypatch, capsys):
    """Return a function that gives what exdate offers to fish for a line, with the descriptions."""

    def offered(line):
        monkeypatch.setenv("_EXDATE_COMPLETE", "complete_fish")
        monkeypatch.setenv("_TYPER_COMPLETE_FISH_ACTION", "get-args")
        monkeypatch.setenv("_TYPER_COMPLETE_ARGS", line)
        with pytest.raises(SystemExit):
            exdate()
        return capsys.readouterr().out.strip().splitlines()

    return offered


def test_a_command_is_completed_with_its_whole_summary(complete):
    assert complete("exdate revi") == [
        "revise\tReplace an action's terms, and apply it again if it was applied."
    ]


def test_completing_a_line_runs_none_of_it(complete, folder):
    assert complete("exdate --version configure jse --format j") == ["json"]
    assert list(folder.iterdir()) == []


def test_a_file_name_is_left_to_the_shell(complete):
    assert complete("exdate import trades.csv ") == []
    assert complete("exdate report 2022-03-16 --output ") == []


@pytest.mark.external
@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
def test_bash_completes_commands_flags_and_choices_and_no_file_is_written(folder):
    script = """
        eval "$(exdate --show-completion)"
        offer() {
            COMP_WORDS=(exdate "$@") COMP_CWORD=$#
            _exdate_completion exdate
            echo "${COMPREPLY[*]}"
        }
        offer declare-
        offer apply --str
        offer apply --allocation ""
        complete -p exdate
    """
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"HOME": str(folder), "PATH": path}
    done = subprocess.run(["bash", "-c", script], env=environment, capture_output=True, text=True)
    assert done.stdout.splitlines() == [
        "declare-closure declare-opening",
        "--strike-factor",
        "nearest balanced member",
        "complete -o default -F _exdate_completion exdate",  # The default is file names.
    ]
    assert list(folder.iterdir()) == []
