"""Clears NSE's February 2025 from its own files: python -m benchmarks.nse [SHARE...]

Seeded trades give the real open interest. The model beside the ledger follows each series by the
exchange's own id, so it knows nothing of adjustments but that a dividend is taken off a future.
"""

import csv
import io
import random
import sys
import tempfile
import time
import tomllib
import zipfile
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator
from datetime import date
from decimal import Decimal
from importlib.resources import files
from pathlib import Path
from typing import Any, NamedTuple

from exdate import Action, Ledger, Membership, Trade

FOLDER = Path(__file__).parents[2] / "shared" / "nse"
DIVIDENDS = {  # The share, the amount, and the variation of the February future's longs.
    date(2025, 2, 7): ("GAIL", Decimal("6.50"), -130_338_708),
    date(2025, 2, 12): ("HEROMOTOCO", Decimal(100), 140_129_370),
    date(2025, 2, 14): ("NATIONALUM", Decimal(4), -239_064_000),
}
EXPIRY = date(2025, 2, 27)
LONGS, SHORTS = ([f"{side}{n:04}" for n in range(1_000)] for side in "LS")


class Series(NamedTuple):
    id: str
    code: str
    share: str
    expiry: date
    strike: Decimal | None
    is_call: bool
    price: Decimal
    size: int
    open_interest: int
    traded_at: list[Decimal]

    @property
    def future(self) -> str:
        return " ".join(self.code.split()[:3])


def days(shares: Collection[str] = (), last: int = 0) -> Iterator[tuple[date, Path, list[Series]]]:
    for path in sorted(FOLDER.glob("*.zip"))[-last:]:
        with zipfile.ZipFile(path) as archive:
            rows = list(csv.DictReader(io.TextIOWrapper(archive.open(archive.namelist()[0]))))
        ours = (row for row in rows if row["FinInstrmTp"] in ("STF", "STO"))
        wanted = [_series(row) for row in ours if not shares or row["TckrSymb"] in shares]
        yield date.fromisoformat(rows[0]["TradDt"]), path, wanted


def _series(row: dict[str, str]) -> Series:
    expiry, size = date.fromisoformat(row["XpryDt"]), int(row["NewBrdLotQty"])
    strike = Decimal(row["StrkPric"]) if row["OptnTp"] else None
    option = f" {strike.normalize():f}{row['OptnTp'][0]}" if strike else ""
    return Series(
        id=row["FinInstrmId"],
        code=f"{expiry:%d%b%y} {row['TckrSymb']} PHY{option}".upper(),
        share=row["TckrSymb"],
        expiry=expiry,
        strike=strike,
        is_call=row["OptnTp"] == "CE",
        price=Decimal(row["SttlmPric"]),
        size=size,
        open_interest=int(row["OpnIntrst"]) // size,
        traded_at=[price for key in ("LwPric", "HghPric") if (price := Decimal(row[key]))],
    )


