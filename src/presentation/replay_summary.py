"""A replay's summary in plain words: what was checked, what agrees, and what to look at."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from itertools import groupby

from ..domain.arithmetic import total
from ..domain.errors import abbreviate_list
from ..domain.money_format import format_money
from ..results import Decision, Finding, LaterChange, Replay, SummaryLine
from .cells import cell_text, counted
from .decision_wording import money_of, who_and_why

TOPIC_HEADINGS = {
    "look_at": "What to look at",
    "checked": "What was checked",
    "agrees": "What agrees",
}
NOTHING_TO_LOOK_AT = (
    "Nothing. There is no open finding, no decision by a person, and no later change."
)


def summary_of(replay: Replay) -> tuple[SummaryLine, ...]:
    return (
        *(SummaryLine("checked", text) for text in _checked(replay)),
        *(SummaryLine("agrees", text) for text in _agrees(replay)),
        *(SummaryLine("look_at", text) for text in _to_look_at(replay)),
    )


def statements_on(topic: str, replay: Replay) -> list[str]:
    return [line.text for line in replay.summary if line.topic == topic]


def _checked(replay: Replay) -> Iterator[str]:
    if replay.damage:
        yield "The log was checked against its hashes, and failed. Nothing here can be relied on."
        return
    alone = ""
    if replay.checked_alone:
        alone = f", and of {counted(len(replay.checked_alone), 'other commit')} that it needs"
    yield f"The log's hashes of commits {replay.checked_from} to {replay.commit}{alone}."
    if replay.adjustments:
        ids = abbreviate_list([adjustment.id for adjustment in replay.adjustments])
        yield (
            f"The factors and new positions of {ids}. They were worked out again from the terms, "
            "the operator's inputs and the holdings on the last day to trade."
        )
    if replay.expiries:
        yield f"The expiry of {counted(len(replay.expiries), 'contract')}, worked out again."
    if replay.payment:
        yield (
            "Each account's variation and cash, worked out again from what was known at the close. "
            "Corrections of earlier days, and parts of a cent that were carried, are as recorded."
        )
    elif replay.close:
        yield "The dues were left out, and are not checked."
    else:
        yield "The day is not closed, so it has no dues to check."
    if replay.close and replay.commit > replay.close.commit:
        yield "Every commit since the close, for changes to the day."
    yield "It was not checked that the trades, prices and other inputs were true."


def _agrees(replay: Replay) -> Iterator[str]:
    if replay.damage:
        return
    yield "The commits that were checked are as they were written."
    if replay.differences:
        return
    if replay.compared:
        yield f"The {counted(replay.compared, 'recorded movement')} of adjustment and expiry."
    if replay.payment:
        dues = replay.payment.dues
        text = f"The {counted(len(dues), 'due')} that commit {replay.payment.commit} fixed"
        to_accounts = total(due.due for due in dues if due.due > 0)
        from_accounts = total(due.due.copy_negate() for due in dues if due.due < 0)
        yield (
            f"{text}: {_money(to_accounts, replay)} to accounts, and "
            f"{_money(from_accounts, replay)} from them."
        )


def _to_look_at(replay: Replay) -> Iterator[str]:
    """Yield the gravest first."""
    if replay.damage:
        yield f"The log is damaged: {replay.damage}"
    if replay.differences:
        yield f"The replay differs from the record in {counted(len(replay.differences), 'place')}."
    if replay.ok and not replay.passed:
        yield "An action is due, and is not applied."
    yield from _decisions(replay)
    for control in replay.loosened:
        yield (
            f"A control was loosened: {control.setting} went from {control.old} to {control.new}. "
            f"That was {who_and_why(control)}."
        )
    if replay.close and replay.close.left_open:
        yield f"The day was closed with {_findings(replay.close.left_open, replay)} open."
    if replay.findings:
        yield f"Still open at commit {replay.commit}: {_findings(replay.findings, replay)}."
    at_the_close = replay.close.advisories if replay.close else ()
    advisories = {advisory.id: advisory for advisory in (*at_the_close, *replay.advisories)}
    if advisories:
        unusual = _kinds_and_stake(advisories.values(), replay)
        yield f"Unusual, though a correct day can have it: {unusual}."
    yield from _later_changes(replay)
    yield from (f"{warning[0].upper()}{warning[1:]}" for warning in replay.warnings)


def _decisions(replay: Replay) -> Iterator[str]:
    by_kind: dict[str, list[Decision]] = defaultdict(list)
    for decision in replay.decisions:
        by_kind[decision.kind].append(decision)

    # An override is rare and grave, so each gets a sentence of its own.
    for _, of_one_close in groupby(by_kind["close_insisted"], key=lambda decision: decision.commit):
        decisions = list(of_one_close)
        first = decisions[0]
        # A member's report leaves the findings out, and has only decisions that are about one.
        has_findings = first.finding or replay.party
        despite = f", despite {counted(len(decisions), 'finding')}" if has_findings else ""
        yield (
            f"The day was closed with --insist{despite}{_at_stake(decisions, replay)}. "
            f"That was {who_and_why(first)}.{_if_undone(first)}"
        )
    for decision in by_kind["apply_insisted"]:
        yield (
            f"{decision.subject} was applied with --insist{_at_stake([decision], replay)}. "
            f"That was {who_and_why(decision)}.{_if_undone(decision)}"
        )

    for kind, noun, verb in (
        ("acknowledgement", "finding", "acknowledged"),
        ("given_allocation", "allocation", "given in place of the ledger's own"),
        ("approval", "write", "approved by a second person"),
    ):
        if decisions := by_kind[kind]:
            # Two approvals may be about the same money, so theirs is not added up.
            at_stake = "" if kind == "approval" else _at_stake(decisions, replay)
            was = "was" if len(decisions) == 1 else "were"
            yield f"{counted(len(decisions), noun)} {was} {verb}{at_stake}."


def _at_stake(rows: Iterable[Decision | Finding], replay: Replay) -> str:
    amounts = [row.amount for row in rows]
    known = [amount for amount in amounts if amount is not None]
    if not any(known):
        return ""
    at_least = "at least " if len(known) < len(amounts) else ""
    return f", with {at_least}{_money(total(known), replay)} at stake"


def _if_undone(decision: Decision) -> str:
    return f" Commit {decision.undone_by} took it back." if decision.undone_by else ""


def _findings(findings: Sequence[Finding], replay: Replay) -> str:
    return f"{counted(len(findings), 'finding')} ({_kinds_and_stake(findings, replay)})"


def _kinds_and_stake(findings: Collection[Finding], replay: Replay) -> str:
    kinds = dict.fromkeys(cell_text(finding.code, "words") for finding in findings)
    return f"{abbreviate_list(list(kinds))}{_at_stake(findings, replay)}"


def _later_changes(replay: Replay) -> Iterator[str]:
    changes = replay.later_changes
    if changes:
        text = f"After its close, the day was changed by {counted(len(changes), 'commit')}."
        paid = [change for change in changes if change.paid_on]
        unpaid = [change for change in changes if not change.paid_on and money_of(change)]
        if paid:
            days = abbreviate_list(sorted({str(change.paid_on) for change in paid}))
            text += f" {_total_moved(paid, replay)} was moved, and paid at the close of {days}."
        if unpaid:
            text += f" {_total_moved(unpaid, replay)} was moved, and waits for the next close."
        if not (paid or unpaid):
            text += " No money moved."
        yield text
    restating_commits = {movement.commit for movement in replay.restatements}
    if restating_commits:
        yield (
            "The day's adjustments or expiry, or the holdings behind them, were changed by "
            f"{counted(len(restating_commits), 'later commit')}."
        )
    if replay.corrections_paid:
        yield (
            f"The close also paid {_total_moved(replay.corrections_paid, replay)} "
            "for changes to earlier days."
        )


def _total_moved(changes: Iterable[LaterChange], replay: Replay) -> str:
    return _money(total(map(money_of, changes)), replay)


def _money(amount: Decimal, replay: Replay) -> str:
    return format_money(amount, replay.currency or "").strip()
