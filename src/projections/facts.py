"""The one read table of cash entries, distributions, rates, given allocations and abandonments.

These five kinds of fact move no position themselves. Their stored name is "advice".

- A cash entry is an amount for one account, such as a fee.
- A distribution is a payment from a contract's shorts to its longs, such as for a dividend.
- A rate is the interest at which CFDs are funded.
- A given allocation says what one holding became in a corporate action, in place of the ledger's
  own rounding.
- An abandonment lets options lapse at expiry, even if they are in the money.

A row's `subject` is what it can be looked up by: the account of a cash entry, the action of a given
allocation, the name of a rate, and the contract of the other two.
"""

import json
from collections.abc import Collection, Iterator
from dataclasses import fields
from datetime import date
from decimal import Decimal
from typing import TypeVar

import sqlalchemy as sa

from ..domain.facts.abandonments import Abandonment
from ..domain.facts.advice_events import KINDS, Advice
from ..domain.facts.allocations import GivenAllocation
from ..domain.facts.cash import Cash, Distribution
from ..domain.facts.rates import Rate, rate_id
from ..domain.facts.versioning import FactVersion
from ..sql import Row, among
from .table_reader import ONE_ROW, TableReader
from .tables import advices, ended_by, known_at

_Kind = TypeVar("_Kind", bound=Advice)

_FIGURES = {"amount", "rate"}  # The fields that hold a Decimal.

_fact = advices.c
_OF_KIND = _fact.kind == sa.bindparam("kind")
_CURRENT = sa.select(_fact.fields).where(_OF_KIND, known_at(advices), _fact.cancelled == 0)
_DATED = _CURRENT.where(_fact.date > sa.bindparam("after"), _fact.date <= sa.bindparam("last"))
_ABOUT_SUBJECTS = _CURRENT.where(among(_fact.subject, "subjects"))
_WITH_ID = _CURRENT.where(_fact.id == sa.bindparam("id"))
_ONE_BEFORE = _CURRENT.where(
    _fact.subject == sa.bindparam("subject"), _fact.date < sa.bindparam("day")
).limit(ONE_ROW)
_WITH_COMMITS = _CURRENT.add_columns(_fact.known_from).where(
    _fact.date >= sa.bindparam("first"), _fact.date <= sa.bindparam("last")
)
_DATED_WITH_COMMITS = _DATED.add_columns(_fact.known_from)
_DATED_WITH_COMMITS_ABOUT = _DATED_WITH_COMMITS.where(among(_fact.subject, "subjects"))
_COUNTS_BY_DAY = _DATED.with_only_columns(_fact.date, sa.func.count()).group_by(_fact.date)
_COUNTS_BY_DAY_ABOUT = _COUNTS_BY_DAY.where(among(_fact.subject, "subjects"))
_FIRST_DATES = _CURRENT.with_only_columns(_fact.subject, sa.func.min(_fact.date)).group_by(
    _fact.subject
)
_VERSIONS = (
    sa.select(_fact.version, _fact.fields, _fact.cancelled, _fact.known_from, _fact.known_until)
    .where(_OF_KIND, among(_fact.id, "ids"))
    .order_by(_fact.version)
)


def fact_columns(fact: Advice, *, is_cancelled: bool) -> Row:
    """Return the columns `date`, `subject`, `cancelled` and `fields` of a fact's row."""
    as_json = json.dumps({field.name: str(getattr(fact, field.name)) for field in fields(fact)})
    if isinstance(fact, GivenAllocation):
        # It has no date of its own, and is found by its action.
        return "", fact.action, int(is_cancelled), as_json
    if isinstance(fact, Rate):
        return fact.date.isoformat(), fact.name, int(is_cancelled), as_json
    subject = fact.account if isinstance(fact, Cash) else fact.contract
    return fact.date.isoformat(), subject, int(is_cancelled), as_json


def _fact_from(kind: type[_Kind], as_json: str) -> _Kind:
    """Build a fact from its column `fields`."""
    arguments = json.loads(as_json)
    for name in _FIGURES & arguments.keys():
        # A tiny figure is stored with an exponent, as in 1.5E-7. A fact refuses such text.
        if "E" in arguments[name]:
            arguments[name] = Decimal(arguments[name])
    fact: _Kind = kind(**arguments)
    return fact


