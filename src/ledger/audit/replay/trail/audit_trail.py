"""Adding a day's audit trail to its replay."""

from collections.abc import Collection
from dataclasses import replace

from .....results import Authorship, Decision, Replay, ReplayedClose
from ..stakes import Stakes
from .approvals import approvals
from .day_log import DayLog
from .decisions import acknowledgements, given_allocations, insisted_applies, insisted_closes
from .later_changes import corrections_paid, later_changes
from .settings import choices_up_to_the_close, loosened_controls, settings_in_force


def with_audit_trail(
    replay: Replay, day_log: DayLog, stakes: Stakes, finding_ids: Collection[str]
) -> Replay:
    """Return a replay with what people did about its day, or raise `DamageError`.

    `finding_ids` are those of the findings that the replay found, acknowledged or not.
    """
    action_ids = [record.id for record in replay.actions]
    decisions = [
        *insisted_closes(day_log),
        *insisted_applies(day_log, stakes),
        *acknowledgements(day_log, action_ids, finding_ids),
        *given_allocations(day_log, action_ids, stakes),
    ]
    decisions = [_with_its_undoing(decision, day_log) for decision in decisions]
    close = _close(day_log)
    changes = later_changes(day_log)
    paid = corrections_paid(day_log)
    settings_chosen = choices_up_to_the_close(day_log)
    loosened = loosened_controls(day_log, settings_chosen)

    # Wherever the report names a commit, it must be able to say who approved that, and why.
    rows: list[Authorship] = [*decisions, *changes, *paid, *loosened]
    commits_named = {row.commit for row in rows}
    commits_named |= {decision.undone_by for decision in decisions if decision.undone_by}
    commits_named |= {step.commit for record in replay.actions for step in record.history}
    commits_named |= {movement.commit for movement in replay.restatements}
    decisions += approvals(day_log, commits_named, decisions, paid, stakes)

    settings = settings_in_force(settings_chosen)
    return replace(
        replay,
        close=close,
        decisions=tuple(sorted(decisions, key=lambda decision: decision.commit)),
        later_changes=changes,
        corrections_paid=paid,
        settings=settings,
        loosened=loosened,
        currency=settings.currency,
    )


def _with_its_undoing(decision: Decision, day_log: DayLog) -> Decision:
    if decision.undone_by is None:
        return decision
    return replace(decision, undoing=Authorship(**day_log.authorship(decision.undone_by)))


def _close(day_log: DayLog) -> ReplayedClose | None:
    own = day_log.closes.own
    if own is None or day_log.close_commit is None:
        return None
    return ReplayedClose(
        **day_log.authorship(day_log.close_commit),
        previous=own.event.previous,
        left_open=own.event.left_open or (),
        advisories=own.event.advisories,
    )
