"""An honest week in a small whole market, for `benchmarks.slips` to make mistakes in.

    Tuesday    AAA pays a special dividend with a cash dividend. A position is transferred.
    Wednesday  BBB splits. A position is transferred, and an account moves to another clearer.
    Thursday   The March contracts expire.
    Friday     Every contract on DDD expires early.

Each day also has trades, settlement prices with open interest, a fee, an exercise and the funding
of two CFDs. The ledger computes one CFD's funding from a rate, and the operator types the other's.
Shares move by about 2% a day, and a future's trades lie about 1% from its settlement price.
"""

import csv
import random
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from exdate import Action, Ledger, Membership

DAYS = [date(2022, 3, day) for day in range(7, 12)]
FIRST_DAY, DIVIDEND, SPLIT, EXPIRY, EARLY_EXPIRY = DAYS
SHARES = ("AAA", "BBB", "CCC", "DDD")
ACCOUNTS = [f"C{number}" for number in range(8)]
CLEARERS = ["CM1", "CM2", "CM3"]
HOLDER, WRITER = "H1", "H2"  # They keep their positions, to exercise and to transfer.
CFD_WITH_A_RATE = "15JUN22 AAA CSH CFD RODI"
CFD_WITH_TYPED_FUNDING = "15JUN22 CCC CSH CFD SABOR"
_FRIDAY_BEFORE = date(2022, 3, 4)
_MONDAY_AFTER = date(2022, 3, 14)
_TABLES = (
    "accounts",
    "trades",
    "transfers",
    "exercises",
    "cash",
    "rates",
    "distributions",
    "prices",
)

Row = dict[str, Any]
OptionPrices = Callable[[float, float, bool, random.Random], tuple[float, list[float]]]
"""From a future's price, a strike and whether it is a call, to a settlement and trade prices."""


@dataclass
class Inputs:
    """What the operator is given for a day. Each list is a table to import."""

    day: date
    terms: Row = field(default_factory=dict)
    apply: Row = field(default_factory=dict)
    earlier_terms: Row = field(default_factory=dict)  # If given, `terms` revise these.
    reissued: "Inputs | None" = None  # Its action is announced and applied as well.
    accounts: list[Row] = field(default_factory=list)
    trades: list[Row] = field(default_factory=list)
    transfers: list[Row] = field(default_factory=list)
    exercises: list[Row] = field(default_factory=list)
    cash: list[Row] = field(default_factory=list)
    rates: list[Row] = field(default_factory=list)
    distributions: list[Row] = field(default_factory=list)
    prices: list[Row] = field(default_factory=list)


def open_market(ledger: Ledger, *, computes_dividends: bool) -> None:
    dividends = "computed" if computes_dividends else "recorded"
    ledger.configure("jse", {"book": "market", "allocation": "balanced", "dividends": dividends})
    ledger.record(
        Membership(account=account, member="M", clearing_member=CLEARERS[number % 3])
        for number, account in enumerate([*ACCOUNTS, HOLDER, WRITER])
    )


def run(ledger: Ledger, given: Inputs, folder: Path) -> None:
    """Do a day's work, except for the close."""
    if given.reissued:
        _apply_action(ledger, given.reissued)
    if given.day != EARLY_EXPIRY:
        _apply_action(ledger, given)
    for table in _TABLES:
        if rows := getattr(given, table):
            ledger.import_files(written(folder / f"{table}.csv", rows))
    if given.day == EXPIRY:
        ledger.expire(EXPIRY, exercise=True)
    if given.day == EARLY_EXPIRY:  # This kind of action needs the day's prices.
        _apply_action(ledger, given)


def _apply_action(ledger: Ledger, given: Inputs) -> None:
    if not given.terms:
        return
    ledger.announce(Action.from_terms(given.earlier_terms or given.terms))
    if given.earlier_terms:
        ledger.revise(given.terms["id"], Action.from_terms(given.terms))
    ledger.apply(given.terms["id"], **given.apply)


def written(path: Path, rows: list[Row]) -> Path:
    headings = dict.fromkeys(key for row in rows for key in row)
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(headings))
        writer.writeheader()
        writer.writerows(rows)
    return path


def intrinsic_value(future: float, strike: float, is_call: bool) -> float:
    return max(future - strike if is_call else strike - future, 0)


