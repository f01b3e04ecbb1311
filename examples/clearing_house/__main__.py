"""Four days of a small market, with an Ex-date and a late trade."""

import argparse
import sys
import tempfile
from datetime import date
from decimal import Decimal

import sqlalchemy as sa
from exdate import Action, Ledger, Membership, Price, Trade
from exdate.results import Receipt
from sqlalchemy.orm import Session

from . import general_ledger
from .daily_jobs import run_close, run_ex_date
from .database import connect
from .trade_capture import book_trade

FUTURE = "15JUN22 AGL PHY"
CONTRACT_SIZE = Decimal(100)
MONDAY, TUESDAY, WEDNESDAY, THURSDAY = (date(2022, 3, day) for day in (14, 15, 16, 17))
MEMBERSHIPS = [
    Membership(account="ALPHA", member="M1", clearing_member="CM1"),
    Membership(account="BETA", member="M2", clearing_member="CM2"),
    Membership(account="GAMMA", member="M3", clearing_member="CM3"),
]
SPECIAL_DIVIDEND = {
    "id": "111/2022",
    "kind": "special_dividend",
    "underlying": "AGL",
    "ex_date": WEDNESDAY,
    "special_dividend": "7.49885",
    "cash_dividend": "17.697286",
}


def run_four_days(engine: sa.Engine) -> None:
    """Run the market from Monday to Thursday, and print the positions and the books."""
    with Ledger.open(engine, actor="scheduler") as ledger:
        show_warnings(ledger.configure("jse"), ledger.record(MEMBERSHIPS))

        receive(engine, "M-1", future_trade("T1", MONDAY, "ALPHA", "BETA", 100, "770"))
        end_day(engine, ledger, MONDAY, "775")

        receive(engine, "M-2", future_trade("T2", TUESDAY, "GAMMA", "BETA", 200, "776"))
        end_day(engine, ledger, TUESDAY, "779")

        action = Action.from_terms(SPECIAL_DIVIDEND)
        show_warnings(*run_ex_date(ledger, action, closing_price=Decimal("779.00")))
        end_day(engine, ledger, WEDNESDAY, "755")

        # Tuesday is closed, and the Ex-date has passed. The ledger restates the adjustment.
        late_trade = future_trade("T3", TUESDAY, "ALPHA", "GAMMA", 100, "778")
        receive(engine, "M-3", late_trade, reason="Reported late by the venue")
        end_day(engine, ledger, THURSDAY, "757")

    print("\nTrial balance (a debit is positive)")
    for ledger_account, balance in general_ledger.trial_balance(engine).items():
        print(f"{ledger_account:<20}{balance:>14,.2f}")


def future_trade(
    trade_id: str, day: date, buyer: str, seller: str, quantity: int, price: str
) -> Trade:
    return Trade(
        trade_id=trade_id,
        trade_date=day,
        contract=FUTURE,
        quantity=quantity,
        price=Decimal(price),
        buyer=buyer,
        seller=seller,
    )


def receive(engine: sa.Engine, message_id: str, trade: Trade, reason: str | None = None) -> None:
    """Handle one message from the venue, in one transaction."""
    with Session(engine) as session, session.begin():
        receipt = book_trade(session, message_id, trade, reason)
    show_warnings(receipt)


def end_day(engine: sa.Engine, ledger: Ledger, day: date, settlement_price: str) -> None:
    """Close a day, post it to the general ledger, and print its positions."""
    price = Price(date=day, contract=FUTURE, price=Decimal(settlement_price), size=CONTRACT_SIZE)
    show_warnings(*run_close(ledger, day, [price]))
    general_ledger.catch_up(engine)
    holdings = [f"{row.account} {row.quantity}" for row in ledger.positions(as_of=day)]
    print(f"Closed {day}: {', '.join(holdings)}")


def show_warnings(*receipts: Receipt) -> None:
    for receipt in receipts:
        for warning in receipt.warnings:
            print(f"warning: {warning}")


def main(arguments: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m examples.clearing_house", description=__doc__)
    parser.add_argument(
        "url", nargs="?", help="an empty database's SQLAlchemy URL (default: a temporary SQLite)"
    )
    url = parser.parse_args(arguments).url
    with tempfile.TemporaryDirectory() as folder:
        engine = connect(url or f"sqlite:///{folder}/clearing.db")
        try:
            run_four_days(engine)
        finally:
            engine.dispose()


if __name__ == "__main__":
    main(sys.argv[1:])
