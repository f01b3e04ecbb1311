"""The columns of a day's audit trail, which the report and the console's pages share."""

from ..results import Finding, Replay
from . import columns as col
from .columns import Column
from .decision_wording import undoing_of

WHO_AND_WHY = (
    col.ACTOR.optional(),
    col.REASON.optional(),
    col.APPROVER.optional(),
    col.APPROVER_REASON.optional(),
)
AT_STAKE = Column("amount", "At stake", "money", hidden_while_empty=True)
DECISION = (
    Column("description", "What was decided", "prose"),
    AT_STAKE,
    Column("contracts", "Contracts at stake", hidden_while_empty=True),
    col.COMMIT,
    col.TIME,
    *WHO_AND_WHY,
    Column("undone_by", "Taken back in commit", hidden_while_empty=True),
    Column("undoing", "How it was taken back", "prose", read=undoing_of, hidden_while_empty=True),
)
PAID = (Column("paid_on", "Paid at the close of"), Column("paid_in", "Paid in commit"))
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


def finding_states(replay: Replay) -> dict[Finding, str]:
    """Map each finding or advisory that is open, or was at the day's close, to its state."""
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
        # One that is still open is listed once, as it reads now, with its earlier state first.
        listed = open_now.get(finding.id, finding)
        states[listed] = [state, *states.get(listed, [])]
    return {finding: ", and ".join(words) for finding, words in states.items()}
