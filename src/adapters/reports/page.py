"""The report as a document to read or print, in one HTML file that needs no network."""

from collections.abc import Iterator
from datetime import UTC
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import jinja2

from ...presentation import action_in_words, decision_wording, replay_summary, replay_wording
from ...presentation.action_wording import action_name
from ...presentation.cells import cell_text, is_figure
from ...presentation.trail_columns import MONEY_MOVED, RECORD
from ...results import Replay
from . import figures, people
from .section import Section

# For speed, a long table shows only this many rows at once. The rest are in the page, and appear
# when they match the table's filter or are printed.
ROWS_SHOWN = 500
BARS_SHOWN = 20


class _Bar(NamedTuple):
    """A bar of the page's chart: one contract's open interest before and after its adjustment.

    Open interest is the larger of the contract's long and short sides.
    """

    contract: str
    before: int
    after: int


def write_page(replay: Replay, path: Path) -> None:
    """Write a replay's report to `path`, as HTML."""
    bars = _bars(replay)
    name = "Ex-date report" if replay.actions else "Report of the day"
    _template().stream(
        replay=replay,
        title=f"{name}: {replay.ex_date}",
        verdict=replay_wording.verdict(replay),
        evidence=replay_wording.evidence(replay),
        head_hash=figures.head_hash(replay),
        statements={
            topic: replay_summary.statements_on(topic, replay)
            for topic in replay_summary.TOPIC_HEADINGS
        },
        nothing_to_look_at=replay_summary.nothing_to_look_at(replay),
        adjustments={adjustment.id: adjustment for adjustment in replay.adjustments},
        tables=_tables(replay),
        restatements=figures.restatements_by_commit(replay),
        bars=bars[:BARS_SHOWN],
        contracts=len(bars),
    ).dump(str(path), encoding="utf-8")


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda name: (files(__package__) / name).read_text("utf-8")),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    environment.globals |= {
        "rows_shown": ROWS_SHOWN,
        "topic_headings": replay_summary.TOPIC_HEADINGS,
        "decision_names": decision_wording.DECISION_NAMES,
    }
    environment.filters |= {
        "action_name": action_name,
        "in_sentences": action_in_words.in_sentences,
        "working_lines": action_in_words.working_lines,
        "rounding_sentences": action_in_words.rounding_sentences,
        "terms_with_source": figures.terms_with_source,
        "undoing_of": decision_wording.undoing_of,
        "at_stake": decision_wording.at_stake,
        "money_and_payment": decision_wording.money_and_payment,
        "records_table": lambda change: Section.of("", RECORD, change.records),
        "money_table": lambda change: Section.of("", MONEY_MOVED, change.money_moved),
        "cell_text": cell_text,
        "time": lambda time: cell_text(time, zone=UTC),
        "rows_as_text": _rows_as_text,
        "numeric_columns": _numeric_columns,
    }
    return environment.get_template("page.html")


def _tables(replay: Replay) -> dict[str, Section]:
    # There may be a given allocation for every position, so those are a table and not paragraphs.
    given = [decision for decision in replay.decisions if decision.kind == "given_allocation"]
    return {
        "differences": figures.differences(replay),
        "given_allocations": people.given_allocations(given),
        "findings": people.findings(replay),
        "steps": figures.steps(replay),
        "strike_map": figures.strike_map(replay.adjustments),
        "totals": figures.totals(replay.adjustments),
        "accounts": figures.accounts(replay.adjustments),
        "expiries": figures.expiries(replay),
        "distributions": figures.distributions(replay),
        "dues": figures.dues(replay),
        "loosened": people.loosened_controls(replay),
        "settings": people.settings(replay),
    }


def _bars(replay: Replay) -> list[_Bar]:
    """Return a bar for each contract that was adjusted, the largest first."""
    bars = []
    for adjustment in replay.adjustments:
        for totals in adjustment.totals:
            before = max(totals.long_before, totals.short_before)
            after = max(totals.long_after, totals.short_after)
            bars.append(_Bar(totals.contract, before, after))
    return sorted(bars, key=lambda bar: max(bar.before, bar.after), reverse=True)


def _rows_as_text(section: Section) -> Iterator[list[str]]:
    kinds = [column.kind for column in section.columns]
    for row in section.rows:
        yield [cell_text(value, kind, UTC) for value, kind in zip(row, kinds, strict=True)]


def _numeric_columns(section: Section) -> list[int]:
    """Return the places of the columns that hold only figures, counted from 1 as CSS counts."""
    places = []
    for place, cells in enumerate(zip(*section.rows[:ROWS_SHOWN], strict=True), 1):
        values = [cell for cell in cells if cell is not None]
        if values and all(map(is_figure, values)):
            places.append(place)
    return places
