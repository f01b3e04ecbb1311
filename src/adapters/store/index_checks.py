"""Checks that a ledger has each of its indexes, and that each is sound. Repairs those that are not.

A write finds out through an index whether an id is new. So one wrong byte in an index can have the
same trade booked twice, while every row of every table is right.

Here a primary key counts as an index. An index's `info["format"]` is the stored format that
introduced it, if that is later than its table's.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import sqlalchemy as sa

from ...domain.errors import DamageError, StorageError
from ...sql.indexes import IndexShape, StoredIndex
from ...sql.session import Session
from . import schema


class IndexFault(NamedTuple):
    """The first thing that is wrong with one table's indexes."""

    table: sa.Table
    description: str  # As a clause.
    is_unreadable: bool = False  # The database gave up with an error.


class IndexReport(NamedTuple):
    """What a check of some tables' indexes found."""

    faults: list[IndexFault]
    checked: int  # How many indexes were compared with their tables.
    skipped: list[str]  # The names of any that the database could not be made to search.


def check_indexes(session: Session, tables: Iterable[sa.Table], stored_format: int) -> IndexReport:
    """Check the indexes that a stored format gives these tables. A missing table is passed over."""
    existing = session.names()
    faults = []
    checked = 0
    skipped: list[str] = []
    for table in tables:
        if table.name not in existing:
            continue
        stored = _own_indexes(session, table)
        if description := next(_faults_of_definition(table, stored, stored_format), None):
            faults.append(IndexFault(table, description))
            continue
        inspection = session.dialect.indexes.inspect(
            session.cursor, session.prefix, table.name, stored
        )
        if inspection.damage:
            faults.append(IndexFault(table, inspection.damage, inspection.is_unreadable))
        checked += len(stored) - len(inspection.skipped)
        skipped += inspection.skipped
    return IndexReport(faults, checked, skipped)


def repair_indexes(session: Session, faults: Sequence[IndexFault]) -> None:
    """Make the log's indexes again, and remove those of a read table, where they are faulty.

    A read table that is itself damaged is emptied or removed. `schema.clear_read_tables` then
    creates whatever is missing. The faults must have been found in an earlier transaction, because
    SQLite writes nothing in one that has met an unreadable page.
    """
    failures = session.dialect.failures
    is_readable = not any(fault.is_unreadable for fault in faults)
    for fault in faults:
        try:
            indexes = [
                index for index in _own_indexes(session, fault.table) if not index.is_primary_key
            ]
            session.dialect.indexes.drop(
                session.cursor, session.prefix, indexes, is_readable=is_readable
            )
            if fault.table is schema.events:
                _index_the_log_again(session, fault)
            elif fault.is_unreadable or not _is_sound_with_only_its_key(session, fault.table):
                session.dialect.indexes.discard_rows(
                    session.cursor, session.prefix, fault.table.name, is_readable=is_readable
                )
                _renew_primary_key(session, fault.table)
        except failures.driver_error as error:
            if failures.means(error, "permission_denied"):
                raise StorageError(
                    f"{fault.description}. Only the role that owns the tables can repair that, so "
                    "run rebuild as that role.",
                    "permission_denied",
                ) from None
            if failures.means(error, "damaged"):
                raise _beyond_repair(fault) from None
            raise


def _index_the_log_again(session: Session, fault: IndexFault) -> None:
    _renew_primary_key(session, schema.events)
    session.create(schema.events, session.names())
    if check_indexes(session, [schema.events], schema.FORMAT).faults:
        raise _beyond_repair(fault)


def _beyond_repair(fault: IndexFault) -> DamageError:
    return DamageError(
        f"{fault.description}, and rebuild cannot repair that. If backup can still copy the "
        "ledger, restore the copy into a new one. If not, restore an earlier backup."
    )


def _is_sound_with_only_its_key(session: Session, table: sa.Table) -> bool:
    stored = _own_indexes(session, table)
    if not any(index.shape == _shape_of_key(table) and index.is_valid for index in stored):
        return False
    inspection = session.dialect.indexes.inspect(session.cursor, session.prefix, table.name, stored)
    return inspection.damage is None


def _renew_primary_key(session: Session, table: sa.Table) -> None:
    columns = [column.name for column in table.primary_key]
    session.dialect.indexes.renew_primary_key(session.cursor, session.prefix, table.name, columns)


def _own_indexes(session: Session, table: sa.Table) -> list[StoredIndex]:
    """Return the indexes of a table that exdate made, and none that a host has added."""
    own_names = {index.name for index in table.indexes} | schema.FORMER_INDEXES
    stored = session.dialect.indexes.stored(session.cursor, session.prefix, table.name)
    return [index for index in stored if index.is_primary_key or index.name in own_names]


def _faults_of_definition(
    table: sa.Table, stored: list[StoredIndex], stored_format: int
) -> Iterator[str]:
    """Yield each way in which a table's indexes are not defined as its stored format has them."""
    key = next((index for index in stored if index.is_primary_key), None)
    if key is None:
        yield f"{table.name} has no primary key"
    elif key.shape != _shape_of_key(table):
        yield f"{table.name} has the wrong primary key"

    shapes = {index.name: index.shape for index in stored}
    for declared in sorted(table.indexes, key=lambda index: str(index.name)):
        shape = shapes.get(str(declared.name))
        if shape is None:
            if declared.info.get("format", 1) <= stored_format:
                yield f"the index {declared.name} is missing"
        elif declared.unique and not shape.is_unique:
            yield f"the index {declared.name} is not unique"
        elif shape != _shape_of(declared):
            yield f"the index {declared.name} is not defined as exdate defines it"

    for index in stored:
        if not index.is_valid:
            yield f"the index {index.name} is marked as invalid"


def _shape_of_key(table: sa.Table) -> IndexShape:
    columns = tuple(column.name for column in table.primary_key)
    return IndexShape(columns, is_unique=True, is_partial=False)


def _shape_of(index: sa.Index) -> IndexShape:
    columns = tuple(
        expression.name if isinstance(expression, sa.Column) else None
        for expression in index.expressions
    )
    return IndexShape(columns, bool(index.unique), is_partial="where" in index.info)
