"""The wording of a `Reading`: what became of the rows and the columns of an input file."""

from ..results import Reading

_SKIPS_SHOWN = 10


def reading_summary(reading: Reading) -> str:
    """Return the sum that accounts for every row of a file."""
    return (
        f"{reading.source}, as {reading.kind}: {reading.read} read = {reading.used} used + "
        f"{reading.repeated} repeated + {reading.skipped} skipped"
    )


def used_columns(reading: Reading) -> list[str]:
    """Return the columns that were read, each with its field if that has another name."""
    return [
        use.column if use.column == use.field else f"{use.column} as {use.field}"
        for use in reading.columns
        if use.field
    ]


def ignored_columns(reading: Reading) -> list[str]:
    """Return the columns that were not read."""
    return [use.column for use in reading.columns if not use.field]


def skipped_rows(reading: Reading) -> list[str]:
    """Return the first rows that were skipped, each with the reason, as in "line 9 (a total)"."""
    rows = []
    for skip in reading.skips[:_SKIPS_SHOWN]:
        line = " ".join(skip.place.split()[-2:])  # From "my trades.csv line 9", "line 9".
        rows.append(f"{line} ({skip.reason})")
    if reading.skipped > len(rows):
        rows.append("and more")
    return rows
