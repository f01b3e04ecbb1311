"""The report as a workbook, with real numbers and dates. Text stays text, even "=1+1"."""

from collections.abc import Iterator
from pathlib import Path

from ...results import Replay
from ..files.workbook_writer import new_workbook
from . import figures, people
from .section import Section


def write_workbook(replay: Replay, path: Path) -> None:
    """Write a replay's report to `path`, with a sheet for each section."""
    # An auditor calculates with these figures, so even a factor of 1/3 is a number.
    with new_workbook(path, rounds_figures=True) as workbook:
        for section in _sections(replay):
            workbook.add_table(section.title, section.columns, section.rows)


def _sections(replay: Replay) -> Iterator[Section]:
    """Yield the sheets. Programs read them, so a new one goes at the end."""
    yield figures.summary(replay)
    yield people.findings(replay)
    yield figures.differences(replay)
    yield figures.terms(replay)
    yield figures.working_as_numbers(replay)
    yield figures.steps(replay)
    yield figures.strike_map(replay.adjustments)
    yield figures.totals(replay.adjustments)
    if replay.payment:
        yield figures.dues(replay)
    yield figures.expiries(replay)
    yield figures.restatements(replay)
    yield figures.accounts(replay.adjustments)
    yield people.decisions(replay)
    yield people.later_changes(replay)
    yield people.money_moved(replay.later_changes, "Money moved")
    yield people.money_moved(replay.corrections_paid, "Corrections paid")
    yield people.settings(replay)
    yield people.loosened_controls(replay)
    yield figures.actions_in_words(replay)
    yield figures.distributions(replay)
