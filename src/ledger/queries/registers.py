"""Which prices and memberships the ledger holds, and who recorded them."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from functools import cache

from ...domain import values
from ...domain.errors import LedgerWarning, some
from ...domain.registers import Memberships
from ...projections import holdings, registers
from ...results import AccountLine, PriceLine, Rows
from .parts import Pinned, runs_of_days
from .view import View
from .warnings import about_positions


def price_parts(pinned: Pinned, first: date, last: date) -> Iterator[Rows[PriceLine]]:
    def survey(view: View) -> tuple[list[str], dict[date, int], list[LedgerWarning]]:
        codes = [c for c in registers.priced_contracts(view.session) if view.scope.includes("", c)]
        warnings = list(about_positions(replace(view, as_of=None), ()))
        if not codes and not view.scope.is_whole:
            warnings.append(LedgerWarning("these filters match no price, on any date.", "no_match"))
        return (
            codes,
            registers.prices_by_day(view.session, codes, first, last, view.known),
            warnings,
        )

    codes, counts, warnings = pinned.ask(survey)
    yield Rows(warnings=warnings)
    yield from (pinned.ask(_prices, codes, *days) for days in runs_of_days(counts))


def _prices(view: View, codes: list[str], first: date, last: date) -> Rows[PriceLine]:
    seal, lines = cache(view.log.seal), Rows[PriceLine]()
    for day, code, price, size, commit in registers.prices_between(
        view.session, codes, first, last, view.known
    ):
        by = seal(commit)
        lines.append(PriceLine(day, code, price, size, commit, by.time, by.actor, by.reason))
    return lines


def accounts(view: View, only: dict[str, str | None]) -> Rows[AccountLine]:
    """All memberships, or with a date those in force on it."""
    wanted = {role: values.name(name, role) for role, name in only.items() if name is not None}
    recorded = registers.memberships_up_to(view.session, date.max, view.known)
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
    warnings = list(about_positions(replace(view, as_of=None), ()))
    if wanted and not matching:
        warnings.append(
            LedgerWarning(
                "these filters match no membership. Names are case-sensitive.", "no_match"
            )
        )
    elif not wanted:
        holders = {a for a, _, _ in holdings.held(view.session, view.scope, view.as_of, view.known)}
        if lacking := sorted(holders - {row.account for row in rows}):
            warnings.append(
                LedgerWarning(
                    f"these hold positions, and have no member: {some(lacking)}.", "missing_member"
                )
            )
    return Rows(rows, view.as_of, view.known, warnings)
