"""`Ledger` as a host's engineer meets it."""

import ast
import inspect
import typing
from datetime import UTC, date, datetime
from pathlib import Path

import pytest
from exdate import Ledger
from exdate.results import PreviewedEffect

from tests.book import agl, refused, trade

SOURCE = Path(__file__).parents[2] / "src"
METHODS = [name for name, _ in inspect.getmembers(Ledger, inspect.isroutine) if name[0] != "_"]


def test_it_is_one_class():
    assert Ledger.__mro__ == (Ledger, object)


@pytest.mark.parametrize("name", METHODS)
def test_a_method_spells_its_keyword_arguments_out(name):
    method = getattr(Ledger, name)
    parameters = inspect.signature(method).parameters.values()
    assert [p.name for p in parameters if p.kind is p.VAR_KEYWORD] == []
    assert "return" in typing.get_type_hints(method)


def test_a_mistyped_keyword_names_the_method():
    with (
        Ledger.open(":memory:") as ledger,
        pytest.raises(TypeError, match=r"Ledger\.positions\(\).*acount"),
    ):
        ledger.positions(acount="A")


@pytest.mark.parametrize(
    "call", [lambda: Ledger("x.db"), lambda: Ledger(), lambda: Ledger("x.db", timeout=1)]
)
def test_calling_the_class_points_to_open(call):
    with pytest.raises(TypeError, match=r"Ledger\.open"):
        call()


def test_the_ways_in_use_none_of_its_private_members():
    with Ledger.open(":memory:") as ledger:
        private = {name for name in dir(ledger) if name.startswith("_") and not name.endswith("__")}
    used = [
        f"{path.name}: {ast.unparse(node)}"
        for folder in ("server", "cli", "operations")
        for path in (SOURCE / folder).rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text()))
        if isinstance(node, ast.Attribute)
        and node.attr in private
        and ast.unparse(node.value) != "self"
    ]
    assert used == []


def test_today_and_business_dates_are_in_the_markets_zone():
    late = datetime(2022, 3, 15, 23, tzinfo=UTC)
    with Ledger.open(":memory:", clock=lambda: late) as ledger:
        assert ledger.today() == ledger.business_date(late) == date(2022, 3, 16)
        ledger.configure({"zone": "America/New_York"})
        assert ledger.today() == ledger.business_date(late.isoformat()) == date(2022, 3, 15)


def test_observers_hear_of_commits_and_not_of_repeats_or_dry_runs(ledger):
    heard = []
    ledger.observe_commits(lambda waited, worked: heard.append(worked))
    ledger.record([trade(1, id="T1")])
    ledger.record([trade(1, id="T1")])
    ledger.record([trade(1)], dry_run=True)
    assert len(heard) == 1 and heard[0] > 0


def test_a_write_is_held_to_its_dry_run(ledger):
    ledger.record([trade(100)])
    ledger.announce(agl())
    outdated = ledger.expecting_preview(PreviewedEffect())
    outdated.apply("111/2022", close=779, dry_run=True)
    ledger.record([trade(100)])
    with refused("than what was shown", ledger=ledger):
        outdated.apply("111/2022", close=779)

    current = ledger.expecting_preview(PreviewedEffect())
    current.apply("111/2022", close=779, dry_run=True)
    assert current.apply("111/2022", close=779).totals[0].long_after == 202
