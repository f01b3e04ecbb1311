"""The report's tables of what people did: decisions, later changes, findings and settings."""

from collections.abc import Sequence

from ...presentation import columns as col
from ...presentation.cells import cell_text
from ...presentation.columns import Column
from ...presentation.decision_wording import DECISION_NAMES, net_money_of
from ...presentation.settings_wording import settings_explained
from ...presentation.trail_columns import (
    AT_STAKE,
    DECISION,
    MONEY_MOVED,
    PAID,
    RECORD,
    WHO_AND_WHY,
    finding_states,
)
from ...results import Decision, LaterChange, Replay
from .section import Section


def decisions(replay: Replay) -> Section:
    kind = Column("decision", read=lambda decision: DECISION_NAMES[decision.kind])
    return Section.of("Decisions", (kind, Column("subject"), *DECISION), replay.decisions)


def given_allocations(rows: Sequence[Decision]) -> Section:
    """Return the cases in which a person gave an account's new quantity in place of the rule's."""
    return Section.of(
        "Given allocations", (Column("subject", "Action"), col.ACCOUNT, *DECISION), rows
    )


def findings(replay: Replay) -> Section:
    """Return the findings and advisories that are open now, or were when the day was closed."""
    states = finding_states(replay)
    columns = (
        col.CODE,
        col.MESSAGE,
        Column("state", kind="prose", read=states.get),
        AT_STAKE,
    )
    return Section.of("Findings", columns, list(states))


def later_changes(replay: Replay) -> Section:
    """Return a row for each changed record. A commit's money is in the first of its rows."""
    commit_columns = (col.COMMIT, col.TIME, *WHO_AND_WHY)
    rows: list[Sequence[object]] = []
    for change in replay.later_changes:
        (commit_cells,) = Section.of("", commit_columns, [change]).rows
        # A commit with no record to show still needs a row for its money.
        records = Section.of("", RECORD, change.records).rows or [(None,) * len(RECORD)]
        for number, record in enumerate(records):
            money = net_money_of([change]) if number == 0 else None
            rows.append((*record, money, change.paid_on, change.paid_in, *commit_cells))
    money_column = Column("money", "Moved by the commit", "money")
    return Section("Later changes", (*RECORD, money_column, *PAID, *commit_columns), rows)


def money_moved(changes: Sequence[LaterChange], title: str) -> Section:
    groups = ((change, change.money_moved) for change in changes)
    return Section.of_groups(title, (col.COMMIT, *PAID, *WHO_AND_WHY), MONEY_MOVED, groups)


def settings(replay: Replay) -> Section:
    columns = (Column("setting"), Column("value"), Column("meaning", kind="prose"))
    explained = settings_explained(replay.settings) if replay.settings else []
    rows = [(key, cell_text(value), meaning) for key, value, meaning in explained]
    return Section("Settings", columns, rows)


def loosened_controls(replay: Replay) -> Section:
    """Return each change of a setting, since the previous close, that made a control weaker."""
    columns = (Column("setting"), Column("old"), Column("new"), col.COMMIT, col.TIME, *WHO_AND_WHY)
    return Section.of("Loosened controls", columns, replay.loosened)
