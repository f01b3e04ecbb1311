"""Comparing a ledger's read tables, row by row, with those that its log gives."""

from collections.abc import Iterable, Iterator
from itertools import islice, zip_longest

import sqlalchemy as sa

from ...adapters.store.log import Log
from ...adapters.store.schema import FORMAT
from ...projections import tables
from ...sql import PAGE, Row
from ...sql.session import Session

Mismatch = tuple[str, int | None]  # The problem, and the commit that it is in.


def mismatches(stored: Log, fresh: Session, *, but: sa.Table | None) -> Iterator[Mismatch]:
    in_use = tables.in_format(format := stored.head.format)
    for table in (t for t in tables.in_format(FORMAT) if t not in in_use):
        if fresh.rows(sa.select(table)):
            yield f"exdate_head says format {format}, but the log is newer. Run rebuild.", None
    for table in (t for t in in_use if t is not but):
        with stored.session.scan(table) as found, fresh.scan(table) as due:
            later = range(stored.head.commit + 1, stored.latest_commit() + 1)
            pairs = _before(later, table, found, due) if later else _unlike(found, due)
            pair = next(((its, ours) for its, ours in pairs if its != ours), None)
        if pair:
            its, ours = pair
            row = dict(zip(table.columns.keys(), ours or (), strict=False))
            yield (
                f"the log is sound, but {table.name} has {its or 'no row'} where the log "
                f"gives {ours or 'none'}. Run rebuild.",
                row.get("known_from") or row.get("last_commit"),
            )
    if stored.head.stale:
        yield "the log is sound, but rows were deleted from a read table. Run rebuild.", None


def _unlike(found: Iterable[Row], due: Iterable[Row]) -> Iterator[tuple[Row | None, Row | None]]:
    """Pair the rows up, passing over whole pages that are equal."""
    found, due = iter(found), iter(due)
    while any(pages := (list(islice(found, PAGE)), list(islice(due, PAGE)))):
        if pages[0] != pages[1]:
            yield from zip_longest(*pages)


def _before(
    later: range, table: sa.Table, found: Iterable[Row], due: Iterable[Row]
) -> Iterator[tuple[Row | None, Row | None]]:
    """Pair the rows up, leaving out the work of the commits that came while we were checking.

    A position that they moved is passed over: answers for earlier commits do not use its row.
    """
    columns, width, expected = table.columns.keys(), len(table.primary_key), iter(due)
    ours = next(expected, None)
    for its in found:
        row = dict(zip(columns, its, strict=True))
        if row.get("known_from") in later:
            continue
        if row.get("last_commit") in later:
            if ours and ours[:width] == its[:width]:
                ours = next(expected, None)
            continue
        if row.get("known_until") in later:
            its = tuple((row | {"known_until": tables.OPEN_ENDED}).values())
        yield its, ours
        ours = next(expected, None)
    yield None, ours
