"""The read tables of settlement prices, contract sizes, open interest and actual expiries.

A size is the number of units of the underlying in one contract. A row may lack its price or its
size, or even both if only open interest was published.

A contract's code starts with a stamp of its expiry, such as "15JUN22", so one expiry's contracts
lie together in the table's key. Several queries use that to pass over those that expired long ago.
"""

import datetime
from collections.abc import Collection, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

import sqlalchemy as sa

from ..domain.contracts import STAMP_WIDTH, parse
from ..domain.facts.prices import ActualExpiry, Price
from ..domain.facts.versioning import FactVersion
from ..domain.valuation.variation import Mark
from ..sql import TEXT, among, distinct, each
from .position_scope import codes_starting_with
from .table_reader import ONE_ROW, TableReader
from .tables import actual_expiries, ended_by, figure, known_at, open_interest, prices

_price = prices.c
_interest = open_interest.c
_actual = actual_expiries.c
_HAS_A_PRICE = sa.and_(known_at(prices), _price.price != "")  # A row may have no price.
_CONTRACTS_AND_DATES = (among(_price.contract, "contracts"), among(_price.date, "dates"))
_CODE_IN_RANGE = (_price.contract >= sa.bindparam("low"), _price.contract < sa.bindparam("high"))
_IN_PERIOD = (
    _HAS_A_PRICE,
    among(_price.contract, "contracts"),
    _price.date.between(sa.bindparam("first"), sa.bindparam("last")),
)

_PRICES = sa.select(_price.contract, _price.date, _price.price).where(
    _HAS_A_PRICE, *_CONTRACTS_AND_DATES
)
_MARKS = sa.select(_price.date, _price.contract, _price.price, _price.size).where(
    known_at(prices), *_CONTRACTS_AND_DATES
)
_INTEREST_OF_THE_VERSION = sa.select(_interest.quantity).where(
    _interest.date == _price.date,
    _interest.contract == _price.contract,
    _interest.version == _price.version,
)
_VERSIONS = (
    sa.select(prices, _INTEREST_OF_THE_VERSION.scalar_subquery())
    .where(*_CONTRACTS_AND_DATES)
    .order_by(_price.version)
)
_OPEN_INTEREST = sa.select(_interest.contract, _interest.quantity).where(
    _interest.date == sa.bindparam("day"), known_at(open_interest)
)

_ANY_ACTUAL_EXPIRY = sa.select(_actual.date).limit(ONE_ROW)
_ACTUAL_EXPIRIES_IN_PERIOD = sa.select(_actual.contract, _actual.date, _actual.actual_expiry).where(
    known_at(actual_expiries),
    among(_actual.contract, "contracts"),
    _actual.date.between(sa.bindparam("first"), sa.bindparam("last")),
)
_ACTUAL_EXPIRIES_UP_TO = (
    sa.select(
        _actual.contract,
        _actual.actual_expiry,
        sa.func.min(_actual.date),
        sa.func.max(_actual.date),
    )
    .where(
        known_at(actual_expiries),
        among(_actual.contract, "contracts"),
        _actual.date <= sa.bindparam("day"),
    )
    .group_by(_actual.contract, _actual.actual_expiry)
)
_VERSIONS_OF_ACTUAL_EXPIRIES = sa.select(
    _actual.contract, _actual.date, _actual.version, _actual.actual_expiry
).where(among(_actual.contract, "contracts"), among(_actual.date, "dates"))

# A scalar subquery gives one value, so the date and the size come joined by a space.
_EACH_CONTRACT = each("contracts")
_LAST_DATE_AND_SIZE = (
    sa.select(_price.date + sa.literal_column("' '", TEXT) + _price.size)
    .where(
        known_at(prices),
        _price.contract == _EACH_CONTRACT,
        _price.date <= sa.bindparam("day"),
        _price.size != "",
    )
    .order_by(_price.date.desc())
    .limit(ONE_ROW)
)
_LAST_SIZES = sa.select(_EACH_CONTRACT, _LAST_DATE_AND_SIZE.scalar_subquery())

