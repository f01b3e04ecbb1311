"""A replay's summary in plain words: what was checked, what agrees, and what to look at."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby

from ..domain.arithmetic import total
from ..domain.errors import abbreviate_list
from ..domain.money_format import format_money
from ..results import Decision, Finding, LaterChange, Replay, SummaryLine
from .action_wording import describe_terms_change
from .cells import cell_text, counted
from .decision_wording import net_money_of, who_and_why

TOPIC_HEADINGS = {
    "look_at": "What to look at",
    "checked": "What was checked",
    "agrees": "What agrees",
}


def summary_of(replay: Replay) -> tuple[SummaryLine, ...]:
    return (
        *(SummaryLine("checked", text) for text in _checked(replay)),
        *(SummaryLine("agrees", text) for text in _agrees(replay)),
        *(SummaryLine("look_at", text) for text in _to_look_at(replay)),
    )


def statements_on(topic: str, replay: Replay) -> list[str]:
    return [line.text for line in replay.summary if line.topic == topic]


def nothing_to_look_at(replay: Replay) -> str:
    """Return what to say in place of an empty list of things to look at."""
    if replay.party:  # A member is not shown open findings, so it is not told that there are none.
        return "Nothing. No decision by a person and no later change names these accounts."
    return (
        "Nothing. These checks found no open finding, no decision by a person and no later change."
    )


def last_checked(replay: Replay) -> int:
    """Return the commit at which the unbroken run of checked commits ends."""
    return replay.checkpoint.commit if replay.checkpoint else replay.commit


def _checked(replay: Replay) -> Iterator[str]:
    if replay.checkpoint_problem:
        yield "Only the checkpoint, which was not accepted. Nothing here can be relied on."
        return
    if replay.damage:
        yield "The log was checked against its hashes, and failed. Nothing here can be relied on."
        return
    alone = ""
    if replay.checked_alone:
        alone = f", and of {counted(len(replay.checked_alone), 'other commit')} that it needs"
    yield f"The log's hashes of commits {replay.checked_from} to {last_checked(replay)}{alone}."
    earlier_commits = replay.checked_from - 1
    earlier_checked = sum(number < replay.checked_from for number in replay.checked_alone)
    if earlier_checked < earlier_commits:
        # A member may not verify the ledger.
        remedy = (
            "The operator can check for it." if replay.party else "The command verify finds it."
        )
        yield f"Damage in any other commit was not looked for. {remedy}"
    if checkpoint := replay.checkpoint:
        yield f"That {checkpoint.signer} signed commit {checkpoint.commit}, as {checkpoint.hash}."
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
    if not replay.party:
        yield (
            "The controls were run again only on what the day adjusts or expires. "
            "Any other finding is as a close recorded it."
        )
    if replay.close and replay.commit > replay.close.commit:
        up_to = f", up to commit {replay.commit}" if replay.checkpoint else ""
        yield f"Every commit since the close{up_to}, for changes to the day."
    yield "It was not checked that the trades, prices and other inputs were true."


def _agrees(replay: Replay) -> Iterator[str]:
    if replay.damage:
        return
    yield "The commits that were checked are as they were written."
    if replay.differences:
        return
    if replay.compared and replay.party:  # The count would tell how many positions others hold.
        yield "The recorded movements of adjustment and expiry."
    elif replay.compared:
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
    if replay.checkpoint_problem:
        yield f"Nothing was replayed: {replay.checkpoint_problem}"
    elif replay.damage:
        yield f"The log is damaged: {replay.damage}"
    if replay.differences:
        yield f"The replay differs from the record in {counted(len(replay.differences), 'place')}."
    if replay.ok and not replay.passed:  # Only this keeps a sound replay from passing.
        yield "An action is due, and is not applied."
    yield from map(describe_terms_change, replay.terms_changes)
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
    yield from _beyond_the_checkpoint(replay)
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

    if by_kind["acknowledgement"]:
        yield _acknowledgements(by_kind["acknowledgement"], replay)
    if by_kind["given_allocation"]:
        yield _given_allocations(by_kind["given_allocation"], replay)
    if approvals := by_kind["approval"]:
        # Two approvals may be about the same money, so theirs is not added up.
        yield f"{_were(len(approvals), 'write')} approved by a second person."


def _acknowledgements(decisions: Sequence[Decision], replay: Replay) -> str:
    """Count each finding once, however often it was acknowledged and taken back."""
    latest = {decision.subject: decision for decision in decisions}.values()
    text = f"{_were(len(latest), 'finding')} acknowledged{_at_stake(latest, replay)}."
    return text + _how_many_were_undone(decisions, "acknowledgement")


def _given_allocations(decisions: Sequence[Decision], replay: Replay) -> str:
    """Say how many differ from the ledger's own, since `freeze` gives many that do not."""
    in_force = [decision for decision in decisions if not decision.undone_by]
    # `contracts` is how far it is from the computed allocation, or None if it does not count.
    differing = [decision for decision in in_force if decision.contracts]
    not_counting = sum(decision.contracts is None for decision in in_force)
    text = f"{_were(len(decisions), 'allocation')} given."
    if differing:
        differ = "differs" if len(differing) == 1 else "differ"
        text += f" {len(differing):,} {differ} from the ledger's own{_at_stake(differing, replay)}."
    elif len(in_force) > not_counting:
        text += " None that counts differs from the ledger's own."
    if not_counting:
        text += f" {not_counting:,} {'does' if not_counting == 1 else 'do'} not count."
    return text + _how_many_were_undone(decisions, "allocation")


