"""How a replay reads: its verdict, the evidence for it, and what it recomputed.

A replay works a day out again from the log, and compares that with what was recorded. Its verdict
is only put into words here. `Replay.ok` says that the two agree, and `Replay.passed` that no action
is overdue either. `Replay.payment` holds the recomputed dues, if the day is closed.
"""

from collections.abc import Iterator, Sequence

from ..results import Replay
from . import columns as col
from .action_wording import describe_adjustment, describe_terms_change
from .cells import counted
from .columns import Column
from .decision_wording import (
    DECISION_NAMES,
    Reasons,
    at_stake,
    money_and_payment,
    undoing_of,
    who_and_why,
)
from .description import (
    Arguments,
    Block,
    Description,
    LabelledValue,
    RowTable,
    ValueList,
    WrappedText,
)
from .replay_summary import TOPIC_HEADINGS, last_checked, statements_on

_RECORDS_SHOWN = 20  # Of one later change, on a terminal.
_RANGES_SHOWN = 50  # Of the commits that were checked one by one.

# Two columns of a distribution's `DueLine`, which the report shares.
FOR_EACH_SHARE = Column("price", "For each share", "money")
HOW_COMPUTED = Column("working", kind="prose", read=lambda line: line.working or "as recorded")


def verdict(replay: Replay) -> str:
    """Return whether the replay agrees with the record, and on what."""
    differs = f"The replay DIFFERS from the record in {len(replay.differences):,} places."
    if replay.checkpoint_problem:
        return f"NOT REPLAYED: {replay.checkpoint_problem}"
    if replay.damage:
        damaged = f"The log is DAMAGED: {replay.damage}"
        return f"{damaged} {differs}" if replay.differences else damaged
    if not replay.ok:
        return differs

    findings = f"Findings for the day: {len(replay.findings)}."
    if not replay.passed:
        return f"NOT PASSED: an action is due and is not applied. {findings}"
    sentences = []
    has_only_dues = replay.payment and not (replay.actions or replay.compared)
    if not has_only_dues:
        sentences.append(_movements_agree(replay))
    if replay.payment:
        count = len(replay.payment.dues)
        agree = "1 due agrees with that" if count == 1 else f"{count:,} dues agree with those"
        sentences.append(f"The {agree} fixed in commit {replay.payment.commit}.")
    if replay.findings:
        sentences.append(findings)
    return " ".join([*sentences, *_what_agreement_leaves_out(replay)])


def verdict_on_action(narrowed: Replay) -> str:
    """Return what a replay found of one action, and say that this is not the whole day.

    `narrowed` is a replay without dues, which has been narrowed to that action.
    """
    if narrowed.damage:
        return "This action could not be checked, because the log is damaged."
    if narrowed.differences:
        found = f"DIFFER from the record in {counted(len(narrowed.differences), 'place')}"
    elif not narrowed.passed:
        return "This action is due, and is not applied."
    elif narrowed.adjustments:
        found = "match the record"
    else:
        return "This action is not applied, and moves nothing."
    return (
        f"This action's factors and new positions were worked out again, and {found}. "
        "That says nothing of the day's dues, its expiry or its other actions."
    )


def _what_agreement_leaves_out(replay: Replay) -> Iterator[str]:
    """Figures that follow from their inputs can still be wrong, so never say only "it agrees"."""
    kinds_in_force = {decision.kind for decision in replay.decisions if not decision.undone_by}
    if "close_insisted" in kinds_in_force:
        yield "The day was closed with --insist."
    elif replay.close and replay.close.left_open:
        yield "The day was closed with findings open."
    if "apply_insisted" in kinds_in_force:
        yield "An action was applied with --insist."
    if replay.later_changes:
        yield "The day was changed after its close."
    if replay.checkpoint and replay.checkpoint.changed_in:
        yield f"The day was changed after commit {replay.commit}, and that is not shown."
    elif replay.checkpoint and replay.checkpoint.later_commits:
        yield f"Any change to the day after commit {replay.commit} is not shown."


def _movements_agree(replay: Replay) -> str:
    if replay.compared and replay.party:  # The count would tell how many positions others hold.
        return "The replay agrees with all the recorded movements."
    if replay.compared:
        return f"The replay agrees with all {replay.compared:,} recorded movements."
    # There is no count if the replay was narrowed to one action that shares its day with another
    # or with an expiry, or if the action found no positions.
    if replay.adjustments:
        return "The replay agrees with all its recorded movements."
    return "No action is applied for this Ex-date, and no position is adjusted."


def evidence(replay: Replay) -> str | None:
    """Return which commits the replay checked, or None if it checked none."""
    if not replay.checked_from:
        return None
    text = f"Checked the chain from commit {replay.checked_from} to {last_checked(replay)}."
    if replay.checkpoint:
        text += f" {replay.checkpoint.signer} signed commit {replay.checkpoint.commit}."
    if replay.checked_alone:
        commits = _as_ranges(replay.checked_alone)
        noun = "commit" if len(replay.checked_alone) == 1 else "commits"
        text += f" Also checked the hash of {noun} {commits}, outside that range."
    if replay.payment:  # The carry is each account's part of a cent, left from the last close.
        text += (
            " Variation and cash are worked out again. Corrections and the carry are as recorded."
        )
    return text


