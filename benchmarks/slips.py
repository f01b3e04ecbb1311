"""What gets past the controls of a strict market: python -m benchmarks.slips [SEEDS]

Each seed gives an honest week, with two Ex-dates and an expiry. Each of its days is then run again
from the close before, once for every kind of slip.
"""

import copy
import csv
import random
import shutil
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any

from exdate import Action, ExdateError, Ledger, Membership

DAYS = [date(2022, 3, day) for day in range(7, 12)]
DIVIDEND, SPLIT, EXPIRY = DAYS[1], DAYS[2], DAYS[3]
ACCOUNTS = [f"C{n}" for n in range(8)]
OUTCOMES = ("refused", "found", "harmless", "statement", "silent")
Row = dict[str, Any]


@dataclass
class Inputs:
    """What the operator is given for a day."""

    day: date
    trades: list[Row] = field(default_factory=list)
    prices: list[Row] = field(default_factory=list)
    terms: Row = field(default_factory=dict)
    apply: Row = field(default_factory=dict)


def run(ledger: Ledger, given: Inputs, folder: Path) -> None:
    """All but the close."""
    if given.terms:
        ledger.announce(Action.from_terms(given.terms))
        ledger.apply(given.terms["id"], **given.apply)
    for name, rows in (("trades", given.trades), ("prices", given.prices)):
        if rows:
            ledger.import_files(_written(folder / f"{name}.csv", rows))
    if given.day == EXPIRY:
        ledger.expire(EXPIRY, exercise=True)


def _written(path: Path, rows: list[Row]) -> Path:
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    return path


def honest_day(ledger: Ledger, day: date, spots: dict[str, float], rng: random.Random) -> Inputs:
    """Shares move by about 2% a day, and trades lie about 1% from the settlement price."""
    given, heading = Inputs(day), {"id": str(day), "ex_date": day}
    if day == DIVIDEND:
        close, dividend = round(spots["AAA"], 2), round(spots["AAA"] * rng.uniform(0.01, 0.1), 2)
        terms = {"kind": "special_dividend", "special_dividend": f"{dividend:.2f}"}
        given.terms = heading | terms | {"underlying": "AAA"}
        factor = {"factor": f"{close / (close - dividend):.5f}"}
        given.apply = factor if rng.random() < 0.5 else {"close": f"{close:.2f}"}
        spots["AAA"] -= dividend
    elif day == SPLIT:
        terms = {"kind": "subdivision", "resultant": rng.choice((2, 3, 10)), "source": 1}
        given.terms = heading | terms | {"underlying": "BBB"}
        spots["BBB"] /= terms["resultant"]
    for share in spots:
        spots[share] *= rng.gauss(1, 0.02)
    run(ledger, Inputs(date.min, terms=given.terms, apply=given.apply), Path())
    listed = {p.contract for p in ledger.positions(as_of=day)} or _first_listed(spots)
    fair = {code: _fair(code, spots) for code in sorted(listed | {_future(c) for c in listed})}
    for n, code in enumerate([*fair, *rng.choices(list(fair), k=20)]):
        buyer, seller = rng.sample(ACCOUNTS, 2)
        price = fair[code] * rng.gauss(1, 0.01)
        row = {"trade_id": f"{day.day}{n:03}", "trade_date": day, "contract": code}
        row |= {"quantity": rng.randint(1, 150), "price": f"{price:.2f}"}
        given.trades.append(row | {"buyer": buyer, "seller": seller})
    held = Counter({(p.account, p.contract): p.quantity for p in ledger.positions(as_of=day)})
    for row in given.trades:
        held[row["buyer"], row["contract"]] += row["quantity"]
        held[row["seller"], row["contract"]] -= row["quantity"]
    for code, price in fair.items():
        longs = sum(q for (_, its), q in held.items() if its == code and q > 0)
        row = {"date": day, "contract": code, "price": f"{price:.2f}", "size": 100}
        given.prices.append(row | {"open_interest": longs})
    return given


def _first_listed(spots: dict[str, float]) -> set[str]:
    return {
        f"{expiry} {share} PHY{option}"
        for share, spot in spots.items()
        for expiry in ("10MAR22", "15JUN22")
        for option in ("", f" {spot * 0.9:.0f}C", f" {spot * 0.95:.0f}P")
    }


def _future(code: str) -> str:
    return " ".join(code.split()[:3])


def _fair(code: str, spots: dict[str, float]) -> float:
    _, share, _, *option = code.split()
    if not option:
        return spots[share]
    gain = (spots[share] - float(option[0][:-1])) * (1 if option[0][-1] == "C" else -1)
    return max(gain, 0) + spots[share] * 0.02


def _mistyped(value: object, rng: random.Random) -> str:
    """A digit is changed, dropped, or swapped with the next."""
    text = str(value)
    at = rng.choice([n for n, letter in enumerate(text) if letter.isdigit()])
    head, digit, tail = text[:at], text[at], text[at + 1 :]
    changed = head + rng.choice("0123456789") + tail
    typed = rng.choice([changed, head + tail, head + tail[:1] + digit + tail[1:]])
    return typed if typed != text else _mistyped(value, rng)


