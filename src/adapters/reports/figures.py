"""The report's tables of figures: the day's actions, expiries and money, as they were replayed.

A `Replay` is one day worked out again from the log, and compared with what was recorded. A *step*
is an event in an action's life, such as being announced or applied. A *due* is the money that an
account is to pay or be paid for the day.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby

from ...domain.contracts import parse
from ...presentation import action_in_words, action_wording, replay_wording
from ...presentation import columns as col
from ...presentation.columns import Column
from ...presentation.decision_wording import Reasons, who_and_why
from ...presentation.description import LabelledValue
from ...presentation.replay_summary import TOPIC_HEADINGS, nothing_to_look_at, statements_on
from ...results import ActionRecord, Adjustment, Authorship, Replay
from .section import Section

_ACTION = Column("action")
_VALUE = Column("value")
_DIFFERENCE = (col.REFERENCE, Column("recorded"), Column("recomputed"))
_DUE = (
    col.ACCOUNT,
    col.MEMBER,
    col.CLEARING_MEMBER,
    col.VARIATION,
    col.CASH,
    col.CORRECTION,
    col.DUE,
    col.PAYABLE,
)
_DISTRIBUTION = (
    col.ACCOUNT,
    col.CONTRACT,
    Column("type"),
    Column("reference", "Action", hidden_while_empty=True),
    replay_wording.HOW_COMPUTED,
    replay_wording.FOR_EACH_SHARE,
    col.QUANTITY,
    col.SIZE,
    col.AMOUNT,
)
_MOVEMENT = (col.REFERENCE, col.ACCOUNT, col.CONTRACT, col.CAUSE, col.MOVEMENT, col.DATE, col.PRICE)
_ACCOUNT_SHARE = (
    col.ACCOUNT,
    col.MEMBER,
    col.CONTRACT,
    col.NEW_CONTRACT,
    col.BEFORE,
    Column("exact"),
    col.AFTER,
    Column("rounding"),
    Column("source"),
)


def summary(replay: Replay) -> Section:
    rows: list[tuple[str, object]] = [
        ("Ex-date", replay.ex_date),
        ("Replay", replay_wording.verdict(replay)),
        ("Known at commit", replay.commit),
        ("Head hash (SHA-256)", head_hash(replay)),
        ("Evidence", replay_wording.evidence(replay)),
    ]
    if replay.party:
        rows.append(("Only the accounts of", replay.party))
    for topic, heading in TOPIC_HEADINGS.items():
        statements = statements_on(topic, replay)
        if topic == "look_at" and not statements:
            statements = [nothing_to_look_at(replay)]
        rows += [(heading, statement) for statement in statements]
    if replay.close:
        rows.append(("The close", f"It was {who_and_why(replay.close)}."))
        rows.append(("Closed at", replay.close.time))
    return Section("Summary", (Column("item"), Column("value", kind="prose")), rows)


def head_hash(replay: Replay) -> str:
    return "not confirmed" if replay.damage else replay.hash


def differences(replay: Replay) -> Section:
    return Section.of("Differences", _DIFFERENCE, replay.differences)


def dues(replay: Replay) -> Section:
    return Section.of("Dues", _DUE, replay.payment.dues if replay.payment else ())


def distributions(replay: Replay) -> Section:
    """Return what the close paid, and then each line that is known now and was not paid by it."""
    paid = replay.payment.distributions if replay.payment else ()
    states = dict.fromkeys(paid, "paid at the close")
    for line in replay.distributions:
        states.setdefault(line, "as known now")
    columns = (*_DISTRIBUTION, Column("state", read=states.__getitem__))
    return Section.of("Distributions", columns, list(states))


def expiries(replay: Replay) -> Section:
    return Section.of("Expiries", col.OF_AN_EXPIRED_CONTRACT, replay.expiries)


def restatements(replay: Replay) -> Section:
    """Return the movements by which later commits changed the day, or the holdings it used."""
    reasons = Reasons(replay)
    columns = (
        col.COMMIT,
        col.ACTOR,
        reasons.actor_reason_column,
        *_MOVEMENT,
        col.TIME,
        *reasons.approver_columns,
    )
    return Section.of("Later restatements", columns, replay.restatements)


def restatements_by_commit(replay: Replay) -> list[tuple[Authorship, Section]]:
    """Return the same movements as `restatements`, after who made each commit."""
    reasons = Reasons(replay)
    by_commit = []
    for _, group in groupby(replay.restatements, key=lambda movement: movement.commit):
        movements = list(group)
        by_commit.append(
            (reasons.authorship_of(movements[0]), Section.of("", _MOVEMENT, movements))
        )
    return by_commit


# The day's corporate actions. In each of these tables, a row starts with its action's id.


def terms(replay: Replay) -> Section:
    rows = [
        (record.id, term.label, term.value)
        for record in replay.actions
        for term in terms_with_source(record)
    ]
    return Section("Terms", (_ACTION, Column("term"), _VALUE), rows)


def terms_with_source(record: ActionRecord) -> Iterator[LabelledValue]:
    yield from action_wording.status_of(record)
    yield from action_wording.terms(record.action, complete=True)
    document = record.action.document
    if document and document.sha256:
        yield LabelledValue("Source file", document.name)
        yield LabelledValue("Source SHA-256", document.sha256)


def working_as_numbers(replay: Replay) -> Section:
    """Return each action's inputs and factors as bare numbers, for a spreadsheet to work with."""
    rows = [
        (adjustment.id, label, value)
        for adjustment in replay.adjustments
        for label, value, _ in action_wording.working(adjustment, as_numbers=True)
    ]
    return Section("Working", (_ACTION, Column("figure"), _VALUE), rows)