class Model:
    """Who holds each series, and what each account is due."""

    def __init__(self, most_holders: int = 3) -> None:
        self.held = defaultdict[str, Counter[str]](Counter)
        self._rng, self._prices, self._most = (
            random.Random(2025),
            dict[str, Decimal](),
            most_holders,
        )

    def day(self, day: date, listed: list[Series]) -> tuple[list[Trade], dict[str, Decimal]]:
        futures = {its.code: its.price for its in listed if not its.strike}
        share, dividend, _ = DIVIDENDS.get(day, ("", 0, 0))
        trades, dues = [], defaultdict[str, Decimal](Decimal)
        for its in listed:
            held, worth = self.held[its.id], its.price
            if its.strike:
                gain = (futures.get(its.future, its.price) - its.strike) * (
                    1 if its.is_call else -1
                )
                worth = max(gain, Decimal(0)) if its.expiry == day else Decimal(0)
            before = self._prices.get(its.id, 0)
            before -= dividend if its.share == share and not its.strike else 0
            for account, quantity in held.items():
                dues[account] += quantity * (worth - before) * its.size
            fair = worth if its.expiry == day else its.price
            for n, (buyer, seller, quantity) in enumerate(self._deals(held, its.open_interest)):
                price = self._rng.choice(its.traded_at or [fair])
                terms = {"contract": its.code, "quantity": quantity, "price": price}
                id = f"{day:%d}x{its.id}x{n}"
                trades.append(
                    Trade(trade_id=id, trade_date=day, buyer=buyer, seller=seller, **terms)
                )
                for account, signed in ((buyer, quantity), (seller, -quantity)):
                    held[account] += signed
                    dues[account] += signed * (worth - price) * its.size
            self._prices[its.id] = worth
            if its.expiry == day:
                held.clear()
        return trades, {account: due for account, due in dues.items() if due}

    def _deals(self, held: Counter[str], wanted: int) -> Iterator[tuple[str, str, int]]:
        """Each is booked before the next is made up."""
        while change := wanted - sum(q for q in held.values() if q > 0):
            longs, shorts = ([a for a, q in held.items() if q * sign > 0] for sign in (1, -1))
            if change < 0:
                yield shorts[0], longs[0], min(-change, held[longs[0]], -held[shorts[0]])
            elif len(longs) < self._most:
                part = -(-change // (self._most - len(longs)))
                yield self._rng.choice(LONGS), self._rng.choice(SHORTS), part
            else:
                yield self._rng.choice(longs), self._rng.choice(shorts), change


def open_market(ledger: Ledger) -> None:
    ledger.configure("nse", {"book": "market"})
    ledger.record(
        Membership(account=its, member=f"M{its[-2:]}", clearing_member=f"C{its[-1]}")
        for its in (*LONGS, *SHORTS)
    )


def layout_for(shares: Collection[str]) -> Any:
    layout = tomllib.loads(files("exdate.adapters.files").joinpath("layouts/nse.toml").read_text())
    return layout | {"only": layout["only"] | {"TckrSymb": list(shares)}} if shares else "nse"


def clear(ledger: Ledger, shares: Collection[str] = (), left_out: str = "") -> Iterator[date]:
    """Yields each day when it is ready to close. Then it is closed, and held against the model."""
    model = Model()
    open_market(ledger)
    for day, path, listed in days(shares):
        share, amount, variation = DIVIDENDS.get(day, ("", 0, 0))
        if is_ex_date := share != left_out and any(its.share == share for its in listed):
            terms = {"kind": "special_dividend", "special_dividend": amount, "underlying": share}
            ledger.announce(Action.from_terms(terms | {"id": share, "ex_date": day}))
            ledger.apply(share)
        ledger.import_files(path, layout=layout_for(shares))
        if is_ex_date:
            carried = ledger.end_of_day(day, contract=f"27FEB25 {share} PHY")
            assert sum(x.variation or 0 for x in carried if x.opening > 0) == variation
        trades, dues = model.day(day, listed)
        ledger.record(trades)
        if day == EXPIRY:
            ledger.expire(day)
        yield day
        ledger.close_day(day)
        assert {row.account: row.due for row in ledger.statement(day) if row.due} == dues
        if is_ex_date:
            held = ((a, x.code, q) for x in listed for a, q in model.held[x.id].items() if q)
            assert {(p.account, p.contract, p.quantity) for p in ledger.positions()} == set(held)
        if is_ex_date or day == EXPIRY:
            assert ledger.replay(day, no_dues=not shares).ok


def main(shares: Collection[str] = ()) -> None:
    if not FOLDER.is_dir():
        print("NSE: skipped, as its files are not in ../shared/nse.")
        return
    start, found, count = time.perf_counter(), 0, 0
    with tempfile.TemporaryDirectory() as folder, Ledger.open(Path(folder, "nse.db")) as ledger:
        for count, day in enumerate(clear(ledger, shares), 1):  # noqa: B007
            for finding in ledger.check(as_of=day):
                found += 1
                print(day, finding.code, finding.message, flush=True)
    seconds = time.perf_counter() - start
    print(f"NSE: {count} days agree with the model, with {found} findings, in {seconds:.0f} s.")


if __name__ == "__main__":
    main(sys.argv[1:])
