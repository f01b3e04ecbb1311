"""The report's tables of what people did: decisions, later changes, findings and settings."""

from collections.abc import Sequence

from ...presentation import columns as col
from ...presentation.cells import cell_text
from ...presentation.columns import Column
from ...presentation.decision_wording import DECISION_NAMES, net_money_of, undoing_of
from ...presentation.settings_wording import settings_explained
from ...results import Decision, LaterChange, Replay
from .section import Section

_WHO_AND_WHY = (
    col.ACTOR.optional(),
    col.REASON.optional(),
    col.APPROVER.optional(),
    col.APPROVER_REASON.optional(),
)
_AT_STAKE = Column("amount", "At stake", "money", hidden_while_empty=True)
_DECISION = (
    Column("description", "What was decided", "prose"),
    _AT_STAKE,
    Column("contracts", "Contracts at stake", hidden_while_empty=True),
    col.COMMIT,
    col.TIME,
    *_WHO_AND_WHY,
    Column("undone_by", "Taken back in commit", hidden_while_empty=True),
    Column("undoing", "How it was taken back", "prose", read=undoing_of, hidden_while_empty=True),
)
_PAID = (Column("paid_on", "Paid at the close of"), Column("paid_in", "Paid in commit"))
RECORD = (
    col.KIND,
    col.ID,
    col.ACCOUNT.optional(),
    Column("old", kind="prose", read=lambda record: record.old or "not recorded"),
    Column("new", kind="prose", read=lambda record: record.new or "taken back"),
)
MONEY_MOVED = (
    Column("date", "Day changed"),
    col.ACCOUNT,
    Column("member", read=lambda move: move.party and move.party.member),
    Column("clearing_member", read=lambda move: move.party and move.party.clearing_member),
    col.CONTRACT.optional(),
    Column("cause", "Figure", "words"),
    Column("before", kind="money"),
    Column("after", kind="money"),
    Column("amount", "Moved", "money"),
)


def decisions(replay: Replay) -> Section:
    kind = Column("decision", read=lambda decision: DECISION_NAMES[decision.kind])
    return Section.of("Decisions", (kind, Column("subject"), *_DECISION), replay.decisions)


def given_allocations(rows: Sequence[Decision]) -> Section:
    return Section.of(
        "Given allocations", (Column("subject", "Action"), col.ACCOUNT, *_DECISION), rows
    )


def findings(replay: Replay) -> Section:
    """Return the findings and advisories that are open now, or were when the day was closed."""
    states = {finding: ["open now"] for finding in replay.findings}
    states |= {advisory: ["an advisory now"] for advisory in replay.advisories}
    open_now = {finding.id: finding for finding in states}
    at_the_close = [
        (decision.finding, "overridden at the close")
        for decision in replay.decisions
        if decision.kind == "close_insisted" and decision.finding and not decision.undone_by
    ]
    if replay.close:
        at_the_close += [(finding, "left open at the close") for finding in replay.close.left_open]
        at_the_close += [(found, "an advisory at the close") for found in replay.close.advisories]
    for finding, state in at_the_close:
        states.setdefault(open_now.get(finding.id, finding), []).insert(0, state)
    columns = (
        col.CODE,
        col.MESSAGE,
        Column("state", kind="prose", read=lambda finding: ", and ".join(states[finding])),
        _AT_STAKE,
    )
    return Section.of("Findings", columns, list(states))


def later_changes(replay: Replay) -> Section:
    """Return a row for each changed record. A commit's money is in the first of its rows."""
    commit_columns = (col.COMMIT, col.TIME, *_WHO_AND_WHY)
    rows: list[Sequence[object]] = []
    for change in replay.later_changes:
        (who_and_why,) = Section.of("", commit_columns, [change]).rows
        # A commit with no record to show still needs a row for its money.
        records = Section.of("", RECORD, change.records).rows or [(None,) * len(RECORD)]
        for number, record in enumerate(records):
            money = net_money_of([change]) if number == 0 else None
            rows.append((*record, money, change.paid_on, change.paid_in, *who_and_why))
    money_column = Column("money", "Moved by the commit", "money")
    return Section("Later changes", (*RECORD, money_column, *_PAID, *commit_columns), rows)


def money_moved(changes: Sequence[LaterChange], title: str) -> Section:
    groups = ((change, change.money_moved) for change in changes)
    return Section.of_groups(title, (col.COMMIT, *_PAID, *_WHO_AND_WHY), MONEY_MOVED, groups)


def settings(replay: Replay) -> Section:
    columns = (Column("setting"), Column("value"), Column("meaning", kind="prose"))
    explained = settings_explained(replay.settings) if replay.settings else []
    rows = [(key, cell_text(value), meaning) for key, value, meaning in explained]
    return Section("Settings", columns, rows)


def loosened_controls(replay: Replay) -> Section:
    columns = (Column("setting"), Column("old"), Column("new"), col.COMMIT, col.TIME, *_WHO_AND_WHY)
    return Section.of("Loosened controls", columns, replay.loosened)
