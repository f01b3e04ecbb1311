"""Every refusal and warning has a code, and the manual lists them all."""

import ast
import copy
import json
import pickle
import re
from pathlib import Path
from typing import get_args

import pytest
from exdate import ExdateError, Ledger, Price, StorageError
from exdate.domain import codes
from exdate.results import Fault

from tests.book import FUTURE, LDT, agl, book, refused, run, trade

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("headings", "listed"),
    [
        (["Refusals"], codes.RefusalCode),
        (["Warnings", "Advisories"], codes.WarningCode),
        (["Findings", "Advisories"], codes.FindingCode),
    ],
)
def test_the_manual_lists_exactly_the_codes(headings, listed):
    page = (ROOT / "docs/reference/codes.md").read_text()
    sections = [page.split(f"## {heading}\n")[1].split("\n## ")[0] for heading in headings]
    assert re.findall(r"(?m)^\| `(\w+)` \|", "".join(sections)) == list(get_args(listed))


def test_no_refusal_of_ours_is_left_without_a_code():
    assert [
        f"{path.name} line {node.lineno}"
        for path in (ROOT / "src").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Call)
        and getattr(node.func, "id", None) == "ExdateError"
        and len(node.args) < 2
    ] == []


def test_a_refusal_has_a_fault_for_each_place(ledger):
    ledger.record([trade(5, id="T1"), Price(date=LDT, contract=FUTURE, price=1)])
    with refused("T1") as caught:
        ledger.record([trade(1), trade(6, id="T1")])
    (fault,) = caught.value.faults
    assert caught.value.code == "id_reused"
    assert fault.place == "record 2"
    assert fault.code == "id_reused"
    assert fault.message.startswith("trade T1 is given again")
    with refused() as caught:
        ledger.record([trade(6, id="T1"), Price(date=LDT, contract=FUTURE, price=2)])
    assert caught.value.code == "several_faults"
    assert [fault.code for fault in caught.value.faults] == ["id_reused", "fact_differs"]


def test_a_refusal_of_the_whole_command_has_one_fault_with_no_place(ledger):
    with refused() as caught:
        ledger.apply("X")
    assert caught.value.faults == (Fault(None, "unknown_action", str(caught.value)),)
    assert ExdateError("a host's own").code == "refused"
    assert StorageError().code == "storage_failed"


def test_refusals_and_warnings_keep_their_codes_between_processes():
    with Ledger.open(":memory:") as ledger:
        ledger.record(book(A=50, B=50, C=-100))
        (warning,) = run(ledger, agl()).warnings
        with refused() as caught:
            ledger.cancel("T9", reason="r")
    for twin in (pickle.loads(pickle.dumps(warning)), copy.deepcopy(warning)):
        assert (twin, twin.code) == (json.loads(json.dumps(warning)), "unbalanced")
    twin = pickle.loads(pickle.dumps(caught.value))
    assert twin.code == "unknown_id"
    assert twin.faults == caught.value.faults
    assert str(twin) == str(caught.value)
