"""The memberships that the ledger holds, and who recorded them."""

from dataclasses import replace
from datetime import date
from functools import cache

from ...domain import values
from ...domain.errors import LedgerWarning, abbreviate_list
from ...domain.facts.memberships import Memberships
from ...projections.by_session import memberships, positions
from ...results import AccountLine, Rows
from ..view.answer_warnings import warnings_about_positions
from ..view.query_context import QueryContext


def accounts(view: QueryContext, only: dict[str, str | None]) -> Rows[AccountLine]:
    """All memberships, or with a date those in force on it."""
    wanted = {role: values.name(name, role) for role, name in only.items() if name is not None}
    recorded = memberships.memberships_up_to(view.session, date.max, view.known)
    members, seal, rows = Memberships(recorded), cache(view.log.seal), []
    matching = [m for m in recorded if all(getattr(m, r) == name for r, name in wanted.items())]
    for m in matching:
        if view.as_of is None or members.on(m.account, view.as_of) == m:
            by = seal(recorded[m])
            rows.append(
                AccountLine(
                    account=m.account,
                    member=m.member,
                    clearing_member=m.clearing_member,
                    start=m.start,
                    end=members.last_day(m),
                    commit=by.version,
                    time=by.time,
                    actor=by.actor,
                    reason=by.reason,
                )
            )
    warnings = list(warnings_about_positions(replace(view, as_of=None), ()))
    if wanted and not matching:
        warnings.append(
            LedgerWarning(
                "these filters match no membership. Names are case-sensitive.", "no_match"
            )
        )
    elif not wanted:
        holders = {
            a for a, _, _ in positions.held(view.session, view.scope, view.as_of, view.known)
        }
        if lacking := sorted(holders - {row.account for row in rows}):
            warnings.append(
                LedgerWarning(
                    f"these hold positions, and have no member: {abbreviate_list(lacking)}.",
                    "missing_member",
                )
            )
    return Rows(rows, view.as_of, view.known, warnings)
