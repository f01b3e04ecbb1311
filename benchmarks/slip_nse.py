"""NSE's real option prices, for `benchmarks.slips`.

Most real options are cheap beside their future, so a price in cents is far harder to see in them
than in made-up ones. NSE's files give each series' lowest and highest trade of the day.
"""

import random
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path

from exdate import Ledger, Trade

from . import nse
from .slip_week import intrinsic_value


class RealOptionPrices:
    """Prices a made-up option as NSE priced a real one that was as far in or out of the money."""

    def __init__(self) -> None:
        # By call or put, and the strike in percent of the future: the time value and each trade's
        # distance from the settlement price, as fractions of the future's price.
        self._samples: dict[tuple[bool, int], list[tuple[float, list[float]]]] = defaultdict(list)
        for day, _, listed in nse.days():
            futures = {series.code: float(series.price) for series in listed if not series.strike}
            for series in listed:
                if series.strike and series.traded_at and series.expiry > day:
                    self._add(series, futures[series.future])

    def _add(self, option: nse.Series, future: float) -> None:
        strike, settlement = float(option.strike or 0), float(option.price)
        time_value = settlement - intrinsic_value(future, strike, option.is_call)
        distances = [(float(price) - settlement) / future for price in option.traded_at]
        key = option.is_call, round(100 * strike / future)
        self._samples[key].append((time_value / future, distances))

    def __call__(
        self, future: float, strike: float, is_call: bool, rng: random.Random
    ) -> tuple[float, list[float]]:
        keys = [key for key in self._samples if key[0] == is_call]
        nearest = min(keys, key=lambda key: abs(key[1] - 100 * strike / future))
        time_value, distances = rng.choice(self._samples[nearest])
        settlement = max(intrinsic_value(future, strike, is_call) + time_value * future, 0.01)
        return settlement, [settlement + distance * future for distance in distances]


@dataclass
class OptionTrades:
    """What the controls said of the traded option series of some days, each day counted anew."""

    days: int = 0
    series: int = 0
    honest: Counter[str] = field(default_factory=Counter)  # Series with each finding or advisory.
    in_cents: Counter[str] = field(default_factory=Counter)  # The same, for a trade in cents.


def measure_option_trades() -> dict[str, OptionTrades]:
    """Check every traded option series of the month. The expiry day is counted by itself."""
    results = {"other days": OptionTrades(), "the expiry day": OptionTrades()}
    rng = random.Random(0)
    for day, path, listed in nse.days():
        traded = [series for series in listed if series.strike and series.traded_at]
        result = results["the expiry day" if day == nse.EXPIRY else "other days"]
        result.days += 1
        result.series += len(traded)
        for is_honest, code, _ in _check_day(day, path, traded, rng):
            (result.honest if is_honest else result.in_cents)[code] += 1
    return results


def _check_day(
    day: date, path: Path, traded: list[nse.Series], rng: random.Random
) -> set[tuple[bool, str, str | None]]:
    """Trade each series at its lowest price, at its highest, and at one of the two in cents.

    Return whether the trade was honest, the code and the contract of what `check --all` lists.
    """
    trades = []
    for series in traded:
        lowest, highest = min(series.traded_at), max(series.traded_at)
        prices = {"low": lowest, "high": highest, "cents": rng.choice(series.traded_at) * 100}
        trades += [
            Trade(
                trade_id=f"{name} {series.id}",
                trade_date=day,
                contract=series.code,
                quantity=1,
                price=price,
                buyer="A",
                seller="B",
            )
            for name, price in prices.items()
        ]
    with Ledger.open(":memory:") as ledger:
        ledger.configure("nse")
        ledger.import_files(path, layout="nse")
        ledger.record(trades)
        if day == nse.EXPIRY:
            ledger.expire(day)
        return {
            (not (found.reference or "").startswith("cents"), found.code, found.contract)
            for found in ledger.check(as_of=day, all=True)
        }
