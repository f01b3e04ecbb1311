"""The read table of the date up to which contracts have expired."""

from datetime import date

import sqlalchemy as sa

from ...sql.session import Session
from ..tables import expiries, known_at

_EXPIRED = sa.select(expiries.c.version, expiries.c.through).where(known_at(expiries))


def expired_through(session: Session, known: int) -> tuple[int, date]:
    """The version and date of the latest expiry; (0, date.min) before the first."""
    for version, through in session.rows(_EXPIRED, known=known):
        return version, date.fromisoformat(through)
    return 0, date.min
