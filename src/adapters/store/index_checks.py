"""Checks that a ledger has each of its indexes, and that each is sound. Repairs those that are not.

A write finds out through an index whether an id is new. So one wrong byte in an index can have the
same trade booked twice, while every row of every table is right.

Here a primary key counts as an index. An index's `info["format"]` is the stored format that
introduced it, if that is later than its table's.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import sqlalchemy as sa

from ...domain.errors import DamageError, StorageError
from ...sql.indexes import IndexShape, StoredIndex
from ...sql.session import Session
from . import schema


class IndexReport(NamedTuple):
    """What a check of some tables' indexes found."""

    faults: dict[sa.Table, str]  # The first fault of each table that has one, as a clause.
    checked: int  # How many indexes were compared with their tables.
    skipped: list[str]  # The names of any that the database could not be made to search.


def check_indexes(session: Session, tables: Iterable[sa.Table], stored_format: int) -> IndexReport:
    """Check the indexes that a stored format gives these tables. A missing table is passed over."""
    care = session.dialect.indexes
    existing = session.names()
    faults = {}
    checked = 0
    skipped: list[str] = []
    for table in tables:
        if table.name not in existing:
            continue
        stored = _own_indexes(session, table)
        if fault := next(_faults_of_definition(table, stored, stored_format), None):
            faults[table] = fault
            continue
        inspection = care.inspect(session.cursor, session.prefix, table.name, stored)
        if inspection.damage:
            faults[table] = inspection.damage
        checked += len(stored) - len(inspection.skipped)
        skipped += inspection.skipped
    return IndexReport(faults, checked, skipped)


def repair_indexes(session: Session, faults: dict[sa.Table, str]) -> None:
    """Make the indexes of some tables again. The log keeps its rows, and a read table may not.

    A read table that is itself damaged is emptied or removed, for a rebuild to fill.
    """
    for table, fault in faults.items():
        try:
            if table is schema.events:
                _repair_log(session)
            else:
                _repair_read_table(session, table)
        except session.dialect.failures.driver_error as error:
            failure = session.dialect.failures.translate(error)
            if failure is None or failure.code != "permission_denied":
                raise
            raise StorageError(
                f"{fault}. Only the role that owns the tables can repair that, so run rebuild as "
                "that role.",
                "permission_denied",
            ) from None


def _repair_log(session: Session) -> None:
    _drop_all_but_the_key(session, schema.events)
    _renew_primary_key(session, schema.events)
    session.create(schema.events, session.names())
    if fault := check_indexes(session, [schema.events], schema.FORMAT).faults.get(schema.events):
        raise DamageError(f"{fault}, and rebuild cannot repair that. Restore a backup.")


def _repair_read_table(session: Session, table: sa.Table) -> None:
    care = session.dialect.indexes
    _drop_all_but_the_key(session, table)
    remaining = _own_indexes(session, table)
    has_its_key = any(index.shape == _shape_of_key(table) and index.is_valid for index in remaining)
    if (
        has_its_key
        and not care.inspect(session.cursor, session.prefix, table.name, remaining).damage
    ):
        return
    care.discard_rows(session.cursor, session.prefix, table.name)
    _renew_primary_key(session, table)


def _drop_all_but_the_key(session: Session, table: sa.Table) -> None:
    indexes = [index for index in _own_indexes(session, table) if not index.is_primary_key]
    session.dialect.indexes.drop(session.cursor, session.prefix, indexes)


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
