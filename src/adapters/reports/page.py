"""The report as one HTML file that needs no network."""

from collections.abc import Iterator
from datetime import UTC
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

import jinja2

from ...presentation.action_wording import action_name
from ...presentation.cells import cell_text, is_figure
from ...presentation.replay_wording import verdict
from ...results import Replay
from .content import Section, sections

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
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {
        "action_name": action_name,
        "rows_as_text": _rows_as_text,
        "numeric_columns": _numeric_columns,
    }
    template = environment.from_string(files(__package__).joinpath("page.html").read_text("utf-8"))
    bars = _bars(replay)
    template.stream(
        replay=replay,
        verdict=verdict(replay),
        tables=sections(replay, as_numbers=False),
        bars=bars[:BARS_SHOWN],
        contracts=len(bars),
        rows_shown=ROWS_SHOWN,
    ).dump(str(path), encoding="utf-8")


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
