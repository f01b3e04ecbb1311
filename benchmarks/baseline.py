"""The same jobs, written plainly on `eventsourcing` with its own SQLite module.

That module uses WAL with SQLite's default of synchronous=FULL, as exdate does.
"""

import csv
import re
import sys
from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import Any
from uuid import NAMESPACE_URL, UUID, uuid5

from eventsourcing.application import AggregateNotFoundError, Application
from eventsourcing.domain import Aggregate, event

from . import market

SAVE_EVERY = 10_000


class Position(Aggregate):
    @staticmethod
    def create_id(account: str, contract: str) -> UUID:
        return uuid5(NAMESPACE_URL, f"{account}/{contract}")

    def __init__(self, account: str, contract: str) -> None:
        self.account, self.contract, self.quantity = account, contract, 0

    @event("Moved")
    def move(self, day: str, quantity: int, price: Decimal, cause: str) -> None:
        self.quantity += quantity


class Book(Application[UUID]):
    def __init__(self, path: str, *, create: bool = True) -> None:
        settings = {"PERSISTENCE_MODULE": "eventsourcing.sqlite", "SQLITE_DBNAME": path}
        if "://" in path:
            from sqlalchemy import make_url

            url = make_url(path)
            settings = {
                "PERSISTENCE_MODULE": "eventsourcing.postgres",
                "POSTGRES_DBNAME": str(url.database),
                "POSTGRES_HOST": str(url.query["host"]),
                "POSTGRES_USER": str(url.username),
                "POSTGRES_PASSWORD": "unused",
                "CREATE_TABLE": "y" if create else "n",  # Racing to do it fails.
            }
        super().__init__(settings)
        self._open: dict[tuple[str, str], Position] = {}

    def _loaded(self, account: str, contract: str) -> Position:
        try:
            return self.repository.get(Position.create_id(account, contract))
        except AggregateNotFoundError:
            return Position(account, contract)

    def position(self, account: str, contract: str) -> Position:
        if (account, contract) not in self._open:
            self._open[account, contract] = self._loaded(account, contract)
        return self._open[account, contract]

    def trade_and_commit(self, row: dict[str, Any]) -> None:
        """Record one trade with both its sides. Several threads may call this at once."""
        buyer, seller = (self._loaded(row[side], row["contract"]) for side in ("buyer", "seller"))
        for position, quantity in ((buyer, row["quantity"]), (seller, -row["quantity"])):
            position.move(str(row["trade_date"]), quantity, row["price"], row["trade_id"])
        self.save(buyer, seller)

    def trade(self, row: dict[str, Any]) -> None:
        if "side" in row:
            sides = [(row["account"], 1 if row["side"] == "buy" else -1)]
        else:
            sides = [(row["buyer"], 1), (row["seller"], -1)]
        for account, sign in sides:
            self.position(account, row["contract"]).move(
                str(row["trade_date"]),
                sign * int(row["quantity"]),
                Decimal(row["price"]),
                row["trade_id"],
            )

    def commit(self) -> None:
        self.save(*self._open.values())
        self._open.clear()

    def log(self) -> Iterator[Any]:
        start = 1
        while page := self.recorder.select_notifications(start, SAVE_EVERY):
            yield from map(self.mapper.to_domain_event, page)
            start = page[-1].id + 1

    def positions(self, as_of: object, account: str | None = None) -> list[tuple[str, str, int]]:
        names, totals, day = {}, Counter[UUID](), str(as_of)
        for stored in self.log():
            if isinstance(stored, Position.Created):
                if account in (None, stored.account):
                    names[stored.originator_id] = (stored.account, stored.contract)
            elif stored.day <= day:
                totals[stored.originator_id] += stored.quantity
        return sorted((*name, totals[id]) for id, name in names.items() if totals[id])


def load(book: Book, path: str) -> None:
    with open(path) as file:
        for number, row in enumerate(csv.DictReader(file), 1):
            book.trade(row)
            if number % (SAVE_EVERY * (2 if "side" in row else 1)) == 0:
                book.commit()
    book.commit()


def split(book: Book) -> None:
    day = str(market.EX_DATE)
    for number, (account, old, quantity) in enumerate(book.positions(market.LDT), 1):
        new = re.sub(r"0([CP])$", r"\1", old)
        book.position(account, old).move(day, -quantity, Decimal(0), "split")
        book.position(account, new).move(day, quantity * 10, Decimal(0), "split")
        if number % SAVE_EVERY == 0:
            book.commit()
    book.commit()


def positions(book: Book, as_of: str) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerows([("account", "contract", "quantity"), *book.positions(as_of)])


def main(job: str, database: str, *arguments: str) -> None:
    {"import": load, "apply": split, "positions": positions}[job](Book(database), *arguments)


if __name__ == "__main__":
    from benchmarks import baseline  # By name, or the stored topics would say "__main__".

    baseline.main(*sys.argv[1:])
