"""The corrections that were carried out, by their own ids."""

from collections.abc import Collection

import sqlalchemy as sa

from ..domain.corrections import CorrectionNoted
from ..sql.dialect import among
from ..sql.session import Session
from .tables import corrections

_c = corrections.c
_NOTED = (
    sa.select(_c.version, _c.kind, _c.report, _c.id, _c.digest)
    .where(among(_c.report, "reports"))
    .order_by(_c.version)
)


def noted(session: Session, reports: Collection[str]) -> list[CorrectionNoted]:
    return [CorrectionNoted(*row) for row in session.run(_NOTED, reports=reports)]