_ALL_CONTRACTS = distinct(_price.contract)
_ONE_CONTRACT_OF_EACH_EXPIRY = distinct(_price.contract, width=STAMP_WIDTH)
_CONTRACTS_IN_RANGE = sa.select(_price.contract).distinct().where(*_CODE_IN_RANGE)
_ROWS_IN_PERIOD = sa.select(
    _price.date, _price.contract, _price.price, _price.size, _price.known_from
).where(*_IN_PERIOD)
_COUNTS_BY_DAY = sa.select(_price.date, sa.func.count()).where(*_IN_PERIOD).group_by(_price.date)
_LAST_DAY_IN_RANGE = sa.select(sa.func.max(_price.date)).where(_HAS_A_PRICE, *_CODE_IN_RANGE)
_ANY_PRICE = sa.select(_price.date).where(_HAS_A_PRICE).limit(ONE_ROW)


class PriceRow(NamedTuple):
    date: datetime.date
    contract: str
    price: Decimal
    size: Decimal | None  # As given with this price.
    commit: int


class PriceReader(TableReader):
    TABLE = prices

    def on(
        self, contracts: Collection[str], days: Collection[date]
    ) -> dict[tuple[str, date], Decimal]:
        """Return the settlement prices that there are, by contract and day."""
        rows = self._run(_PRICES, contracts=contracts, dates=[day.isoformat() for day in days])
        return {(code, date.fromisoformat(day)): Decimal(price) for code, day, price in rows}

    def marks_on(
        self, contracts: Collection[str], days: Collection[date]
    ) -> dict[date, dict[str, Mark]]:
        """Return the prices and sizes that were given for these days, by day and contract.

        Nothing is carried forward from an earlier day. For sizes, `last_sizes` does that.
        """
        days_by_text = {day.isoformat(): day for day in days}
        marks: dict[date, dict[str, Mark]] = {day: {} for day in days}
        for text, code, price, size in self._run(_MARKS, contracts=contracts, dates=days_by_text):
            day = days_by_text[text]
            marks[day][code] = Mark(day, figure(price), figure(size))
        return marks

    def between(self, contracts: Collection[str], first: date, last: date) -> list[PriceRow]:
        """Return the settlement prices from `first` to `last`, by date and then by contract."""
        rows = self._run(
            _ROWS_IN_PERIOD, contracts=contracts, first=first.isoformat(), last=last.isoformat()
        )
        return [
            PriceRow(date.fromisoformat(day), code, Decimal(price), figure(size), commit)
            for day, code, price, size, commit in sorted(rows)
        ]

    def counts_by_day(self, contracts: Collection[str], first: date, last: date) -> dict[date, int]:
        """Count how many of these contracts have a price on each day. A day with none is absent."""
        rows = self._run(
            _COUNTS_BY_DAY, contracts=contracts, first=first.isoformat(), last=last.isoformat()
        )
        return {date.fromisoformat(day): count for day, count in rows}

    def last_sizes(
        self, contracts: Collection[str], day: date
    ) -> Iterator[tuple[str, date, Decimal]]:
        """Yield each contract that was given a size up to a day, with the last date and size."""
        rows = self._rows(_LAST_SIZES, contracts=contracts, day=day.isoformat())
        for code, date_and_size in rows:
            if date_and_size:
                given_on, size = date_and_size.split()
                yield code, date.fromisoformat(given_on), Decimal(size)

    def open_interest_on(self, day: date) -> dict[str, int]:
        """Return the open interest that the exchange published for a day, by contract."""
        if not self._has(open_interest):
            return {}
        return dict(self._rows(_OPEN_INTEREST, day=day.isoformat()))

    def actual_expiries(self, contracts: Collection[str], day: date) -> list[ActualExpiry]:
        """Return each actual expiry that these contracts' prices have given, up to a day."""
        if not self._has_actual_expiries():
            return []
        rows = self._run(_ACTUAL_EXPIRIES_UP_TO, contracts=contracts, day=day.isoformat())
        return [ActualExpiry(code, *map(date.fromisoformat, dates)) for code, *dates in rows]

    def actual_expiries_between(
        self, contracts: Collection[str], first: date, last: date
    ) -> dict[tuple[str, date], date]:
        """Return the actual expiries that a period's prices gave, by contract and price's date."""
        if not self._has_actual_expiries():
            return {}
        rows = self._run(
            _ACTUAL_EXPIRIES_IN_PERIOD,
            contracts=contracts,
            first=first.isoformat(),
            last=last.isoformat(),
        )
        return {
            (code, date.fromisoformat(day)): date.fromisoformat(expiry)
            for code, day, expiry in rows
        }

    def _has_actual_expiries(self) -> bool:
        """Most ledgers have none, and asking that is quicker than listing a market's contracts."""
        return self._has(actual_expiries) and bool(self._rows(_ANY_ACTUAL_EXPIRY))

    def has_any(self) -> bool:
        return bool(self._rows(_ANY_PRICE))

    def last_priced_day(self) -> date | None:
        """Return the latest day with a price, or None if there is no price.

        A price that is dated after its own contract's expiry may be missed.
        """
        # Go from the latest expiry to the earliest. An expiry that is before the latest day found
        # so far is not read, which skips nearly all of an old ledger.
        last_day = ""
        for expiry, stamp in sorted(self._expiries(), reverse=True):
            if expiry.isoformat() >= last_day:
                last_of_the_expiry = self._value(_LAST_DAY_IN_RANGE, **codes_starting_with(stamp))
                last_day = max(last_day, last_of_the_expiry or "")
        return date.fromisoformat(last_day) if last_day else None

    def contracts(self) -> list[str]:
        """Return every contract that has had a row, in any commit."""
        return [code for (code,) in self._run(_ALL_CONTRACTS)]

    def contracts_on(self, underlying: str, expiring_from: date) -> Iterator[str]:
        """Yield the contracts on an underlying that have had a row, from an expiry date on.

        They do not come in order of expiry. `EVERY_UNDERLYING` is no wildcard here: it gives none.
        """
        for expiry, stamp in self._expiries():
            if expiry >= expiring_from:
                code_range = codes_starting_with(f"{stamp} {underlying}")
                yield from (code for (code,) in self._rows(_CONTRACTS_IN_RANGE, **code_range))

    def versions(self, contracts: Collection[str], days: Collection[date]) -> Iterator[FactVersion]:
        """Yield every version of these prices, even those after the reader's commit."""
        dates = [day.isoformat() for day in days]
        rows = self._rows(_VERSIONS, contracts=contracts, dates=dates)
        actual_expiry_of = {}
        if rows and self._has_actual_expiries():
            given = self._run(_VERSIONS_OF_ACTUAL_EXPIRIES, contracts=contracts, dates=dates)
            actual_expiry_of = {(code, day, number): expiry for code, day, number, expiry in given}
        for code, day, number, price, size, commit, known_until, interest in rows:
            fact = Price(
                date=day,
                contract=code,
                price=figure(price),
                size=figure(size),
                open_interest=interest,
                actual_expiry=actual_expiry_of.get((code, day, number)),
            )
            yield FactVersion(
                number, fact, is_cancelled=False, commit=commit, ended=ended_by(known_until)
            )

    def _expiries(self) -> list[tuple[date, str]]:
        """Return each expiry that has a row, as a date and as a code spells it."""
        rows = self._rows(_ONE_CONTRACT_OF_EACH_EXPIRY)
        return [(parse(code).expiry, code[:STAMP_WIDTH]) for (code,) in rows]
