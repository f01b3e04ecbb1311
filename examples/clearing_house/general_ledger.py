"""The clearing house's double-entry books, which follow the ledger's feed.

Invariant: the postings are those of the commits up to the stored cursor, each exactly once. That
holds because a commit's postings and the cursor's move are stored in one transaction.

Only a day's close moves money. A change to a closed day is paid by the next close, as its
`correction`. So `DayClosed` is the only event to post. Posting `ClosedDaysCorrected` too would
count each correction twice.
"""

from collections import defaultdict
from decimal import Decimal

import sqlalchemy as sa
from exdate import Ledger, events
from exdate.results import Commit
from sqlalchemy.orm import Session

from .database import FeedCursor, Posting


def catch_up(engine: sa.Engine) -> None:
    """Post every commit after the stored cursor. It is safe to kill this, and to run it again.

    Raises:
        ExdateError: `cursor_not_in_chain` if the ledger has lost a commit that was posted, as
            after a restore from an older backup. The books then need a person's attention.
    """
    with Ledger.open(engine) as ledger:
        while True:
            with Session(engine) as session:
                cursor = session.get_one(FeedCursor, 1)
            commits = ledger.feed(after=cursor.commit_number, hash=cursor.commit_hash)
            if not commits:
                return
            for commit in commits:
                with Session(engine) as session, session.begin():
                    post_commit(session, commit)


def post_commit(session: Session, commit: Commit) -> None:
    """Add a commit's postings and move the cursor to it, unless it is not the next commit."""
    # The condition makes a second follower harmless: only one of them can move the cursor.
    move_cursor = (
        sa.update(FeedCursor)
        .where(FeedCursor.commit_number == commit.commit - 1)
        .values(commit_number=commit.commit, commit_hash=commit.hash)
    )
    if session.connection().execute(move_cursor).rowcount == 0:
        return
    for event in commit.events:
        if isinstance(event, events.DayClosed):
            # Not `event.dues`: a correction belongs to the clearer of the day that was corrected.
            for due in event.dues_by_party():
                session.add_all(postings_for(due, commit.commit))


def postings_for(due: events.PartyDue, commit_number: int) -> list[Posting]:
    """Return the postings for one account's due. They add up to zero.

    A positive due is owed by the clearing house, so it is a credit to the clearing member.
    """
    # A day that an early release closed has no rounded payable.
    payable = due.due if due.payable is None else due.payable
    amounts = {
        "Variation": due.variation,
        "Cash": due.cash,
        "Corrections": due.correction,
        "Rounding": payable - due.due,
        f"Clearing member {due.clearing_member or 'unknown'}": -payable,
    }
    return [
        Posting(
            commit_number=commit_number,
            business_date=due.business_date,
            trading_account=due.account,
            ledger_account=ledger_account,
            amount=amount,
        )
        for ledger_account, amount in amounts.items()
        if amount != 0
    ]


def trial_balance(engine: sa.Engine) -> dict[str, Decimal]:
    """Return each general-ledger account's balance, in order of name. A debit is positive."""
    balances: dict[str, Decimal] = defaultdict(Decimal)
    with Session(engine) as session:
        for posting in session.scalars(sa.select(Posting)):
            balances[posting.ledger_account] += posting.amount
    return dict(sorted(balances.items()))
