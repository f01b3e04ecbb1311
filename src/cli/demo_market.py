"""Writes a month of a small market, to explore in the console. Every run makes the same trades.

Its firms, and all its underlyings but AGL, are invented. It has corporate actions, an expiry, a
late trade, and a last day that cannot be closed until one more price is imported.
"""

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
from ..domain.facts.rates import Rate
from ..domain.market import DEFAULT_MARKET
from ..domain.positions.entries import Trade
from ..domain.valuation.expiry import intrinsic_value
from ..ledger.ledger import Ledger

_DAYS = Calendar(DEFAULT_MARKET).between(date(2022, 3, 7), date(2022, 3, 31))
_EXPIRY = date(2022, 3, 17)
_CLEARING_MEMBER_BY_MEMBER = {
    "ACACIA": "NORTH",
    "BAOBAB": "NORTH",
    "CEDAR": "SOUTH",
    "MARULA": "SOUTH",
    "PROTEA": "SOUTH",
}
_MEMBER_BY_ACCOUNT = {
    f"{member[:3]}-{n:02}": member for member in _CLEARING_MEMBER_BY_MEMBER for n in range(1, 5)
}
_FIRST_CONTRACTS = (
    *("17MAR22 AGL PHY", "15JUN22 AGL PHY", "15JUN22 AGL PHY 777C", "16MAR23 AGL CSH CFD RODI"),
    *("15JUN22 KRO PHY", "15JUN22 KRO PHY 420C", "15JUN22 KRO PHY 380P", "15JUN22 TBL CSH"),
    *("15JUN22 TBL CSH DN", "15JUN22 UMZ PHY", "15JUN22 ZAM PHY", "15JUN22 ZAM PHY 95C"),
)
# By id: the kind, the underlying, the Ex-date in 2022, and the rest of the terms as TOML.
_ACTIONS = {
    "D-101": ("subdivision", "KRO", "03-10", "resultant = 4\nsource = 1"),
    "D-102": ("name_change", "UMZ", "03-23", 'into = "UMV"'),
    "D-103": ("capitalisation_issue", "KRO", "03-25", "new = 1\nheld = 20"),
    "D-104": ("consolidation", "TBL", "03-29", "resultant = 1\nsource = 5"),
    "D-105": ("rights_issue", "ZAM", "04-06", "new = 1\nheld = 4\nprice = 70"),
}


def _sample(name: str) -> bytes:
    return files(__package__).joinpath("sample", name).read_bytes()


class _DemoMarket:
    def __init__(self, path: Path) -> None:
        self._rng = random.Random(2022)
        self._now = datetime.combine(_DAYS[0], time(5), UTC)
        self._contracts = list(_FIRST_CONTRACTS)
        self._trade_count = 0
        self._spots = {"AGL": 770.0, "KRO": 400.0, "TBL": 12.0, "UMZ": 58.0, "ZAM": 92.0}
        self.ledger = Ledger.open(path, actor="night-batch", clock=lambda: self._now)

    def run(self) -> None:
        ledger = self.ledger
        settings = {"book": "market", "allocation": "balanced", "dividends": "computed"}
        ledger.configure("jse", settings, actor="operations")
        ledger.record(
            Membership(
                account=account, member=member, clearing_member=_CLEARING_MEMBER_BY_MEMBER[member]
            )
            for account, member in _MEMBER_BY_ACCOUNT.items()
        )
        ledger.record(Rate(date=day, name="RODI", rate="4.25") for day in _DAYS)
        for name, content in self._notices().items():
            ledger.announce(read_action(Upload(name, BytesIO(content))), actor="corporate-actions")
        for day in _DAYS:
            self._now = datetime.combine(day, time(4, 30), UTC)
            self._apply_actions(day)
            if day == date(2022, 3, 18):
                self._record_late_trade()
            self._now += timedelta(hours=11, minutes=self._rng.randrange(20))
            ledger.record(
                [self._trade(day, code) for code in self._rng.choices(self._contracts, k=30)]
            )
            self._end_day(day)

    def missing_price_csv(self) -> str:
        """Return the text of a file with the one price that the last day lacks."""
        code = self._contracts[-1]
        return f"date,contract,price\n{_DAYS[-1]},{code},{self._quote(code)}\n"

    def _notices(self) -> dict[str, bytes]:
        notices = {"111-2022.txt": _sample("notice.txt")}
        for action_id, (kind, underlying, day, terms) in _ACTIONS.items():
            lines = [
                f'id = "{action_id}"',
                f'kind = "{kind}"',
                f'underlying = "{underlying}"',
                f"ex_date = 2022-{day}",
                terms,
            ]
            notices[f"{action_id}.toml"] = "".join(f"{line}\n" for line in lines).encode()
        return notices

    def _apply_actions(self, day: date) -> None:
        for record in self.ledger.actions():
            if record.ex_date == day:
                # Of the actions in this month, only AGL's special dividend needs a closing price.
                close = "779.00" if record.action.needs else None
                application = self.ledger.apply(record.id, close=close, actor="corporate-actions")
                renamed = {totals.contract: totals.new_contract for totals in application.totals}
                self._contracts = [renamed.get(code) or code for code in self._contracts]
                spot = self._spots[record.underlying] / float(application.factor or 1)
                # It is the same underlying unless it is renamed. Only a takeover would give None.
                self._spots[record.action.new_underlying or ""] = spot

    def _record_late_trade(self) -> None:
        """Book a trade from before AGL's Ex-date, and accept the reallocation that it causes."""
        late_trade = self._trade(date(2022, 3, 15), "15JUN22 AGL PHY 777C", 150)
        self.ledger.record([late_trade], actor="operations", reason="reported late by the member")
        finding_ids = [
            finding.id for finding in self.ledger.check() if finding.code == "reallocated"
        ]
        self.ledger.acknowledge(finding_ids, actor="risk", reason="the members have been told")

    def _quote(self, code: str) -> Decimal:
        """Invent a price: the spot or, for an option, its intrinsic value plus 4% of the spot."""
        contract = parse(code)
        spot = Decimal(f"{self._spots[contract.underlying]:.2f}")
        if not contract.strike:
            return spot
        time_value = round(spot / 25, 2)
        return intrinsic_value(contract, spot) + time_value

    def _trade(self, day: date, code: str, quantity: int | None = None) -> Trade:
        self._trade_count += 1
        buyer, seller = self._rng.sample(list(_MEMBER_BY_ACCOUNT), 2)
        return Trade(
            trade_id=f"T{self._trade_count:05}",
            trade_date=day,
            contract=code,
            quantity=quantity or 10 * self._rng.randint(1, 25),
            price=self._quote(code),
            buyer=buyer,
            seller=seller,
        )

    def _end_day(self, day: date) -> None:
        """Record prices and close the day. The last day lacks one price, and so stays open."""
        self._now += timedelta(minutes=40)
        self._spots = {
            underlying: spot * self._rng.gauss(1, 0.006) for underlying, spot in self._spots.items()
        }
        priced = self._contracts[:-1] if day == _DAYS[-1] else self._contracts
        self.ledger.record(
            Price(date=day, contract=code, price=self._quote(code), size=Decimal(100))
            for code in priced
        )
        if day == _EXPIRY:
            self.ledger.expire(day)
            self._contracts = [code for code in self._contracts if parse(code).expiry > day]
        if day < _DAYS[-1]:
            self._now += timedelta(minutes=25)
            self.ledger.close_day(day)


def write_market(path: Path) -> None:
    market = _DemoMarket(path)
    with market.ledger:
        market.run()
    path.with_name("last-price.csv").write_text(market.missing_price_csv())
