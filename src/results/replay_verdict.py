"""The rules that give a replay its verdict, for a whole day or for one action of that day."""

from collections.abc import Iterable
from dataclasses import replace

from ..domain.contracts import parse
from ..domain.controls.finding import Finding
from .actions import ActionRecord
from .audit import LaterMovement, Replay


def has_passed(ok: bool, findings: Iterable[Finding]) -> bool:
    """Tell whether a replay passes: it agrees with the record, and no action is overdue."""
    return ok and all(finding.code != "action_not_applied" for finding in findings)


def narrowed_to_action(replay: Replay, record: ActionRecord) -> Replay:
    """Return the part of a day's replay that concerns one action, with the verdict on that part.

    Other actions and an expiry may share the day. Their differences and findings are left out.
    Damage to the log counts against every action.
    """
    other_references = {action.id for action in replay.actions if action.id != record.id}
    other_references.add(str(record.ex_date))  # An expiry's movements refer to their date.

    def is_own_finding(finding: Finding) -> bool:
        if finding.action:
            return finding.action == record.id
        return finding.underlying == record.action.underlying

    def is_own_movement(movement: LaterMovement) -> bool:
        if movement.reference == record.id:
            return True
        if movement.reference in other_references:
            return False
        return record.action.covers(parse(movement.contract))

    differences = tuple(
        difference
        for difference in replay.differences
        if difference.reference not in other_references
    )
    findings = tuple(filter(is_own_finding, replay.findings))
    ok = not (differences or replay.damage)
    # The replay counts the movements of the whole day, and cannot say how many are whose.
    is_alone_on_its_day = len(replay.actions) == 1 and not replay.expiries
    return replace(
        replay,
        ok=ok,
        passed=has_passed(ok, findings),
        compared=replay.compared if is_alone_on_its_day else 0,
        differences=differences,
        findings=findings,
        advisories=tuple(filter(is_own_finding, replay.advisories)),
        adjustments=tuple(
            adjustment for adjustment in replay.adjustments if adjustment.id == record.id
        ),
        restatements=tuple(filter(is_own_movement, replay.restatements)),
        summary=(),  # It speaks of the whole day.
    )