def slips(rng: random.Random, yesterday: Inputs) -> Iterator[tuple[str, Callable[[Inputs], Any]]]:
    def cell(table: str, key: str, change: Callable[[Any], object]) -> Callable[[Inputs], None]:
        def slip(given: Inputs) -> None:
            rows = getattr(given, table)
            row = rng.choice(rows) if isinstance(rows, list) else rows
            row[key] = change(row[key])

        return slip

    def digit(value: object) -> str:
        return _mistyped(value, rng)

    def hundredfold(value: str) -> Decimal:
        return Decimal(value) * 100

    def other(choices: list[str]) -> Callable[[str], str]:
        return lambda value: rng.choice([its for its in choices if its != value])

    def next_door(day: date) -> date:
        return day + timedelta(rng.choice((-1, 1)))

    def sides(given: Inputs) -> None:
        row = rng.choice(given.trades)
        row["buyer"], row["seller"] = row["seller"], row["buyer"]

    def doubled(id: str) -> Callable[[Inputs], None]:
        return lambda given: given.trades.append(
            (row := rng.choice(given.trades)) | {"trade_id": id.format(row["trade_id"])}
        )

    codes = [row["contract"] for row in yesterday.prices]
    yield "trade: a digit of its quantity", cell("trades", "quantity", digit)
    yield "trade: a digit of its price", cell("trades", "price", digit)
    yield "trade: quantity in shares", cell("trades", "quantity", hundredfold)
    yield "trade: price in cents", cell("trades", "price", hundredfold)
    yield "trade: sides swapped", sides
    yield "trade: another client's account", cell("trades", "buyer", other(ACCOUNTS))
    yield "trade: an unknown account", cell("trades", "buyer", "{}0".format)
    yield "trade: another contract", cell("trades", "contract", other(codes))
    yield "trade: a day out", cell("trades", "trade_date", next_door)
    yield "trade: row lost", lambda given: given.trades.remove(rng.choice(given.trades))
    yield "trade: row doubled", doubled("{}")
    yield "trade: doubled, id padded", doubled("00{}")
    yield "trade: doubled, new id", doubled("X{}")
    yield "trades: yesterday's file", lambda given: vars(given).update(trades=yesterday.trades)
    yield "price: a digit", cell("prices", "price", digit)
    yield "price: a digit of its size", cell("prices", "size", digit)
    yield "price: in cents", cell("prices", "price", hundredfold)
    yield "price: another contract", cell("prices", "contract", other(codes))
    yield "price: a day out", cell("prices", "date", next_door)
    yield "price: row lost", lambda given: given.prices.remove(rng.choice(given.prices))
    yield "prices: yesterday's file", lambda given: vars(given).update(prices=yesterday.prices)
    yield (
        "prices: yesterday's, dated today",
        lambda given: vars(given).update(
            prices=[row | {"date": given.day} for row in yesterday.prices]
        ),
    )
    yield "action: a digit of the close", cell("apply", "close", digit)
    yield "action: close in cents", cell("apply", "close", hundredfold)
    yield "action: a digit of the factor", cell("apply", "factor", digit)
    yield "action: a digit of the dividend", cell("terms", "special_dividend", digit)
    yield "action: a digit of the ratio", cell("terms", "resultant", digit)
    yield "action: Ex-date a day out", cell("terms", "ex_date", next_door)


def _state(ledger: Ledger, day: date) -> tuple[object, object]:
    return list(ledger.positions(as_of=day)), [(x.account, x.due) for x in ledger.statement(day)]


def outcome(path: Path, given: Inputs, honest: tuple[object, object]) -> str:
    with Ledger.open(path) as ledger:
        try:
            run(ledger, given, path.parent)
        except ExdateError:
            return "refused"
        if ledger.check(as_of=given.day):
            return "found"
        ledger.close_day(given.day)
        state = _state(ledger, given.day)
        if state == honest:
            return "harmless"
        rows = [
            {"account": p.account, "contract": p.contract, "qty": p.quantity} for p in honest[0]
        ]
        ledger.reconcile(_written(path.parent / "theirs.csv", rows), as_of=given.day, record=True)
        return "statement" if ledger.check(as_of=given.day) else "silent"


def measure(seeds: range, folder: Path) -> tuple[dict[str, Counter[str]], int]:
    """The outcomes of each kind of slip, and the number of findings on honest days."""
    outcomes, false_findings = defaultdict[str, Counter[str]](Counter), 0
    for seed in seeds:
        rng, path, before = random.Random(seed), folder / f"{seed}.db", folder / "before.db"
        spots = {share: rng.uniform(50, 900) for share in ("AAA", "BBB", "CCC")}
        with Ledger.open(path) as ledger:
            ledger.configure("jse", {"book": "market", "allocation": "balanced"})
            ledger.record(
                Membership(account=its, member="M", clearing_member="CM", start=DAYS[0])
                for its in ACCOUNTS
            )
        yesterday = None
        for day in DAYS:
            shutil.copy(path, before)
            with Ledger.open(path) as ledger:
                given = honest_day(ledger, day, spots, rng)
                run(ledger, given, folder)
                false_findings += len(ledger.check(as_of=day))
                ledger.close_day(day, insist=True, reason="its findings are counted")
                honest = _state(ledger, day)
            for name, slip in slips(rng, yesterday) if yesterday else ():
                counts = outcomes[name]
                try:
                    slip(slipped := copy.deepcopy(given))
                except KeyError:  # The day has no such figure.
                    continue
                counts[outcome(Path(shutil.copy(before, folder / "try.db")), slipped, honest)] += 1
            yesterday = given
    return outcomes, false_findings


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 25
    with tempfile.TemporaryDirectory() as scratch:
        results, false = measure(range(count), Path(scratch))
    results["all"] = sum(results.values(), Counter())
    for kind, its in results.items():
        print(f"| {kind} | {' | '.join(str(its[name]) for name in OUTCOMES)} |")
    print(f"{false} findings on {count * len(DAYS)} honest days")
