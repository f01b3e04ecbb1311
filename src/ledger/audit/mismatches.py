"""Comparing a ledger's read tables, row by row, with the ones that were rebuilt from its log."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice, zip_longest
from typing import NamedTuple

import sqlalchemy as sa

from ...adapters.store.log import Log
from ...adapters.store.schema import FORMAT, missing_views
from ...projections import tables
from ...sql import PAGE, Row
from ...sql.failures import Failed
from ...sql.session import Session

_RowPair = tuple[Row | None, Row | None]  # As stored, and as rebuilt. None is a missing row.


class Mismatch(NamedTuple):
    """Something that is wrong, though the log's hashes are right."""

    problem: str
    commit: int | None = None  # The commit that the row comes from, where that is known.


def first_mismatch(log: Log, rebuilt: Session, *, skip: sa.Table | None = None) -> Mismatch | None:
    """Return the first way in which a ledger's read tables differ from those in `rebuilt`.

    `skip` is a table that the caller has compared already, in another way.
    """
    stored_format = log.head.format
    stored_tables = tables.in_format(stored_format)
    # A ledger in an older format lacks the newer tables, so its log must give no rows for them.
    for table in tables.in_format(FORMAT):
        is_only_of_newer_events = table not in stored_tables and not table.info.get("backfilled")
        if is_only_of_newer_events and rebuilt.rows(sa.select(table)):
            return Mismatch(
                f"exdate_head says format {stored_format}, but the log is newer. Run rebuild."
            )
    for table in stored_tables:
        if table is not skip and (pair := _first_unequal_pair(log, rebuilt, table)):
            return _describe(table, *pair)
    if missing := missing_views(log.session, stored_format):
        return Mismatch(f"the log is sound, but the view {missing[0]} is missing. Run rebuild.")
    if log.head.stale:
        return Mismatch("the log is sound, but rows were deleted from a read table. Run rebuild.")
    return None


def unless_unreadable(log: Log, compare: Callable[[], Mismatch | None]) -> Mismatch | None:
    """Run a comparison. A stored table that cannot be read, or is missing, is a mismatch too."""
    failures = log.session.dialect.failures
    try:
        return compare()
    except (failures.driver_error, Failed) as error:
        if not failures.means(error, "damaged"):
            raise
        cause = str(error).partition("\n")[0]
        return Mismatch(
            f"the log is sound, but a read table cannot be read ({cause}). Run rebuild."
        )


def _first_unequal_pair(log: Log, rebuilt: Session, table: sa.Table) -> _RowPair | None:
    with log.session.scan(table) as stored_rows, rebuilt.scan(table) as rebuilt_rows:
        # In a host's transaction at READ COMMITTED, the tables also show the commits that others
        # have made since the check began. The rebuilt tables do not have those.
        later_commits = range(log.head.commit + 1, log.latest_commit() + 1)
        if later_commits:
            pairs = _pairs_ignoring_commits(later_commits, table, stored_rows, rebuilt_rows)
        else:
            pairs = _pairs_of_unequal_pages(stored_rows, rebuilt_rows)
        for stored_row, rebuilt_row in pairs:
            if stored_row != rebuilt_row:
                return stored_row, rebuilt_row
    return None


def _describe(table: sa.Table, stored_row: Row | None, rebuilt_row: Row | None) -> Mismatch:
    problem = (
        f"the log is sound, but {table.name} has {stored_row or 'no row'} where the log "
        f"gives {rebuilt_row or 'none'}. Run rebuild."
    )
    cells = dict(zip(table.columns.keys(), rebuilt_row or (), strict=False))
    return Mismatch(problem, cells.get("known_from") or cells.get("last_commit"))


def _pairs_of_unequal_pages(
    stored_rows: Iterable[Row], rebuilt_rows: Iterable[Row]
) -> Iterator[_RowPair]:
    """Pair the rows up. Whole pages are compared first, which is much quicker than row by row."""
    stored = iter(stored_rows)
    rebuilt = iter(rebuilt_rows)
    while True:
        stored_page = list(islice(stored, PAGE))
        rebuilt_page = list(islice(rebuilt, PAGE))
        if not stored_page and not rebuilt_page:
            return
        if stored_page != rebuilt_page:
            yield from zip_longest(stored_page, rebuilt_page)


def _pairs_ignoring_commits(
    later_commits: range, table: sa.Table, stored_rows: Iterable[Row], rebuilt_rows: Iterable[Row]
) -> Iterator[_RowPair]:
    """Pair the rows up, as they were before some later commits changed the stored table.

    Both tables come in the order of their key. Three columns say which commits touched a row:
    `known_from` added it, `known_until` ended it, and `last_commit` last overwrote it.
    """
    columns = table.columns.keys()
    key_length = len(table.primary_key)
    rebuilt = iter(rebuilt_rows)
    rebuilt_row = next(rebuilt, None)
    for stored_row in stored_rows:
        cells = dict(zip(columns, stored_row, strict=True))
        if cells.get("known_from") in later_commits:  # They added the row.
            continue
        if cells.get("last_commit") in later_commits:
            # They overwrote a position's running total, so its old value cannot be compared.
            # Answers for earlier commits no longer use that row.
            if rebuilt_row and rebuilt_row[:key_length] == stored_row[:key_length]:
                rebuilt_row = next(rebuilt, None)
            continue
        if cells.get("known_until") in later_commits:  # They ended the row.
            cells["known_until"] = tables.OPEN_ENDED
        yield tuple(cells.values()), rebuilt_row
        rebuilt_row = next(rebuilt, None)
    yield None, rebuilt_row  # A rebuilt row that is left over is missing from the stored table.