def actions_in_words(replay: Replay) -> Section:
    """Return each action as the page tells it: in sentences, and then its working line by line."""
    adjustments = {adjustment.id: adjustment for adjustment in replay.adjustments}
    rows: list[tuple[str, str, str, str | None]] = []
    for record in replay.actions:
        sentences = action_in_words.in_sentences(record.action, record.status)
        rows.append((record.id, "In words", " ".join(sentences), None))
        if adjustment := adjustments.get(record.id):
            rows += [(record.id, *line) for line in action_in_words.working_lines(adjustment)]
            if rounding := action_in_words.rounding_sentences(adjustment):
                rows.append((record.id, "Rounding", " ".join(rounding), None))
    columns = (_ACTION, Column("item"), Column("text", kind="prose"), Column("calculation"))
    return Section("Actions in words", columns, rows)


def steps(replay: Replay) -> Section:
    reasons = Reasons(replay)
    columns = (
        Column("step"),
        col.COMMIT,
        col.TIME,
        col.ACTOR,
        reasons.actor_reason_column,
        Column("close", kind="money"),
        Column("fx", "FX"),
        col.FACTOR,
        *reasons.approver_columns,
    )
    groups = ((record, record.history) for record in replay.actions)
    return Section.of_groups("Steps", [col.ACTION_ID], columns, groups)


def strike_map(adjustments: Sequence[Adjustment]) -> Section:
    """Return each old strike beside the one that an action made of it."""
    rows = set()  # A call and a put, and several expiries, may have the same strike.
    for adjustment in adjustments:
        for totals in adjustment.totals:
            old_strike = parse(totals.contract).strike
            if old_strike and totals.new_contract:
                rows.add((adjustment.id, old_strike, parse(totals.new_contract).strike))
    columns = (_ACTION, Column("old_strike"), Column("new_strike"))
    return Section("Strike map", columns, sorted(rows))


def totals(adjustments: Sequence[Adjustment]) -> Section:
    all_totals = [row for adjustment in adjustments for row in adjustment.totals]
    columns = action_wording.totals_columns(all_totals)
    groups = ((adjustment, adjustment.totals) for adjustment in adjustments)
    return Section.of_groups("Totals", [col.ACTION_ID], columns, groups)


def accounts(adjustments: Sequence[Adjustment]) -> Section:
    """Return each account's part of each adjustment."""
    groups = ((adjustment, list(adjustment.shares())) for adjustment in adjustments)
    return Section.of_groups("Accounts", [col.ACTION_ID], _ACCOUNT_SHARE, groups)
