"""The host's own tables. exdate keeps its tables, all named `exdate_*`, in the same database."""

import datetime
import sqlite3
from decimal import Decimal

import sqlalchemy as sa
from sqlalchemy.orm import DeclarativeBase, Mapped, Session, mapped_column


class ExactDecimal(sa.TypeDecorator[Decimal]):
    """A `Decimal` that is stored as text, because SQLite would store a NUMERIC as a float."""

    impl = sa.Text
    cache_ok = True

    def process_bind_param(self, value: Decimal | None, dialect: sa.Dialect) -> str | None:
        return None if value is None else str(value)

    def process_result_value(self, value: str | None, dialect: sa.Dialect) -> Decimal | None:
        return None if value is None else Decimal(value)


class Base(DeclarativeBase):
    pass


class Confirmation(Base):
    """The host's record that it accepted a trade, from one message of the trading venue."""

    __tablename__ = "confirmations"

    message_id: Mapped[str] = mapped_column(primary_key=True)
    trade_id: Mapped[str]
    commit_number: Mapped[int]


class Posting(Base):
    """One line of the general ledger. A debit is positive, and a credit is negative."""

    __tablename__ = "postings"

    id: Mapped[int] = mapped_column(primary_key=True)
    commit_number: Mapped[int]
    business_date: Mapped[datetime.date]
    trading_account: Mapped[str]
    ledger_account: Mapped[str]
    amount: Mapped[Decimal] = mapped_column(ExactDecimal)


class FeedCursor(Base):
    """The last commit that the general ledger has handled. The table has one row."""

    __tablename__ = "feed_cursor"

    id: Mapped[int] = mapped_column(primary_key=True)
    commit_number: Mapped[int]
    commit_hash: Mapped[str | None]


def connect(url: str) -> sa.Engine:
    """Return an Engine for a SQLAlchemy URL, and create the host's tables if they are missing."""
    engine = sa.create_engine(url)
    if engine.dialect.name == "sqlite":
        sa.event.listen(engine, "connect", _make_sqlite_durable)
    Base.metadata.create_all(engine)
    with Session(engine) as session, session.begin():
        if session.get(FeedCursor, 1) is None:
            session.add(FeedCursor(id=1, commit_number=0, commit_hash=None))
    return engine


def _make_sqlite_durable(connection: sqlite3.Connection, pool_entry: object) -> None:
    # exdate leaves the settings of a host's connection alone, so durability is the host's job.
    connection.execute("PRAGMA journal_mode = WAL")
    connection.execute("PRAGMA synchronous = FULL")
