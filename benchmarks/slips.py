"""What gets past the controls of a strict market: python -m benchmarks.slips [SEEDS]

Each seed gives an honest week (`slip_week`). Each of its days is then run again from the close
before, once for every kind of slip (`slip_kinds`). Where NSE's files are present, the week's
options take their prices from real ones, and every real option trade is tried too (`slip_nse`).
"""

import copy
import random
import shutil
import sys
import tempfile
from collections import Counter, defaultdict
from collections.abc import Collection
from datetime import date
from pathlib import Path
from typing import NamedTuple, get_args

from exdate import ExdateError, Ledger
from exdate.domain.codes import AdvisoryCode

from . import nse
from .slip_kinds import Slips
from .slip_nse import RealOptionPrices, measure_option_trades
from .slip_week import (
    DAYS,
    HonestWeek,
    Inputs,
    OptionPrices,
    made_up_option_prices,
    open_market,
    run,
    written,
)

OUTCOMES = ("refused", "found", "harmless", "advised", "statement", "silent")
"""What may become of a slip. It counts under the first that applies."""


class HonestDay(NamedTuple):
    """What a day gives with no slip."""

    positions: list[tuple[str, str, int]]
    dues: list[tuple[object, ...]]
    listed_ids: set[str]  # Of its findings and advisories, which a slip gets no credit for.


class Measurement(NamedTuple):
    outcomes: dict[str, Counter[str]]  # By kind of slip.
    on_honest_days: Counter[str]  # The findings and advisories, by code.


def measure(
    seeds: range,
    folder: Path,
    option_prices: OptionPrices = made_up_option_prices,
    only: Collection[str] = (),
) -> Measurement:
    """Run a week for each seed, with every kind of slip or `only` those named.

    An odd seed's ledger computes dividends. For an even one, the operator types them.
    """
    measurement = Measurement(defaultdict(Counter), Counter())
    for seed in seeds:
        path = folder / f"{seed}.db"
        with Ledger.open(path) as ledger:
            open_market(ledger, computes_dividends=bool(seed % 2))
        _measure_week(path, random.Random(seed), option_prices, only, measurement)
    return measurement


def _measure_week(
    path: Path,
    rng: random.Random,
    option_prices: OptionPrices,
    only: Collection[str],
    measurement: Measurement,
) -> None:
    week = HonestWeek(rng, option_prices)
    before, scratch = path.with_name("before.db"), path.with_name("scratch.db")
    yesterday = None
    for day in DAYS:
        shutil.copy(path, before)
        with Ledger.open(shutil.copy(before, scratch)) as ledger:
            given = week.next_day(ledger, day, path.parent)
        with Ledger.open(path) as ledger:
            run(ledger, given, path.parent)
            listed = ledger.check(as_of=day, all=True)
            measurement.on_honest_days.update(finding.code for finding in listed)
            honest = HonestDay(*_close(ledger, day), {finding.id for finding in listed})
        slips = dict(Slips(rng, yesterday, week.call_out_of_the_money)) if yesterday else {}
        for name, slip in slips.items():
            if only and name not in only:
                continue
            counts = measurement.outcomes[name]
            slipped = copy.deepcopy(given)
            try:
                slip(slipped)
            except LookupError:  # The day has nothing that this slip fits.
                continue
            shutil.copy(before, scratch)
            counts[outcome(scratch, slipped, honest)] += 1
        yesterday = given


def _close(
    ledger: Ledger, day: date
) -> tuple[list[tuple[str, str, int]], list[tuple[object, ...]]]:
    """Close a day, and return its positions and its dues."""
    ledger.close_day(day, insist=True, reason="any findings are counted")
    positions = [(row.account, row.contract, row.quantity) for row in ledger.positions(as_of=day)]
    dues = [(row.account, row.clearing_member, row.due) for row in ledger.statement(day)]
    return positions, dues


def outcome(path: Path, given: Inputs, honest: HonestDay) -> str:
    with Ledger.open(path) as ledger:
        try:
            run(ledger, given, path.parent)
        except ExdateError:
            return "refused"
        listed = ledger.check(as_of=given.day, all=True)
        caused = [finding for finding in listed if finding.id not in honest.listed_ids]
        if any(not finding.advisory for finding in caused):
            return "found"
        if _close(ledger, given.day) == (honest.positions, honest.dues):
            return "harmless"
        if caused:
            return "advised"
        rows = [
            {"account": account, "contract": code, "qty": quantity}
            for account, code, quantity in honest.positions
        ]
        breaks = ledger.reconcile(written(path.with_name("theirs.csv"), rows), as_of=given.day)
        return "statement" if breaks else "silent"


def print_weeks(seed_count: int, option_prices: OptionPrices) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        outcomes, on_honest_days = measure(range(seed_count), Path(scratch), option_prices)
    outcomes["all"] = sum(outcomes.values(), Counter())
    print(f"| slip | {' | '.join(OUTCOMES)} |")
    for kind, counts in outcomes.items():
        print(f"| {kind} | {' | '.join(str(counts[name]) for name in OUTCOMES)} |")
    advisories = {code: on_honest_days.pop(code, 0) for code in get_args(AdvisoryCode)}
    print(f"\n{on_honest_days.total()} findings on {seed_count * len(DAYS)} honest days")
    for code, count in (*on_honest_days.items(), *advisories.items()):
        print(f"  {code}: {count}", flush=True)


def print_real_option_trades() -> None:
    for name, result in measure_option_trades().items():
        silent = result.series - result.in_cents.total()
        print(f"\nNSE, {name} ({result.days}): {result.series} traded option series")
        print(f"  at their real lowest and highest prices: {dict(result.honest)}")
        print(f"  with a trade in cents: {dict(result.in_cents)}, and {silent} in silence")


def main(seed_count: int = 25) -> None:
    if nse.FOLDER.is_dir():
        print_weeks(seed_count, RealOptionPrices())
        print_real_option_trades()
    else:
        print("NSE's files are not in ../shared/nse, so options have made-up prices. Those are")
        print("never cheap, and so a price in cents is found far more often than in real ones.\n")
        print_weeks(seed_count, made_up_option_prices)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
