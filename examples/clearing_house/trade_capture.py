"""Booking a trade: the host's confirmation and the ledger's commit share one transaction."""

from exdate import Ledger, Trade
from exdate.results import Recording
from sqlalchemy.orm import Session

from .database import Confirmation


def book_trade(
    session: Session, message_id: str, trade: Trade, reason: str | None = None
) -> Recording:
    """Record a trade and its confirmation in the session's transaction, which the caller ends.

    Both are stored when the caller commits, and neither if it rolls back. The ledger's write lock
    is held until then, so end the transaction soon. Booking the same trade again changes nothing.

    Args:
        session: The host's session.
        message_id: The id of the venue's message that reported the trade.
        trade: The trade.
        reason: Why the trade is late. The ledger requires one if the trade's day is closed.

    Returns:
        The ledger's receipt. Show its `warnings` to someone.

    Raises:
        ExdateError: The ledger refused the trade.
    """
    # A session may use another connection for each transaction, so open the ledger each time.
    with Ledger.open(session.connection(), actor="trade-capture") as ledger:
        receipt = ledger.record([trade], reason=reason)
    if receipt.commit is not None:
        session.add(
            Confirmation(
                message_id=message_id, trade_id=trade.trade_id, commit_number=receipt.commit
            )
        )
    return receipt
