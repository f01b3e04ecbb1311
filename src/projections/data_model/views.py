"""The SQL views of the published data model, over the read tables and the log.

A read table has one row for each version of a record, with the commits that began and ended it.
The model has one row for each change instead. So most views are the union of two queries: one for
the rows that began, and one for the rows that ended.

A view's dates are made by `as_date`, and the read tables have indexes on that same expression.
That is what lets a query for one day use an index.
"""

from collections.abc import Callable, Iterator
from functools import cache
from typing import Any

import sqlalchemy as sa

from ...domain.actions.lifecycle import STATUS_AFTER, ActionWithdrawn, action_stream
from ...domain.commits import STREAM
from ...domain.facts.cash import Cash, Distribution
from ...sql import as_date, as_figure, as_time, is_readable_json, json_value, likely, negated_figure
from .. import tables
from . import definition as model
from .definition import ModelTable

_Column = sa.ColumnElement[Any]
_Queries = Iterator[sa.Select[Any]]


@cache
def view_queries(log: sa.Table) -> dict[str, sa.Executable]:
    """Return each view's query, by the view's name. `log` is the table of events."""
    parts = {
        model.MOVEMENTS: _movements(),
        model.DUES: _dues(),
        model.PRICES: _prices(),
        model.MEMBERSHIPS: _memberships(),
        model.CASH: _cash(log),
        model.DISTRIBUTIONS: _distributions(log),
        model.ACTIONS: _actions(log),
        model.COMMITS: _commits(log),
    }
    return {table.view_name: sa.union_all(*parts[table]) for table in model.MODEL_TABLES}


def _movements() -> _Queries:
    movement = tables.movements.c
    contract = tables.contracts.c
    same_movement = _same(
        ["account", "contract", "version"], tables.trade_attributes, tables.movements
    )
    # These are outer joins on a key, which a database can skip unless their columns are used.
    source = tables.movements.outerjoin(tables.contracts, contract.contract == movement.contract)
    source = source.outerjoin(tables.trade_attributes, same_movement)
    yield _select(
        model.MOVEMENTS,
        account=movement.account,
        contract=movement.contract,
        underlying=contract.underlying,
        expiry=as_date(contract.expiry),
        strike=as_figure(contract.strike),
        option_type=_null_if_empty(contract.option_type),
        business_date=as_date(movement.date),
        cause=movement.cause,
        quantity=movement.quantity,
        price=as_figure(movement.price),
        reference=movement.reference,
        counterpart=_null_if_empty(movement.counterpart),
        version=movement.version,
        attributes=tables.trade_attributes.c.attributes,
        commit_number=movement.known_from,
    ).select_from(source)


def _dues() -> _Queries:
    due = tables.dues.c

    def select(figure: Callable[[_Column], _Column], commit_number: _Column) -> sa.Select[Any]:
        return _select(
            model.DUES,
            business_date=as_date(due.date),
            account=due.account,
            member=_null_if_empty(due.member),
            clearing_member=_null_if_empty(due.clearing_member),
            variation=figure(due.variation),
            cash=figure(due.cash),
            correction=figure(due.correction),
            due=figure(due.due),
            payable=figure(due.payable),
            commit_number=commit_number,
        )

    yield select(as_figure, due.known_from)

    # Undoing a close adds the opposite rows. The undoing is the day's next row in `days`, where an
    # undoing is told from a close by its empty `previous`.
    undoing = tables.days.alias("undoing").c
    between = tables.days.alias("earlier").c
    yield select(negated_figure, undoing.known_from).where(
        undoing.previous == _literal(""),
        as_date(due.date) == as_date(undoing.date),
        due.version < undoing.version,
        ~sa.exists().where(
            between.date == undoing.date,
            between.version > due.version,
            between.version < undoing.version,
        ),
    )


def _prices() -> _Queries:
    price = tables.prices.c
    with_version = ["contract", "date", "version"]
    source = tables.prices
    with_extras = source.outerjoin(
        tables.open_interest, _same(with_version, tables.open_interest, source)
    ).outerjoin(tables.actual_expiries, _same(with_version, tables.actual_expiries, source))
    for query in _latest_of_each_commit(
        model.PRICES,
        source,
        business_date=as_date(price.date),
        contract=price.contract,
        price=as_figure(price.price),
        size=as_figure(price.size),
        open_interest=tables.open_interest.c.quantity,
        actual_expiry=as_date(tables.actual_expiries.c.actual_expiry),
        removed=sa.false(),
    ):
        yield query.select_from(with_extras)


def _memberships() -> _Queries:
    membership = tables.memberships.c
    return _latest_of_each_commit(
        model.MEMBERSHIPS,
        tables.memberships,
        account=membership.account,
        start_date=as_date(membership.start),
        member=membership.member,
        clearing_member=membership.clearing_member,
        removed=sa.false(),
    )


def _field_of_fact(name: str, log: sa.Table) -> _Column:
    """Return a field of a row of `exdate_advices`.

    The row's JSON has an escape for each character beyond ASCII. Where the database cannot read
    those, the field is taken from the fact's event, which has none.
    """
    fact = tables.advices.c
    in_the_event = sa.select(json_value(log.c.state, "advice", name)).where(
        log.c.originator_id == fact.kind + _literal(":") + fact.id,
        log.c.originator_version == fact.version,
    )
    return sa.case(
        (is_readable_json(fact.fields), json_value(fact.fields, name)),
        else_=in_the_event.correlate(tables.advices).scalar_subquery(),
    )


