"""A type checker accepts what the public API accepts, and reports what it refuses."""

import ast
import inspect
import os
import re
import subprocess
import sys
import typing

import exdate
import pytest
from exdate.ledger.recording.record import Record

HOST_PROGRAM = """
import datetime
from dataclasses import replace
from decimal import Decimal
from typing import assert_type

import exdate

future, option, day = "15JUN22 AGL PHY", "15JUN22 AGL PHY 700C", "2022-03-14"
noon = datetime.datetime(2022, 3, 14, 12, tzinfo=datetime.UTC)

trade = exdate.Trade(trade_id="T", trade_date=day, contract=option, quantity="5", price="79", buyer="A")
assert_type(trade.price, Decimal)
assert_type(trade.quantity, int)
assert_type(trade.trade_date, datetime.date)
cancel = exdate.Cancel("T", accounts="A", quantity="6")
assert_type(cancel.accounts, tuple[str, ...])
exdate.Cancel("T", accounts=["A", "B"])
exdate.Transfer(transfer_id="X", date=noon, contract=future, quantity=1, to_account="B", price=7)
exdate.Exercise(exercise_id="E", date=day, account="A", contract=option, quantity=Decimal(1))
exdate.Abandonment(abandonment_id="L", date=day, account="A", contract=option, quantity="1")
exdate.Distribution(date=day, contract=future, amount="1.5", type="dividend")
exdate.GivenAllocation(action="N", account="A", contract=future, before="1", after=2)

with exdate.Ledger.open(":memory:") as ledger:
    ledger.record(
        [
            trade,
            exdate.Amend(replace(trade, quantity=6)),
            cancel,
            exdate.Balance(date=day, account="A", contract=future, quantity=1, price=779),
            exdate.Price(date=noon, contract=future, price=780, size="100", open_interest="1"),
            exdate.Membership(account="A", member="M", clearing_member="C", start=day),
            exdate.Cash(cash_id="F", date=day, account="A", amount=-10, type="fee"),
        ],
        reason="A test",
    )
    assert_type(ledger.positions(as_of=noon, known_at="1")[0].quantity, int)
    assert_type(ledger.statement(day, by="member").total.due, Decimal)
    ledger.changes(noon)


def mistakes() -> None:
    exdate.Price(date=day, contract=future, price=779.5)  # mistake
    exdate.Price(date=day, contract=future)  # mistake
    trade.price = Decimal(1)  # mistake
    ledger.changes(None)  # mistake
"""


@pytest.mark.external
@pytest.mark.slow
def test_mypy_reports_only_the_mistakes_in_a_hosts_program(tmp_path):
    (tmp_path / "host.py").write_text(HOST_PROGRAM)
    # mypy cannot follow the import hook of an editable install, so it is shown the package.
    (tmp_path / "exdate").symlink_to(os.path.dirname(exdate.__file__))
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", "host.py"]

    checked = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)

    reported = {int(line) for line in re.findall(r"host\.py:(\d+): error", checked.stdout)}
    lines = enumerate(HOST_PROGRAM.splitlines(), 1)
    mistakes = {number for number, line in lines if line.endswith("# mistake")}
    assert reported == mistakes, checked.stdout + checked.stderr


def test_the_ledger_accepts_the_rest_of_that_program():
    variables = {}
    exec(HOST_PROGRAM, variables)
    assert variables["cancel"].accounts == ("A",)


@pytest.mark.parametrize(
    "record_type", [cls for cls in typing.get_args(Record) if cls is not exdate.Amend]
)
def test_the_init_that_type_checkers_see_has_the_parameters_of_the_real_one(record_type):
    (declared,) = (
        node
        for node in ast.walk(ast.parse(inspect.getsource(record_type)))
        if isinstance(node, ast.FunctionDef) and node.name == "__init__"
    )
    variables = dict(vars(inspect.getmodule(record_type)))
    exec(ast.unparse(declared), variables)

    def parameters_of(function):
        parameters = inspect.signature(function).parameters.values()
        return [(parameter.name, parameter.kind, parameter.default) for parameter in parameters]

    assert parameters_of(variables["__init__"]) == parameters_of(record_type.__init__)
