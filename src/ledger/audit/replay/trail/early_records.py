"""Finding the old commits that may hold a record dated on a replayed day, without reading them all.

A record can be dated far ahead, as a fee or an action can. The approval of such a write belongs in
the report of that day, however long before it was given.
"""

from collections.abc import Collection
from datetime import date

from .....adapters.store import log_search
from .....adapters.store.log import Log
from .....domain.calendar import ONE_DAY
from .....domain.contracts import parse, stamp
from .....domain.controls.position_statements import statement_stream
from ..expiry_history import ids_of_movements_before

# The names of these streams need not have their dates, so their text is searched.
_STREAMS_TO_SEARCH = ("abandonment:", "action:", "cash:", "closure:", "membership:", "rate:")


def commits_that_may_be_dated(log: Log, dates: Collection[date], before_id: int) -> set[int]:
    """Return at least each commit, before a row, that holds a record with one of these dates.

    A price that is dated after its contract's expiry is not looked for. No figure depends on one.
    """
    session = log.session
    through = before_id - 1
    last_dead_expiry = min(dates) - ONE_DAY

    held_expiries = (parse(code).expiry for code in log_search.expiries(session))
    live_stamps = [stamp(expiry) for expiry in held_expiries if expiry > last_dead_expiry]
    ids = list(ids_of_movements_before(log, live_stamps, before_id))

    prefixes = list(_STREAMS_TO_SEARCH)
    for first_word in log_search.first_words(session, "price:"):  # Such as "price:15JUN22".
        # Only a whole code can be parsed, so one is made up around the expiry.
        made_up_code = f"{first_word.removeprefix('price:')} ANY PHY"
        if parse(made_up_code).expiry > last_dead_expiry:
            prefixes.append(first_word)
    for day in dates:
        ids += log_search.ids(session, f"distribution:{day}:", through)
        ids += log_search.ids(session, statement_stream(day), through)
        for prefix in prefixes:
            ids += (
                row.id for row in log_search.rows_containing(session, prefix, f'"{day}"', through)
            )
    return set(log_search.commits_holding(session, ids))
