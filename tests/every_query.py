"""A ledger on which each query of the catalogue can be asked, and the arguments to ask it with.

The arguments follow from each query's declaration, so a test over `QUERIES` covers a new query too.
"""

import io
import shutil
from contextlib import chdir, redirect_stderr, redirect_stdout

import pytest
from exdate import Cash, Ledger, Rate
from exdate.cli.main import run

from tests.book import EX, FUTURE, LDT, action

_REQUIRED_ARGUMENTS = {
    "account": "ALPHA",
    "contract": FUTURE,
    "date": str(EX),
    "ex_date": str(EX),
    "file": "statement.csv",
    "id": "111/2022",
    "since": "1",
}


@pytest.fixture(scope="session")
def _answering_template(tmp_path_factory):
    folder = tmp_path_factory.mktemp("answering")
    with chdir(folder), redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()):
        assert run(["demo", "."]) == 0
    (folder / "statement.csv").write_text(f"account,contract,quantity\nALPHA,{FUTURE},1\n")
    with Ledger.open(folder / "demo.db", actor="ops") as ledger:
        fee = Cash(cash_id="007", date=EX, account="ALPHA", amount="-12.345", type="fee")
        ledger.record([fee, Rate(date=LDT, name="SABOR", rate="4.25")], reason="late")
        ledger.announce(
            action("subdivision", id="THIRDS", ex_date="2022-03-23", resultant=4, source=3)
        )
        ledger.declare_closure("2022-04-05", propose=True)
    return folder


@pytest.fixture
def answering(_answering_template, folder, monkeypatch):
    """The demo's ledger, with a little more. It is in the current folder, and in EXDATE_DB."""
    shutil.copytree(_answering_template, folder, dirs_exist_ok=True)
    monkeypatch.setenv("EXDATE_DB", "demo.db")
    with Ledger.open("demo.db", actor="ops") as ledger:
        yield ledger


def arguments_for(query, ledger):
    """Return a value for each parameter that a query requires, by the parameter's name."""
    known = _REQUIRED_ARGUMENTS | {"number": ledger.proposals()[0].proposal}
    if query.name == "preview":  # The demo's own action is applied already.
        known["id"] = "THIRDS"
    return {
        parameter.name: known[parameter.name]
        for parameter in query.parameters
        if parameter.required
    }


def with_and_without_details(queries):
    """Yield each query with no options, and again with `details` if it takes that."""
    for query in queries:
        yield query, {}
        if query.takes("details"):
            yield query, {"details": True}


def command_line_for(query, ledger):
    """Return the words of the command that asks a query with `arguments_for`."""
    arguments = arguments_for(query, ledger)
    words = [query.name]
    for parameter in query.parameters:
        if parameter.required and not parameter.positional:
            words.append(f"--{parameter.key}")
        if parameter.required:
            words.append(arguments[parameter.name])
    return words


def ask(query, ledger, **options):
    """Return a query's result from the library. One that makes a file is given a name for it."""
    arguments = arguments_for(query, ledger) | options
    if query.output:
        suffix = query.output.suffixes[0] if query.output.suffixes else "txt"
        arguments["output"] = f"made.{suffix}"
    return query.call(ledger, arguments)
