"""The corrections that were carried out, by their own ids."""

from collections.abc import Collection

import sqlalchemy as sa

from ...domain.corrections.commands import CorrectionNoted
from ...sql import among
from ...sql.session import Session
from ..tables import corrections

_c = corrections.c
_NOTED = (
    sa.select(_c.version, _c.kind, _c.report, _c.id, _c.digest, _c.known_from)
    .where(among(_c.report, "reports"))
    .order_by(_c.version)
)


def noted(session: Session, reports: Collection[str]) -> list[tuple[CorrectionNoted, int]]:
    """Each with its commit."""
    return [
        (CorrectionNoted(*note), commit) for *note, commit in session.run(_NOTED, reports=reports)
    ]


_STARTING = sa.select(_c.report).where(
    _c.report >= sa.bindparam("low"), _c.report < sa.bindparam("high")
)


def starting(session: Session, start: str) -> list[str]:
    high = start[:-1] + chr(ord(start[-1]) + 1)
    return [report for (report,) in session.run(_STARTING, low=start, high=high)]
