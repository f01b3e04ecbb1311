"""The read tables of settlement prices, sizes and open interest."""

from collections.abc import Collection, Iterator
from datetime import date
from decimal import Decimal

import sqlalchemy as sa

from ...domain.contracts import STAMP_WIDTH, parse
from ...domain.facts.prices import Price
from ...domain.facts.versioning import Fact
from ...domain.valuation.variation import Mark
from ...sql import TEXT, among, distinct, each
from ...sql.session import Session
from ..tables import figure, known_at, open_interest, prices
from .versions import Version

_p = prices.c
_PRICED = sa.and_(known_at(prices), _p.price != "")  # A row may give only a size.
_WANTED = (among(_p.contract, "contracts"), among(_p.date, "dates"))
_ON_DATES = sa.select(_p.contract, _p.date, _p.price).where(_PRICED, *_WANTED)
_FIGURES = sa.select(_p.date, _p.contract, _p.price, _p.size).where(known_at(prices), *_WANTED)
_i = open_interest.c
_ITS_INTEREST = sa.select(_i.quantity).where(
    _i.date == _p.date, _i.contract == _p.contract, _i.version == _p.version
)
_PRICE_VERSIONS = (
    sa.select(prices, _ITS_INTEREST.scalar_subquery()).where(*_WANTED).order_by(_p.version)
)
_OPEN_INTEREST = sa.select(_i.contract, _i.quantity).where(
    _i.date == sa.bindparam("day"), known_at(open_interest)
)
_CODE = each("contracts")
_SIZES = sa.select(
    _CODE,
    sa.select(_p.date + sa.literal_column("' '", TEXT) + _p.size)
    .where(known_at(prices), _p.contract == _CODE, _p.date <= sa.bindparam("day"), _p.size != "")
    .order_by(_p.date.desc())
    .limit(sa.literal_column("1"))
    .scalar_subquery(),
)
_CONTRACTS = distinct(_p.contract)
_ONE_OF_EACH_EXPIRY = distinct(_p.contract, width=STAMP_WIDTH)
_IN_CODES = (_p.contract >= sa.bindparam("low"), _p.contract < sa.bindparam("high"))
_STARTING = sa.select(_p.contract).distinct().where(*_IN_CODES)
_IN_RANGE = (
    _PRICED,
    among(_p.contract, "contracts"),
    _p.date.between(sa.bindparam("first"), sa.bindparam("last")),
)
_LISTED = sa.select(_p.date, _p.contract, _p.price, _p.size, _p.known_from).where(*_IN_RANGE)
_COUNTED = sa.select(_p.date, sa.func.count()).where(*_IN_RANGE).group_by(_p.date)
_LATEST = sa.select(sa.func.max(_p.date)).where(_PRICED, *_IN_CODES)
_ANY = sa.select(_p.date).where(_PRICED).limit(sa.literal_column("1"))


def prices_on(
    session: Session, contracts: Collection[str], dates: Collection[date], known: int
) -> dict[tuple[str, date], Decimal]:
    days = [day.isoformat() for day in dates]
    rows = session.run(_ON_DATES, contracts=contracts, dates=days, known=known)
    return {(code, date.fromisoformat(day)): Decimal(price) for code, day, price in rows}


def marks_on(
    session: Session, contracts: Collection[str], dates: Collection[date], known: int
) -> dict[date, dict[str, Mark]]:
    """The prices and the sizes that were given for those very days."""
    days = {day.isoformat(): day for day in dates}
    rows = session.run(_FIGURES, contracts=contracts, dates=days, known=known)
    marks = {day: dict[str, Mark]() for day in dates}
    for text, code, price, size in rows:
        day = days[text]
        marks[day][code] = Mark(day, figure(price), figure(size))
    return marks


def price_versions(
    session: Session, contracts: Collection[str], dates: Collection[date]
) -> Iterator[Version[Fact]]:
    rows = session.rows(_PRICE_VERSIONS, contracts=contracts, dates=[d.isoformat() for d in dates])
    for code, day, version, price, size, commit, ended, interest in rows:
        fact = Price(
            date=day, contract=code, price=price or None, size=size or None, open_interest=interest
        )
        yield Version(version, fact, commit, ended)


def priced_contracts(session: Session) -> list[str]:
    return [code for (code,) in session.run(_CONTRACTS)]


def priced_on(session: Session, underlying: str, expiring: date) -> Iterator[str]:
    """The contracts on an underlying that have a price, and expire on or after a date."""
    for (code,) in session.rows(_ONE_OF_EACH_EXPIRY):
        if parse(code).expiry >= expiring:
            start = f"{code[:STAMP_WIDTH]} {underlying}"
            yield from (code for (code,) in session.rows(_STARTING, low=start, high=f"{start}!"))


def prices_between(
    session: Session, contracts: Collection[str], first: date, last: date, known: int
) -> list[tuple[date, str, Decimal, Decimal | None, int]]:
    """Each date and contract, in order, with its price, its size and their commit."""
    days = {"first": first.isoformat(), "last": last.isoformat()}
    rows = sorted(session.run(_LISTED, contracts=contracts, known=known, **days))
    return [
        (date.fromisoformat(day), code, Decimal(price), figure(size), commit)
        for day, code, price, size, commit in rows
    ]


def prices_by_day(
    session: Session, contracts: Collection[str], first: date, last: date, known: int
) -> dict[date, int]:
    days = {"first": first.isoformat(), "last": last.isoformat()}
    rows = session.run(_COUNTED, contracts=contracts, known=known, **days)
    return {date.fromisoformat(day): count for day, count in rows}


def open_interest_on(session: Session, day: date, known: int) -> dict[str, int]:
    return dict(session.rows(_OPEN_INTEREST, day=day.isoformat(), known=known))


def any_price(session: Session, known: int) -> bool:
    return bool(session.rows(_ANY, known=known))


def last_priced_day(session: Session, known: int) -> date | None:
    """It passes over the contracts that had expired before then."""
    last, codes = "", (code for (code,) in session.rows(_ONE_OF_EACH_EXPIRY))
    for expiry, low in sorted(((parse(c).expiry, c[:STAMP_WIDTH]) for c in codes), reverse=True):
        if expiry.isoformat() >= last:
            last = max(last, session.value(_LATEST, known=known, low=low, high=f"{low}!") or "")
    return date.fromisoformat(last) if last else None


def sizes_given(
    session: Session, contracts: Collection[str], day: date, known: int
) -> Iterator[tuple[str, date, Decimal]]:
    """The last size given for each contract up to a day, if any, with its date."""
    for code, found in session.rows(_SIZES, contracts=contracts, day=day.isoformat(), known=known):
        if found:
            dated, size = found.split()
            yield code, date.fromisoformat(dated), Decimal(size)
