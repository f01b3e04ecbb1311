"""Comparing someone else's statement with the ledger."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from datetime import date
from os import PathLike
from typing import NamedTuple

from ...adapters.files.layout import STATEMENT
from ...adapters.files.source import Upload
from ...adapters.files.tables.records import Held, held
from ...adapters.inputs import Inputs
from ...domain.calendar import ONE_DAY
from ...domain.contracts import Contract, parse
from ...domain.errors import Caution, ExdateError, Faults, some
from ...domain.positions import ADJUSTMENTS, EXPIRIES
from ...projections import actions, holdings, movements
from ...projections.scope import Scope
from ...results import Break, Holding, Reading, Rows
from ..base import File, Layout
from .doubts import about_positions
from .view import View

Key = tuple[str, str]


class Statement(NamedTuple):
    lines: list[Held]
    warnings: Sequence[Caution] = ()
    readings: Sequence[Reading] = ()


def read(
    statement: File | Iterable[Holding], decimal_mark: str | None, layout: Layout
) -> Statement:
    if not isinstance(statement, str | PathLike | Upload):
        return Statement([held(h.account, h.contract, h.quantity) for h in statement])
    faults, inputs = Faults(), Inputs([statement], STATEMENT, None, decimal_mark, layout)
    with closing(inputs), inputs.drafting():
        lines = [line for _, line in inputs.records(faults)]
        faults.refuse_if_any()
    return Statement(lines, inputs.warnings, inputs.readings())


def _date_warnings(view: View, lines: list[Held], ours: Counter[Key]) -> Iterator[Caution]:
    dated = {(line.account, line.contract, line.dates) for line in lines if line.dates}
    repeats = Counter((account, contract) for account, contract, _ in dated)
    if twice := [" ".join(key) for key, count in repeats.items() if count > 1]:
        raise ExdateError(
            f"the statement gives {some(twice, 3)} on more than one date. Keep one day's rows, or "
            "if they are lots, have a layout ignore the date.",
            "ambiguous_value",
        )
    others = sorted({min(dates) for _, _, dates in dated if view.as_of not in dates})
    if not others:
        return
    # With no date asked about, the statement's own is as good if nothing has moved since.
    if view.as_of or ours != holdings.quantities(view.session, view.scope, others[0], view.known):
        asked = f"as of {view.as_of}" if view.as_of else "on all dates. Give --as-of"
        yield Caution(
            f"the statement is dated {some(map(str, others), 3)}, but is compared with the ledger "
            f"{asked}.",
            "other_date",
        )


def reconcile(view: View, statement: Statement) -> Rows[Break]:
    ours = holdings.quantities(view.session, view.scope, view.as_of, view.known)
    theirs, lines = Counter[Key](), Counter[Key]()
    for line in statement.lines:
        if view.scope.includes(line.account, line.contract):
            theirs[line.account, line.contract] += line.quantity
            lines[line.account, line.contract] += 1
    if not (theirs or holdings.any_ever(view.session, view.scope, view.known)):
        raise ExdateError(
            "the filters match nothing in the ledger or the statement. Names are case-sensitive.",
            "no_match",
        )
    broken = sorted(key for key in ours.keys() | theirs.keys() if ours[key] != theirs[key])
    derived = _derived(view, broken)
    pending = _pending(view)
    # A new series that is simply absent is a missed adjustment only if an old one is still there.
    stale = {
        (a, parse(c).expiry)
        for a, c in broken
        if theirs[a, c] and (a, c) not in ours and derived[a, c]
    }
    rows = []
    for key in broken:
        difference, contract = ours[key] - theirs[key], parse(key[1])
        plausible = theirs[key] or view.scope.contracts or (key[0], contract.expiry) in stale
        why = _explained(difference, derived[key]) if plausible else None
        why = why or pending.get(_family(key[0], contract))
        rows.append(Break(*key, ours[key], theirs[key], difference, why))
    repeated = sorted(f"{account} {code}" for (account, code), n in lines.items() if n > 1)
    added_up = Caution(
        f"the statement's lines were added up for {some(repeated)}.", "lines_added_up"
    )
    warnings = [*statement.warnings, *_date_warnings(view, statement.lines, ours)]
    warnings += [added_up] * bool(repeated)
    # A member's accounts are not spelled out by whoever asks, so a line can fall outside unseen.
    if view.by_membership and (
        outside := sorted({x.account for x in statement.lines} - {*(view.scope.accounts or ())})
    ):
        left_out = f"the lines for {some(outside)} are outside the filters, and are not compared."
        warnings.append(Caution(left_out, "lines_left_out"))
    warnings += about_positions(view, ())
    return Rows(rows, view.as_of, view.known, warnings, statement.readings)


def _family(account: str, contract: Contract) -> tuple[object, ...]:
    """What an adjustment leaves of a position's code: all but its strike and its mark."""
    expiry, underlying, *words = contract.future.split()
    right = contract.strike and contract.is_call
    return account, expiry, underlying, right, *(w for w in words if not w.startswith("CA"))


def _pending(view: View) -> dict[tuple[object, ...], str]:
    """The positions that each action which is due and not applied would have changed."""
    pending: dict[tuple[object, ...], str] = {}
    for listed in actions.listed(view.session, view.known):
        if listed.is_applied or listed.ex_date > view.day:
            continue
        action = view.log.action(listed.id, listed.version).action
        scope = Scope(view.scope.accounts, [action.underlying])
        for account, code, _ in holdings.held(
            view.session, scope, action.ex_date - ONE_DAY, view.known
        ):
            if action.covers(old := parse(code)):
                new = old.changed(
                    action.expiry_for(old), action.new_underlying or old.underlying, None
                )
                why = f"{action.id} is due, and this ledger has not applied it"
                pending |= {_family(account, old): why, _family(account, new): why}
    return pending


def _derived(view: View, keys: list[Key]) -> dict[Key, Counter[str]]:
    """What each adjustment and expiry moved in these positions, oldest first."""
    scope = Scope({account for account, _ in keys}, None, {code for _, code in keys})
    posted = movements.between(view.session, scope, view.known, last=view.as_of or date.max)
    moved: dict[Key, Counter[str]] = defaultdict(Counter)
    for leg, *_ in sorted(posted, key=lambda p: (p.leg.date, p.leg.cause in EXPIRIES, p.version)):
        if leg.cause in ADJUSTMENTS:
            moved[leg.account, leg.contract][f"the adjustment for {leg.reference}"] += leg.quantity
        elif leg.cause in EXPIRIES:
            moved[leg.account, leg.contract]["the expiry"] += leg.quantity
    return moved


def _explained(difference: int, moved: Counter[str]) -> str | None:
    """One missed step, or all from some step on, may account for a break."""
    names = list(moved)
    for missed in [[name] for name in reversed(names)] + [names[i:] for i in range(len(names))]:
        if sum(moved[name] for name in missed) == difference:
            return f"the statement lacks {' and '.join(missed)}"
    return None
