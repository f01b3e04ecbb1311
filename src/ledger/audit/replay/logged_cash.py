"""Finding a period's cash entries in the log.

The name of a cash entry's stream has its id and not its date, and any commit may have recorded it.
So the database searches the text of all cash entries, and only those of the period are fetched.
"""

from datetime import date
from os.path import commonprefix

from eventsourcing.persistence import Notification

from ....adapters.store import log_search
from ....domain.calendar import ONE_DAY
from ....domain.facts.cash import Cash
from .checked_commits import CheckedCommits
from .stored_lines import date_field


def latest_rows_of_cash(
    commits: CheckedCommits, after: date, last: date, last_id: int
) -> list[Notification]:
    """Return the latest row, up to `last_id`, of each cash entry that was ever dated in a period.

    The period is the days later than `after`, up to and including `last`. An entry's latest row
    may cancel it, or move it to another day. No row is checked against the hashes.
    """
    # One search serves all the days. For 12 to 14 March 2022, it is for "2022-03-1".
    start_of_the_dates = commonprefix([str(after + ONE_DAY), str(last)])  # noqa: RUF071 - No paths.
    candidates = commits.rows_containing(f"{Cash.kind}:", f'"date":"{start_of_the_dates}')
    streams = {
        str(row.originator_id)
        for row in candidates
        if row.id <= last_id and after < date_field(row.state, "date") <= last
    }
    rows = log_search.rows_of_streams(commits.log.session, streams, last_id)
    latest_by_stream = {row.originator_id: row for row in rows}  # A later row replaces the last.
    return list(latest_by_stream.values())
