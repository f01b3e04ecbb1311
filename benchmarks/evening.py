"""A real market's evening jobs, as whole processes, beside the release of format 2.

NSE's series of three days end in an expiry. They are dated on three JSE days running, and their
shares are spelled without `&` and `-`, so that the release can read them.
"""

import argparse
import csv
import sys
from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import Path
from statistics import median

from . import nse, released
from .processes import DATABASES, Run, duration, run

_DAYS = {date(2025, 2, real): date(2025, 2, 25 + n) for n, real in enumerate((24, 25, 27))}
_HOLDERS = 9  # The most on one side of a series.
_SPLIT = 'id = "X"\nkind = "subdivision"\nunderlying = "RELIANCE"\nex_date = 2025-02-28\n'


def write_files(folder: Path, copies: int) -> None:
    """Each copy of the book has accounts and trade ids of its own."""
    model, suffixes = nse.Model(_HOLDERS), ["", *(f"x{n}" for n in range(1, copies))]
    folder.mkdir(exist_ok=True)
    _write(
        folder / "accounts.csv",
        "account member clearing_member",
        ((a + x, f"M{a[-2:]}", f"C{a[-1]}") for a in (*nse.LONGS, *nse.SHORTS) for x in suffixes),
    )
    (folder / "split.toml").write_text(f"{_SPLIT}resultant = 2\nsource = 1\n")
    (folder / "market.toml").write_text('book = "market"')
    for real, _, listed in (its for its in nse.days(last=4) if its[0] in _DAYS):
        day, (trades, _) = _DAYS[real], model.day(real, listed)
        _write(
            folder / f"trades-{day}.csv",
            "trade_date contract quantity price trade_id buyer seller",
            (
                (day, _plain(t.contract), t.quantity, t.price, *(n + x for n in names))
                for t in trades
                for names in [(t.trade_id, t.buyer, t.seller)]
                for x in suffixes
            ),
        )
        _write(
            folder / f"prices-{day}.csv",
            "date contract price size open_interest",
            (
                (day, _plain(x.code), price, x.size, x.open_interest * copies)
                for x in listed
                for price in [0 if x.strike and x.expiry == real else x.price]
            ),
        )


def _plain(code: str) -> str:
    return code.replace("&", "").replace("-", "")


def _write(path: Path, header: str, rows: Iterator[tuple[object, ...]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header.split(), *rows])


def jobs(
    db: str, folder: Path, code: Mapping[str, str] | None, rounds: int
) -> Iterator[tuple[str, Run]]:
    """A job that can be repeated comes once in each round. The release has no `explain`."""

    def exdate(*arguments: object) -> Run:
        return run("exdate", *arguments, "--db", db, env=code)

    def day(day: date) -> Run:
        return exdate("import", folder / f"trades-{day}.csv", folder / f"prices-{day}.csv")

    (first, second, expiry), account = _DAYS.values(), ("--account", nse.LONGS[0])
    if code is None:
        exdate("configure", "jse", folder / "market.toml")
    exdate("import", folder / "accounts.csv")
    yield "import", day(first)
    for _ in range(rounds):
        yield "check, when all have traded", exdate("check")
    yield "close-day, when all have traded", exdate("close-day", first)
    day(second)
    for _ in range(rounds):
        yield "check", exdate("check")
        yield "status", exdate("status")
        yield "statement --account", exdate("statement", second, *account)
        yield "explain", exdate("explain" if code is None else "end-of-day", second, *account)
    yield from (("close-day", exdate("close-day", second, "--dry-run")) for _ in range(rounds - 1))
    yield "close-day", exdate("close-day", second)
    day(expiry)
    yield "expire --exercise", exdate("expire", expiry, "--exercise")
    yield from (("replay", exdate("replay", expiry)) for _ in range(rounds))
    exdate("announce", folder / "split.toml")
    yield from (("apply", exdate("apply", "X", "--dry-run")) for _ in range(rounds - 1))
    yield "apply", exdate("apply", "X")


