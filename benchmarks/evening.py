"""A real market's evening jobs, as whole processes, beside the last release.

NSE's series of three days end in an expiry. They are dated on three JSE days running, and their
shares are spelled without `&` and `-`, so that the release can read them.
"""

import argparse
import csv
import sys
from collections.abc import Iterator, Mapping
from datetime import date
from pathlib import Path

from . import nse, released
from .processes import DATABASES, NewDatabase, Run, duration, run

_DAYS = {date(2025, 2, real): date(2025, 2, 25 + n) for n, real in enumerate((24, 25, 27))}
_SPLIT = 'id = "X"\nkind = "subdivision"\nunderlying = "RELIANCE"\nex_date = 2025-02-28\n'


def write_files(folder: Path, holders: int) -> None:
    """`holders` is the most that one side of a series has."""
    model = nse.Model(holders)
    _write(
        folder / "accounts.csv",
        "account member clearing_member",
        ((its, f"M{its[-2:]}", f"C{its[-1]}") for its in (*nse.LONGS, *nse.SHORTS)),
    )
    (folder / "split.toml").write_text(f"{_SPLIT}resultant = 2\nsource = 1\n")
    (folder / "market.toml").write_text('book = "market"')
    for real, _, listed in (its for its in nse.days(last=4) if its[0] in _DAYS):
        day, (trades, _) = _DAYS[real], model.day(real, listed)
        _write(
            folder / f"trades-{day}.csv",
            "trade_id trade_date contract quantity price buyer seller",
            (
                (t.trade_id, day, _plain(t.contract), t.quantity, t.price, t.buyer, t.seller)
                for t in trades
            ),
        )
        _write(
            folder / f"prices-{day}.csv",
            "date contract price size open_interest",
            (
                (
                    day,
                    _plain(x.code),
                    0 if x.strike and x.expiry == real else x.price,
                    x.size,
                    x.open_interest,
                )
                for x in listed
            ),
        )


def _plain(code: str) -> str:
    return code.replace("&", "").replace("-", "")


def _write(path: Path, header: str, rows: Iterator[tuple[object, ...]]) -> None:
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([header.split(), *rows])


def jobs(db: str, folder: Path, code: Mapping[str, str] | None) -> Iterator[tuple[str, Run]]:
    def exdate(*arguments: object) -> Run:
        return run("exdate", *arguments, "--db", db, env=code)

    def day(day: date) -> Run:
        return exdate("import", folder / f"trades-{day}.csv", folder / f"prices-{day}.csv")

    first, second, expiry = _DAYS.values()
    if code is None:
        exdate("configure", "jse", folder / "market.toml")
    exdate("import", folder / "accounts.csv")
    yield "import", day(first)
    exdate("close-day", first)
    day(second)
    yield "check", exdate("check")
    yield "status", exdate("status")
    yield "close-day", exdate("close-day", second)
    day(expiry)
    yield "expire --exercise", exdate("expire", expiry, "--exercise")
    yield "replay", exdate("replay", expiry)
    exdate("announce", folder / "split.toml")
    yield "apply", exdate("apply", "X")


def table(folder: Path, titles: list[str], options: argparse.Namespace) -> Iterator[list[str]]:
    yield ["Job: time, speed against the last release, peak memory", *titles]
    if not nse.FOLDER.is_dir():
        print("NSE's files are not in ../shared/nse.", file=sys.stderr)
        return
    run(
        "benchmarks.evening", folder, options.holders
    )  # Or this process's memory would count for each job.
    old_code, columns = released.environment(folder, released.COMMITS[2]), []
    for title in titles:
        with DATABASES[title](folder / "old") as old, DATABASES[title](folder / "new") as new:
            columns.append(dict(_in_turns(old, new, folder, old_code)))
    yield from ([f"`{job}`", *(column[job] for column in columns)] for job in columns[0])


def _in_turns(
    old: NewDatabase, new: NewDatabase, folder: Path, old_code: Mapping[str, str]
) -> Iterator[tuple[str, str]]:
    both = jobs(old(), folder, old_code), jobs(new(), folder, None)
    for (job, theirs), (_, ours) in zip(*both, strict=True):
        ratio = theirs.seconds / ours.seconds
        yield job, f"{duration(ours.seconds)}, {ratio:.1f}x, {ours.megabytes:.0f} MB"


if __name__ == "__main__":
    write_files(Path(sys.argv[1]), int(sys.argv[2]))