def _cash(log: sa.Table) -> _Queries:
    fact = tables.advices.c
    amount = _field_of_fact("amount", log)

    def select(**columns: _Column) -> sa.Select[Any]:
        return _select(
            model.CASH,
            cash_id=fact.id,
            business_date=as_date(fact.date),
            account=fact.subject,
            type=_field_of_fact("type", log),
            **columns,
        ).where(likely(fact.kind == _literal(Cash.kind)), fact.cancelled == _literal(0))

    yield select(amount=as_figure(amount), is_correction=sa.false(), commit_number=fact.known_from)
    yield select(
        amount=negated_figure(amount), is_correction=sa.true(), commit_number=fact.known_until
    ).where(_has_ended(tables.advices))


def _distributions(log: sa.Table) -> _Queries:
    fact = tables.advices.c
    for query in _latest_of_each_commit(
        model.DISTRIBUTIONS,
        tables.advices,
        business_date=as_date(fact.date),
        contract=fact.subject,
        type=_field_of_fact("type", log),
        source=_text("recorded"),
        amount=as_figure(_field_of_fact("amount", log)),
        removed=fact.cancelled == _literal(1),
    ):
        yield query.where(fact.kind == _literal(Distribution.kind))

    computed = tables.computed_distributions.c
    yield _select(
        model.DISTRIBUTIONS,
        business_date=as_date(computed.date),
        contract=computed.contract,
        type=computed.type,
        source=_text("computed"),
        amount=as_figure(computed.amount),
        removed=computed.removed == _literal(1),
        commit_number=computed.known_from,
    )


def _actions(log: sa.Table) -> _Queries:
    action = tables.actions.c
    state = log.c.state
    statuses = [
        (action.step == _literal(event_class.verb), _literal(status))
        for event_class, status in STATUS_AFTER.items()
    ]
    yield _select(
        model.ACTIONS,
        action_id=action.id,
        kind=json_value(state, "action", "terms", "kind"),
        underlying=action.underlying,
        new_underlying=_null_if_empty(action.new_underlying),
        last_day_to_trade=as_date(json_value(state, "action", "terms", "ldt")),
        ex_date=as_date(action.ex_date),
        status=sa.case(*statuses),
        close=as_figure(json_value(state, "inputs", "close")),
        fx=as_figure(json_value(state, "inputs", "fx")),
        factor=json_value(state, "working", "factor"),
        strike_factor=json_value(state, "working", "strike_factor"),
        terms=json_value(state, "action", "terms"),
        removed=action.step == _literal(ActionWithdrawn.verb),
        commit_number=action.known_from,
    ).where(
        _outlived_its_commit(tables.actions),
        log.c.originator_id == _literal(action_stream("")).op("||")(action.id),
        log.c.originator_version == action.version,
    )


def _commits(log: sa.Table) -> _Queries:
    # PostgreSQL lets a role write through a view of one table, with the rights of the view's owner.
    # The subquery prevents that, so that no grant on this view gives a right to change the log.
    is_a_seal = log.c.originator_id == _literal(STREAM)
    seal = sa.select(log.c.originator_version, log.c.state).where(is_a_seal).subquery("seals").c
    state = seal.state
    yield _select(
        model.COMMITS,
        commit_number=seal.originator_version,
        time=as_time(json_value(state, "time")),
        actor=json_value(state, "actor"),
        approver=json_value(state, "approver"),
        reason=json_value(state, "reason"),
        command=json_value(state, "command"),
        files=json_value(state, "files"),
        hash=json_value(state, "hash"),
    )


def _latest_of_each_commit(table: ModelTable, source: sa.Table, /, **columns: _Column) -> _Queries:
    """Select what each commit left of each record that it changed in a read table.

    That is a version which outlived the commit. Or else the commit removed the record: it ended a
    version, and put none in its place.
    """
    row = source.c
    yield _select(table, **columns, commit_number=row.known_from).where(
        _outlived_its_commit(source)
    )

    later = source.alias("later")
    key = [column.name for column in source.primary_key if column.name != "version"]
    has_successor = sa.exists().where(
        _same(key, later, source),
        later.c.version > row.version,
        later.c.known_from <= row.known_until,
    )
    columns_of_removal = columns | {"removed": sa.true(), "commit_number": row.known_until}
    yield _select(table, **columns_of_removal).where(_has_ended(source), ~has_successor)


def _outlived_its_commit(source: sa.Table) -> _Column:
    return source.c.known_until > source.c.known_from


def _has_ended(source: sa.Table) -> _Column:
    return source.c.known_until < _literal(tables.OPEN_ENDED)


def _same(names: list[str], one: sa.FromClause, other: sa.FromClause) -> _Column:
    return sa.and_(*(one.c[name] == other.c[name] for name in names))


def _select(table: ModelTable, /, **columns: _Column) -> sa.Select[Any]:
    """Select a table's columns in the model's order, given the expression for each."""
    return sa.select(*(columns[column.name].label(column.name) for column in table.columns))


def _null_if_empty(text: _Column) -> _Column:
    return sa.func.nullif(text, _literal(""))


def _text(value: str) -> _Column:
    return sa.cast(_literal(value), sa.Text)


def _literal(value: str | int) -> _Column:
    """Write one of our own constants into the SQL. A view's query can have no parameters."""
    return sa.literal_column(f"'{value}'" if isinstance(value, str) else str(value))