def table(folder: Path, titles: list[str], options: argparse.Namespace) -> Iterator[list[str]]:
    yield ["Time, speed against format 2, peak memory", *titles]
    if not _write_books(folder, options):
        return
    columns = [dict(_column(folder, title, options)) for title in titles]
    yield from ([row, *(column[row] for column in columns)] for row in columns[0])


def memory_table(
    folder: Path, titles: list[str], options: argparse.Namespace
) -> Iterator[list[str]]:
    """Run only the two largest writes, at one time the book and at ten."""
    yield ["Time, peak memory", *titles]
    if _write_books(folder, options):
        columns = [dict(_memory_column(folder, title, options)) for title in titles]
        yield from ([row, *(column[row] for column in columns)] for row in columns[0])


def _write_books(folder: Path, options: argparse.Namespace) -> bool:
    """Write the files of each size. Return False if NSE's are absent."""
    if not nse.FOLDER.is_dir():
        print("NSE's files are not in ../shared/nse.", file=sys.stderr)
        return False
    for copies in (1,) if options.quick else (1, 10):
        # In this process, their memory would count for each job.
        run("benchmarks.evening", folder / f"x{copies}", copies)
    return True


def _largest_writes(db: str, folder: Path) -> dict[str, Run]:
    """Import the three days, and expire. No day is closed, since neither job depends on that."""
    run("exdate", "configure", "jse", folder / "market.toml", "--db", db)
    run("exdate", "import", folder / "accounts.csv", "--db", db)
    imports = []
    for day in _DAYS.values():
        files = (folder / f"trades-{day}.csv", folder / f"prices-{day}.csv")
        imports.append(run("exdate", "import", *files, "--db", db))
    expiry = run("exdate", "expire", max(_DAYS.values()), "--exercise", "--db", db)
    return {"import": imports[0], "expire --exercise": expiry}


def _memory_column(
    folder: Path, title: str, options: argparse.Namespace
) -> Iterator[tuple[str, str]]:
    with DATABASES[title](folder / "new") as new:
        rounds = [_largest_writes(new(), folder / "x1") for _ in range(options.rounds)]
        large = {} if options.quick else _largest_writes(new(), folder / "x10")
    for job in rounds[0]:
        seconds = median(runs[job].seconds for runs in rounds)
        megabytes = median(runs[job].megabytes for runs in rounds)
        yield job, f"{duration(seconds)}, {megabytes:.0f} MB"
        if large:
            growth = f"{large[job].seconds / seconds:.1f}x the time, {large[job].megabytes:,.0f} MB"
            yield f"{job}, at ten times the positions", growth


def _column(folder: Path, title: str, options: argparse.Namespace) -> Iterator[tuple[str, str]]:
    old_code, turns = released.environment(folder, released.COMMITS[2]), defaultdict(list)
    with DATABASES[title](folder / "old") as old, DATABASES[title](folder / "new") as new:
        both = (
            jobs(db(), folder / "x1", code, options.rounds)
            for db, code in ((old, old_code), (new, None))
        )
        for (job, theirs), (_, ours) in zip(*both, strict=True):
            turns[job].append((ours.seconds, theirs.seconds / ours.seconds, ours.megabytes))
        small = {job: [*map(median, zip(*its, strict=True))] for job, its in turns.items()}
        for job, (seconds, speed, megabytes) in small.items():
            yield job, f"{duration(seconds)}, {speed:.1f}x, {megabytes:.0f} MB"
        for job, large in () if options.quick else jobs(new(), folder / "x10", None, 1):
            growth = f"{large.seconds / small[job][0]:.1f}x the time, {large.megabytes:,.0f} MB"
            yield f"{job}, at ten times the positions", growth


if __name__ == "__main__":
    write_files(Path(sys.argv[1]), int(sys.argv[2]))