def _as_ranges(commit_numbers: Sequence[int]) -> str:
    """Write rising numbers as "1, 2, 5 to 9". If there are too many, count the later ones."""
    runs: list[list[int]] = []
    for number in commit_numbers:
        if runs and runs[-1][-1] == number - 1:
            runs[-1].append(number)
        else:
            runs.append([number])
    text = ", ".join(
        f"{run[0]} to {run[-1]}" if len(run) > 2 else ", ".join(map(str, run))
        for run in runs[:_RANGES_SHOWN]
    )
    if left_out := sum(map(len, runs[_RANGES_SHOWN:])):
        text += f" and {left_out:,} more that the replay's JSON lists"
    return text


def describe_replay(replay: Replay, given: Arguments) -> Description:
    """Describe all that a replay recomputed, and then its verdict."""
    if replay.checkpoint_problem:
        return _with_verdict([f"Replay of {replay.ex_date}"], replay)
    blocks: list[Block] = [f"Replay of {replay.ex_date}, known at commit {replay.commit}"]
    for adjustment in replay.adjustments:
        blocks += describe_adjustment(adjustment)
    for action in replay.actions:
        if action.status != "applied":
            blocks.append(f"{action.id} is {action.status}, and moves nothing.")
    blocks += map(describe_terms_change, replay.terms_changes)
    blocks.append(RowTable(replay.expiries, col.OF_AN_EXPIRED_CONTRACT, "Expired"))
    blocks.append(_distributions(replay))

    reasons = Reasons(replay)
    one_for_each_commit = {movement.commit: movement for movement in replay.restatements}
    later_commits = RowTable(
        list(one_for_each_commit.values()),
        (col.COMMIT, col.ACTOR, reasons.actor_reason_column.optional(), *reasons.approver_columns),
        "Later commits that changed the LDT holdings or the day's movements",
    )
    return _with_verdict([*blocks, later_commits, *_audit_trail(replay)], replay)


def _distributions(replay: Replay) -> RowTable:
    """Return a row for each distribution of the replayed underlyings. The report has accounts."""
    one_for_each = {
        (line.contract, line.type, line.reference): line for line in replay.distributions
    }
    columns = (col.CONTRACT, Column("type"), FOR_EACH_SHARE, HOW_COMPUTED)
    return RowTable(list(one_for_each.values()), columns, "Dividends and funding")


def _audit_trail(replay: Replay) -> Iterator[Block]:
    currency = replay.currency or ""
    for decision in replay.decisions:
        if decision.kind == "given_allocation":  # There may be thousands. The report has them.
            continue
        statements = [
            f"{DECISION_NAMES[decision.kind]}: {who_and_why(decision)}.",
            decision.description,
            f"At stake: {at_stake(decision, currency)}.",
        ]
        if decision.undone_by:
            statements.append(f"It was taken back. That was {undoing_of(decision)}.")
        yield WrappedText(statements)
    for change in replay.later_changes:
        statements = [f"Changed after the close: {who_and_why(change)}."]
        for record in change.records[:_RECORDS_SHOWN]:
            old = record.old or "not recorded"
            new = record.new or "taken back"
            was = f"Was: {old.removesuffix('.')}."  # An action's text is a sentence already.
            now = f"Now: {new.removesuffix('.')}."
            statements.append(f"{record.kind.capitalize()} {record.id}. {was} {now}")
        if len(change.records) > _RECORDS_SHOWN:
            statements.append(f"The report has {len(change.records) - _RECORDS_SHOWN:,} more.")
        yield WrappedText([*statements, f"Money moved: {money_and_payment(change, currency)}."])


def describe_report(replay: Replay, given: Arguments) -> Description:
    """Say where a report was written, and give the verdict of its replay."""
    return _with_verdict([f"Wrote {given['output']}."], replay)


def _with_verdict(blocks: list[Block], replay: Replay) -> Description:
    differences = []
    for difference in replay.differences:
        recorded = LabelledValue("Recorded", difference.recorded or "nothing")
        recomputed = LabelledValue("Recomputed", difference.recomputed or "nothing")
        differences.append(ValueList([recorded, recomputed], difference.reference))
    statements = [text for text in (evidence(replay), verdict(replay)) if text]
    to_look_at = [f"- {statement}" for statement in statements_on("look_at", replay)]
    ending: list[Block] = [
        RowTable(replay.findings, (col.CODE, col.MESSAGE), "Findings for the day"),
        RowTable(replay.advisories, (col.CODE, col.MESSAGE), "Advisories for the day"),
        WrappedText([f"{TOPIC_HEADINGS['look_at']}:", *to_look_at]) if to_look_at else "",
        WrappedText(statements),
    ]
    return Description([*blocks, *differences, *ending], beside_csv=ending)