class FactReader(TableReader):
    """Each list holds the facts that are current and not cancelled, in the order of their ids.

    A period is the days later than `after`, up to and including `last`.
    """

    TABLE = advices

    def cash(self, after: date, last: date, accounts: Collection[str] | None = None) -> list[Cash]:
        entries = self._dated(Cash, after, last)
        return [cash for cash in entries if accounts is None or cash.account in accounts]

    def cash_with_commits(
        self, after: date, last: date, accounts: Collection[str] | None
    ) -> list[tuple[Cash, int]]:
        """Return a period's cash entries in no order, each with the commit that recorded it."""
        statement = _DATED_WITH_COMMITS if accounts is None else _DATED_WITH_COMMITS_ABOUT
        period = {"after": after.isoformat(), "last": last.isoformat()}
        rows = self._rows(statement, kind=Cash.kind, subjects=accounts, **period)
        return [(_fact_from(Cash, as_json), commit) for as_json, commit in rows]

    def counts_by_day(
        self, kind: type[Advice], after: date, last: date, subjects: Collection[str] | None
    ) -> dict[date, int]:
        """Count the facts of a kind on each date of a period. A date with none is absent."""
        statement = _COUNTS_BY_DAY if subjects is None else _COUNTS_BY_DAY_ABOUT
        period = {"after": after.isoformat(), "last": last.isoformat()}
        rows = self._rows(statement, kind=kind.kind, subjects=subjects, **period)
        return {date.fromisoformat(day): count for day, count in rows}

    def first_rate_dates(self) -> dict[str, date]:
        """Map each rate's name to the earliest date for which it is recorded."""
        rows = self._rows(_FIRST_DATES, kind=Rate.kind)
        return {name: date.fromisoformat(day) for name, day in rows}

    def distributions(self, after: date, last: date) -> list[Distribution]:
        return self._dated(Distribution, after, last)

    def has_rate_before(self, name: str, day: date) -> bool:
        """Tell whether any rate with a name is dated before a day."""
        return bool(self._rows(_ONE_BEFORE, kind=Rate.kind, subject=name, day=day.isoformat()))

    def rate_on(self, name: str, day: date) -> Decimal | None:
        """Return a rate in percent a year, or None if it is not recorded for that day."""
        found = self.with_id(Rate, rate_id(name, day))
        return found[0].rate if found else None

    def rates_with_commits(self, first: date, last: date) -> list[tuple[Rate, int]]:
        """Return the rates from `first` to `last`, by date and name, each with its commit."""
        period = {"first": first.isoformat(), "last": last.isoformat()}
        rows = self._rows(_WITH_COMMITS, kind=Rate.kind, **period)
        rates = [(_fact_from(Rate, as_json), commit) for as_json, commit in rows]
        # They are sorted here, because a database's order of text depends on its encoding.
        return sorted(rates, key=lambda pair: (pair[0].date, pair[0].id))

    def abandonments(self, after: date, last: date) -> list[Abandonment]:
        return self._dated(Abandonment, after, last)

    def abandonments_of(self, contracts: Collection[str]) -> list[Abandonment]:
        return self._select(Abandonment, _ABOUT_SUBJECTS, subjects=contracts)

    def given_allocations(self, action_id: str) -> list[GivenAllocation]:
        return self._select(GivenAllocation, _ABOUT_SUBJECTS, subjects=[action_id])

    def with_id(self, kind: type[_Kind], id: str) -> list[_Kind]:
        """Return a list of the one fact of a kind with this id, or an empty list."""
        return self._select(kind, _WITH_ID, id=id)

    def versions(self, kind: str, ids: Collection[str]) -> Iterator[FactVersion]:
        """Yield every version of these facts, oldest first, even after the reader's commit."""
        rows = self._rows(_VERSIONS, kind=kind, ids=ids)
        for number, as_json, is_cancelled, commit, known_until in rows:
            fact = _fact_from(KINDS[kind], as_json)
            yield FactVersion(number, fact, bool(is_cancelled), commit, ended_by(known_until))

    def _dated(self, kind: type[_Kind], after: date, last: date) -> list[_Kind]:
        return self._select(kind, _DATED, after=after.isoformat(), last=last.isoformat())

    def _select(
        self, kind: type[_Kind], statement: sa.Executable, **parameters: object
    ) -> list[_Kind]:
        rows = self._rows(statement, kind=kind.kind, **parameters)
        facts = [_fact_from(kind, as_json) for (as_json,) in rows]
        return sorted(facts, key=lambda fact: fact.id)