def _how_many_were_undone(decisions: Iterable[Decision], noun: str) -> str:
    undone = sum(decision.undone_by is not None for decision in decisions)
    return f" {_were(undone, noun)} later taken back or replaced." if undone else ""


def _were(count: int, noun: str) -> str:
    return f"{counted(count, noun)} {'was' if count == 1 else 'were'}"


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
        count = f"After its close, the day was changed by {counted(len(changes), 'commit')}."
        yield " ".join([count, *_money_for_each_close(changes, replay)])
    restating_commits = {movement.commit for movement in replay.restatements}
    if restating_commits:
        yield (
            "The day's adjustments or expiry, or the holdings behind them, were changed by "
            f"{counted(len(restating_commits), 'later commit')}."
        )
    if replay.corrections_paid:
        net = net_money_of(replay.corrections_paid)
        if net:
            yield f"The close also paid {_money(net, replay)} for changes to earlier days."
        else:
            yield "Earlier days were changed, and that left the close nothing to pay for them."


def _beyond_the_checkpoint(replay: Replay) -> Iterator[str]:
    """Say that a replay which stops at a checkpoint may not be the last word on its day."""
    checkpoint = replay.checkpoint
    if checkpoint is None or not checkpoint.later_commits:
        return
    text = (
        f"The replay stops at commit {replay.commit}. "
        f"{_were(checkpoint.later_commits, 'later commit')} not searched for changes to the day."
    )
    if checkpoint.changed_in:
        noun = "commit" if len(checkpoint.changed_in) == 1 else "commits"
        numbers = abbreviate_list(list(map(str, checkpoint.changed_in)))
        text += f" A correction of the day is recorded in {noun} {numbers}."
    yield f"{text} To see every change, leave out --checkpoint."


def _money_for_each_close(changes: Iterable[LaterChange], replay: Replay) -> Iterator[str]:
    """Yield what each later close pays for the day. A mistake and its undoing net to nothing."""
    by_paying_close: dict[date | None, list[LaterChange]] = defaultdict(list)
    for change in changes:
        if any(move.amount for move in change.money_moved):
            by_paying_close[change.paid_on].append(change)
    if not by_paying_close:
        yield "No money moved."
    for paid_on, paid_together in by_paying_close.items():
        close = f"the close of {paid_on}" if paid_on else "the next close"
        net = net_money_of(paid_together)
        if not net:
            yield f"The money that was moved for {close} cancels out."
        elif paid_on:
            yield f"{_money(net, replay)} was moved, and paid at {close}."
        else:
            yield f"{_money(net, replay)} was moved, and waits for {close}."


def _money(amount: Decimal, replay: Replay) -> str:
    return format_money(amount, replay.currency or "").strip()
