"""The day by which a page tells whether something is due yet."""

from datetime import date

from ...ledger.ledger import Ledger


def ledger_day(ledger: Ledger, known_at: int | None = None) -> date:
    """Return the next day to close, as Today does.

    That is so even before the day has any data, when `Ledger.current_day` is still the last closed
    day. `Ledger.default_date` is the last closed day always.

    A ledger that has closed no day has only the clock to go by. At a named commit that is the day
    on which the commit was made, so that the answer never changes.
    """
    calendar = ledger.calendar(known_at=known_at)
    if calendar.closed_through:
        return calendar.next_business_day(calendar.closed_through)
    if not known_at:
        return ledger.today()
    (commit,) = ledger.commits(limit=1, known_at=known_at)
    return ledger.market(known_at=known_at).date_of(commit.time)
