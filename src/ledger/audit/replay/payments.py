"""Working a closed day's dues out again from the log alone, as it stood at that close."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

from ....adapters.store import search
from ....adapters.store.database import in_scratch
from ....adapters.store.log import Log
from ....adapters.store.mapper import MAPPER
from ....domain.closing import CLOSES, DayClosed
from ....domain.valuation.dues import AccountDue, Dues, Earnings, by_party
from ....domain.values import ZERO
from ....projections.projector import Projector
from ....projections.scope import Scope
from ....results import Difference, Payment, Replay
from ...view.by_log.calendar import calendar_of
from ...view.by_log.dues import dues_of
from ...view.by_log.valuation import each_position_day
from ..verify import check_commits

_READ_FROM_THE_LOG = ("action:", CLOSES, "money:")  # Their read tables only point there.


def payment(log: Log, day: date, known: int) -> tuple[Payment, list[Difference]] | None:
    """None if the day is not closed. Corrections and the carry are taken as they were recorded."""
    sign = f'"date":"{day}"'.encode()
    rows = [
        r for r in search.rows(log.session, CLOSES, log.last_id(known)) if sign in r.state[:100]
    ]
    if not (rows and isinstance(close := MAPPER.to_domain_event(rows[-1]), DayClosed)):
        return None
    commit, end = search.seal_after(log.session, rows[-1].id)
    check_commits(log, 1, known)

    def work_out(empty: Log) -> Dues:
        projector, number = Projector(empty.session), 1
        for page in log.pages(through=end):
            events = list(map(MAPPER.to_domain_event, page))
            projector.take(events, number)
            number += sum(row.originator_id == "commits" for row in page)
            kept = [row for row in page if str(row.originator_id).startswith(_READ_FROM_THE_LOG)]
            if kept:
                empty.recorder.insert_events(kept)
        projector.finish()
        earnings = Earnings(each_position_day(empty, Scope(), close.previous, day, commit))
        return dues_of(empty, calendar_of(empty, commit), Scope(), day, commit, earnings)

    accounts, former, carried = in_scratch(work_out)
    if close.left_open is None:  # Format 2 paid no cents, and billed only the present party.
        accounts, former, carried = tuple(replace(x, payable=None) for x in accounts), (), ()
    ours = tuple(by_party(accounts, former))
    differences = list(_differences(tuple(by_party(close.dues, close.former)), ours))
    if carried != close.carried:
        differences.append(Difference("the carry", str(close.carried), str(carried)))
    return Payment(commit, ours), differences


def _differences(
    fixed: tuple[AccountDue, ...], ours: tuple[AccountDue, ...]
) -> Iterator[Difference]:
    was, now = (
        {
            (x.account, x.member or "", x.clearing_member or ""): x
            for x in its
            if any((x.variation, x.cash, x.correction, x.payable or ZERO))
        }
        for its in (fixed, ours)
    )
    for key in sorted(key for key in was.keys() | now.keys() if was.get(key) != now.get(key)):
        yield Difference(f"the due of {key[0]}", _said(was.get(key)), _said(now.get(key)))


def _said(due: AccountDue | None) -> str | None:
    names = ("member", "clearing_member", "variation", "cash", "correction", "payable")
    return ", ".join(f"{name} {getattr(due, name)}" for name in names) if due else None


def for_one_party(replay: Replay, party: dict[str, str], on_ldt: dict[date, set[str]]) -> Replay:
    """The verdict, the terms, and only its own dues and shares. `on_ldt` are its accounts."""
    adjustments = []
    for its in replay.adjustments:
        own = on_ldt[its.action.ldt]
        series = [
            replace(x, before={a: q for a, q in x.before.items() if a in own}) for x in its._series
        ]
        adjustments.append(replace(its, totals=(), _series=series))
    paid = replay.payment
    dues = (
        x for x in (paid.dues if paid else ()) if all(getattr(x, k) == v for k, v in party.items())
    )
    return replace(
        replay,
        actions=tuple(replace(its, history=()) for its in replay.actions),
        adjustments=tuple(adjustments),
        expiries=(),
        restatements=(),
        findings=(),
        differences=(Difference("the whole ledger", "see its report", "see its report"),)[
            : len(replay.differences)
        ],
        damage=replay.damage and "the whole ledger's report says where.",
        payment=paid and replace(paid, dues=tuple(dues)),
    )
