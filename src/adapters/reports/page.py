"""The report as one HTML file that needs no network."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from fractions import Fraction
from importlib.resources import files
from pathlib import Path

import jinja2

from ...results import Replay
from .content import Section, tables, verdict

ROWS_SHOWN = 500  # A browser lays out only these; the filter and the printer reach the rest.
BARS_SHOWN = 20


def write_page(replay: Replay, path: Path) -> None:
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {"text": _text, "numeric_columns": _numeric_columns}
    template = environment.from_string(files(__package__).joinpath("page.html").read_text("utf-8"))
    bars = sorted(
        (
            (t.contract, max(t.long_before, t.short_before), max(t.long_after, t.short_after))
            for adjustment in replay.adjustments
            for t in adjustment.totals
        ),
        key=lambda bar: -max(bar[1:]),
    )
    template.stream(
        replay=replay,
        verdict=verdict(replay),
        tables=tables(replay),
        bars=bars[:BARS_SHOWN],
        contracts=len(bars),
        rows_shown=ROWS_SHOWN,
    ).dump(str(path), encoding="utf-8")


def _text(value: object) -> str:
    if isinstance(value, datetime):
        return f"{value:%Y-%m-%d %H:%M:%S} UTC"
    return "" if value is None else f"{value:f}" if isinstance(value, Decimal) else str(value)


def _numeric_columns(table: Section) -> Sequence[int]:
    """Counted from 1, as CSS does."""
    columns = enumerate(zip(*table.rows[:ROWS_SHOWN], strict=True), 1)
    kinds = (
        (n, {isinstance(c, int | Decimal | Fraction) for c in cells if c is not None})
        for n, cells in columns
    )
    return [n for n, are_numbers in kinds if are_numbers == {True}]