def made_up_option_prices(
    future: float, strike: float, is_call: bool, rng: random.Random
) -> tuple[float, list[float]]:
    """Give every option a time value of 2% of its future. Real ones are often far cheaper."""
    settlement = intrinsic_value(future, strike, is_call) + future * 0.02
    return settlement, [settlement * rng.gauss(1, 0.01) for _ in range(2)]


def is_option(code: str) -> bool:
    return code.split()[-1][0].isdigit()


class HonestWeek:
    """Makes up each day's inputs in turn. The same seed gives the same week."""

    def __init__(self, rng: random.Random, option_prices: OptionPrices) -> None:
        self._rng = rng
        self._option_prices = option_prices
        self._spots = {share: rng.uniform(50, 900) for share in SHARES}
        spot = self._spots["CCC"]
        self._call_in_the_money = f"15JUN22 CCC PHY {spot * 0.9:.0f}C"
        self.call_out_of_the_money = f"15JUN22 CCC PHY {spot * 1.28:.0f}C"
        self._first_listed = {
            f"{expiry} {share} PHY{option}"
            for share, spot in self._spots.items()
            for expiry in ("10MAR22", "15JUN22")
            for option in ("", f" {spot * 0.9:.0f}C", f" {spot * 0.95:.0f}P", f" {spot * 1.1:.0f}C")
        }
        self._first_listed |= {self.call_out_of_the_money, CFD_WITH_A_RATE, CFD_WITH_TYPED_FUNDING}

    def next_day(self, scratch: Ledger, day: date, folder: Path) -> Inputs:
        """Return a day's inputs. `scratch` is a copy of the ledger, and is changed on the way."""
        given = Inputs(day)
        previous_spots = {share: round(spot, 2) for share, spot in self._spots.items()}
        self._add_action(given, is_dividend_typed=scratch.market().dividends == "recorded")
        for share in SHARES:
            self._spots[share] *= self._rng.gauss(1, 0.02)
        if day in (DIVIDEND, SPLIT):
            _apply_action(scratch, given)
            self._add_transfer(given, scratch, previous_spots)
        self._add_records(given, previous_spots)

        held = {position.contract for position in scratch.positions(as_of=day)}
        listed = held or self._first_listed
        futures = {" ".join(code.split()[:3]) for code in listed if is_option(code)}
        quotes = {code: self._quote(code, day) for code in sorted(listed | futures)}
        self._add_trades(given, quotes)
        entries = {"transfers": given.transfers, "exercises": given.exercises}
        run(scratch, Inputs(date.min, trades=given.trades, **entries), folder)
        self._add_prices(given, quotes, scratch)
        return given

    def _add_action(self, given: Inputs, *, is_dividend_typed: bool) -> None:
        rng = self._rng
        heading = {"id": str(given.day), "ex_date": given.day}
        if given.day == DIVIDEND:
            close = round(self._spots["AAA"], 2)
            special = round(close * rng.uniform(0.01, 0.1), 2)
            cash = round(close * rng.uniform(0.01, 0.04), 2)
            given.terms = heading | {"kind": "special_dividend", "underlying": "AAA"}
            given.terms |= {"special_dividend": f"{special:.2f}", "cash_dividend": f"{cash:.2f}"}
            published = {"factor": f"{(close - cash) / (close - cash - special):.5f}"}
            given.apply = published if rng.random() < 0.5 else {"close": f"{close:.2f}"}
            self._spots["AAA"] -= special + cash
            if is_dividend_typed:
                given.distributions.append(dividend_row(given.day, f"{cash:.2f}"))
        elif given.day == SPLIT:
            ratio = {"resultant": rng.choice((2, 3, 10)), "source": 1}
            given.terms = heading | ratio | {"kind": "subdivision", "underlying": "BBB"}
            self._spots["BBB"] /= ratio["resultant"]
        elif given.day == EARLY_EXPIRY:
            given.terms = heading | {"kind": "early_expiry", "underlying": "DDD"}
            given.terms["ex_date"] = _MONDAY_AFTER

    def _add_transfer(self, given: Inputs, adjusted: Ledger, previous: dict[str, float]) -> None:
        """Transfer futures at the previous settlement price, as the day's action adjusts it."""
        share = given.terms["underlying"]
        price = previous[share] / float(adjusted.apply(given.terms["id"], **given.apply).factor)
        row = {"transfer_id": f"X{given.day.day}", "date": given.day, "quantity": 10}
        row |= {"contract": f"15JUN22 {share} PHY", "price": f"{price:.2f}"}
        given.transfers.append(row | {"from_account": HOLDER, "to_account": ACCOUNTS[0]})

    def _add_records(self, given: Inputs, previous_spots: dict[str, float]) -> None:
        rng, day = self._rng, given.day
        previous_day = [_FRIDAY_BEFORE, *DAYS][DAYS.index(day)]
        rate = rng.uniform(7, 8)
        given.rates.append({"date": previous_day, "name": "RODI", "rate": f"{rate:.2f}"})
        if day == FIRST_DAY:
            return
        funding = {"date": day, "contract": CFD_WITH_TYPED_FUNDING, "type": "funding"}
        amount = -previous_spots["CCC"] * rate / 100 / 365
        given.distributions.append(funding | {"amount": f"{amount:.5f}"})
        fee = {"cash_id": f"F{day.day}", "date": day, "account": rng.choice(ACCOUNTS)}
        given.cash.append(fee | {"amount": f"{-(10 ** rng.uniform(2, 5)):.2f}", "type": "fee"})
        exercise = {"exercise_id": f"E{day.day}", "date": day, "contract": self._call_in_the_money}
        given.exercises.append(exercise | {"account": HOLDER, "quantity": 5})
        given.exercises.append(exercise | {"account": WRITER, "quantity": -5})
        if day == SPLIT:
            move = {"account": ACCOUNTS[0], "member": "M", "clearing_member": "CM2", "from": day}
            given.accounts.append(move)

    def _quote(self, code: str, day: date) -> tuple[float, list[float]]:
        """Return a contract's settlement price, and some prices at which it trades."""
        spot = self._spots[code.split()[1]]
        if not is_option(code):
            return spot, [spot * self._rng.gauss(1, 0.01) for _ in range(2)]
        series = code.split()[-1]
        strike, is_call = float(series[:-1]), series.endswith("C")
        settlement, traded = self._option_prices(spot, strike, is_call, self._rng)
        if not _expires(code, day):
            return settlement, traded
        # No time value is left. Each trade keeps its distance from what the option is worth.
        worth = intrinsic_value(spot, strike, is_call)
        return worth, [worth + abs(price - settlement) for price in traded]

    def _add_trades(self, given: Inputs, quotes: dict[str, tuple[float, list[float]]]) -> None:
        rng = self._rng
        codes = [*quotes, *rng.choices(list(quotes), k=20)]
        deals = [(code, *rng.sample(ACCOUNTS, 2), rng.randint(1, 150)) for code in codes]
        if given.day == FIRST_DAY:
            kept = [self._call_in_the_money, self.call_out_of_the_money]
            kept += ["15JUN22 AAA PHY", "15JUN22 BBB PHY"]
            deals += [(code, HOLDER, WRITER, 100) for code in kept]
        for number, (code, buyer, seller, quantity) in enumerate(deals):
            _, traded = quotes[code]
            row = {"trade_id": f"{given.day.day}{number:03}", "trade_date": given.day}
            row |= {"contract": code, "quantity": quantity}
            row |= {"price": f"{max(rng.choice(traded), 0.01):.2f}"}
            given.trades.append(row | {"buyer": buyer, "seller": seller})

    def _add_prices(
        self, given: Inputs, quotes: dict[str, tuple[float, list[float]]], traded: Ledger
    ) -> None:
        longs = Counter[str]()
        for position in traded.positions(as_of=given.day):
            longs[position.contract] += max(position.quantity, 0)
        for code, (settlement, _) in quotes.items():
            row = {"date": given.day, "contract": code, "price": f"{settlement:.2f}", "size": 100}
            row["open_interest"] = longs[code]
            if given.day == EARLY_EXPIRY and " DDD " in code:
                row["actual_expiry"] = EARLY_EXPIRY
            given.prices.append(row)


def dividend_row(day: date, amount: str) -> Row:
    return {"date": day, "contract": CFD_WITH_A_RATE, "type": "dividend", "amount": amount}


def _expires(code: str, day: date) -> bool:
    if day == EARLY_EXPIRY:
        return " DDD " in code
    return day == EXPIRY and code.startswith("10MAR22")
