"""A seeded market for the console. Its firms, and all its shares but AGL, are invented."""

import random
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from importlib.resources import files
from io import BytesIO
from pathlib import Path

from ..adapters.files.source import Upload
from ..adapters.notices.reader import read_action
from ..domain.calendar import Calendar
from ..domain.contracts import parse
from ..domain.facts.memberships import Membership
from ..domain.facts.prices import Price
from ..domain.market import DEFAULT_MARKET
from ..domain.positions.entries import Trade
from ..domain.valuation.expiry import intrinsic_value
from ..ledger.ledger import Ledger

_DAYS = Calendar(DEFAULT_MARKET).between(date(2022, 3, 7), date(2022, 3, 31))
_EXPIRY = date(2022, 3, 17)
_CLEARERS = {
    "ACACIA": "NORTH",
    "BAOBAB": "NORTH",
    "CEDAR": "SOUTH",
    "MARULA": "SOUTH",
    "PROTEA": "SOUTH",
}
_ACCOUNTS = {f"{member[:3]}-{n:02}": member for member in _CLEARERS for n in range(1, 5)}
_LISTED = (
    *("17MAR22 AGL PHY", "15JUN22 AGL PHY", "15JUN22 AGL PHY 777C", "16MAR23 AGL CSH CFD RODI"),
    *("15JUN22 KRO PHY", "15JUN22 KRO PHY 420C", "15JUN22 KRO PHY 380P", "15JUN22 TBL CSH"),
    *("15JUN22 TBL CSH DN", "15JUN22 UMZ PHY", "15JUN22 ZAM PHY", "15JUN22 ZAM PHY 95C"),
)
_TERMS = {
    "D-101": ("subdivision", "KRO", "03-10", "resultant = 4\nsource = 1"),
    "D-102": ("name_change", "UMZ", "03-23", 'into = "UMV"'),
    "D-103": ("capitalisation_issue", "KRO", "03-25", "new = 1\nheld = 20"),
    "D-104": ("consolidation", "TBL", "03-29", "resultant = 1\nsource = 5"),
    "D-105": ("rights_issue", "ZAM", "04-06", "new = 1\nheld = 4\nprice = 70"),
}


def _sample(name: str) -> bytes:
    return files(__package__).joinpath("sample", name).read_bytes()


class _Market:
    def __init__(self, path: Path) -> None:
        self._rng, self._now = random.Random(2022), datetime.combine(_DAYS[0], time(5), UTC)
        self._listed, self._trades = list(_LISTED), 0
        self._spots = {"AGL": 770.0, "KRO": 400.0, "TBL": 12.0, "UMZ": 58.0, "ZAM": 92.0}
        self.ledger = Ledger.open(path, actor="night-batch", clock=lambda: self._now)

    def run(self) -> None:
        ledger = self.ledger
        ledger.configure("jse", {"book": "market", "allocation": "balanced"}, actor="operations")
        ledger.record(
            Membership(account=account, member=member, clearing_member=_CLEARERS[member])
            for account, member in _ACCOUNTS.items()
        )
        ledger.import_files(Upload(name := "distributions.csv", BytesIO(_sample(name))))
        for name, content in self._notices().items():
            ledger.announce(read_action(Upload(name, BytesIO(content))), actor="corporate-actions")
        for day in _DAYS:
            self._now = datetime.combine(day, time(4, 30), UTC)
            self._adjust(day)
            if day == date(2022, 3, 18):
                late = self._trade(date(2022, 3, 15), "15JUN22 AGL PHY 777C", 150)
                ledger.record([late], actor="operations", reason="reported late by the member")
                moved = [its.id for its in ledger.check() if its.code == "reallocated"]
                ledger.acknowledge(moved, actor="risk", reason="the members have been told")
            self._now += timedelta(hours=11, minutes=self._rng.randrange(20))
            ledger.record(
                [self._trade(day, code) for code in self._rng.choices(self._listed, k=30)]
            )
            self._finish(day)

    def last_price(self) -> str:
        """The one that the last day lacks, as a file."""
        code = self._listed[-1]
        return f"date,contract,price\n{_DAYS[-1]},{code},{self._quote(code)}\n"

    def _notices(self) -> dict[str, bytes]:
        notices = {"111-2022.txt": _sample("notice.txt")}
        for id, (kind, share, day, terms) in _TERMS.items():
            heading = f'id = "{id}"\nkind = "{kind}"\nunderlying = "{share}"\nex_date = 2022-{day}'
            notices[f"{id}.toml"] = f"{heading}\n{terms}\n".encode()
        return notices

    def _adjust(self, day: date) -> None:
        for record in self.ledger.actions():
            if record.ex_date == day:
                close = "779.00" if record.action.needs else None
                done = self.ledger.apply(record.id, close=close, actor="corporate-actions")
                renamed = {totals.contract: totals.new_contract for totals in done.totals}
                self._listed = [renamed.get(code) or code for code in self._listed]
                spot = self._spots[record.underlying] / float(done.factor or 1)
                self._spots[record.action.new_underlying or ""] = spot

    def _quote(self, code: str) -> Decimal:
        contract = parse(code)
        spot = Decimal(f"{self._spots[contract.underlying]:.2f}")
        return intrinsic_value(contract, spot) + round(spot / 25, 2) if contract.strike else spot

    def _trade(self, day: date, code: str, quantity: int | None = None) -> Trade:
        self._trades += 1
        buyer, seller = self._rng.sample(list(_ACCOUNTS), 2)
        return Trade(
            trade_id=f"T{self._trades:05}",
            trade_date=day,
            contract=code,
            quantity=quantity or 10 * self._rng.randint(1, 25),
            price=self._quote(code),
            buyer=buyer,
            seller=seller,
        )

    def _finish(self, day: date) -> None:
        """The last day lacks one price, and so stays open."""
        self._now += timedelta(minutes=40)
        self._spots = {
            share: spot * self._rng.gauss(1, 0.006) for share, spot in self._spots.items()
        }
        priced = self._listed[:-1] if day == _DAYS[-1] else self._listed
        self.ledger.record(
            Price(date=day, contract=c, price=self._quote(c), size=Decimal(100)) for c in priced
        )
        if day == _EXPIRY:
            self.ledger.expire(day)
            self._listed = [code for code in self._listed if parse(code).expiry > day]
        if day < _DAYS[-1]:
            self._now += timedelta(minutes=25)
            self.ledger.close_day(day)


def write_market(path: Path) -> None:
    market = _Market(path)
    with market.ledger:
        market.run()
    path.with_name("last-price.csv").write_text(market.last_price())
