"""The vocabulary of the scenarios about dividends and funding. A is long a CFD, and B is short."""

from decimal import Decimal

from exdate import Distribution, Rate

from tests.book import EX, action, price

CFD = "16MAR23 AGL CSH CFD RODI"
NEUTRAL = "15JUN22 AGL CSH DN"
CASH_DIVIDEND = "17.697286"
DIVIDEND_ON_100 = Decimal("176972.86")  # 100 contracts of 100 shares.


def prices(*days, amount=779, contract=CFD):
    return [price(day, amount, contract) for day in days]


def rates(*days, rate="7.3", name="RODI"):
    return [Rate(date=day, name=name, rate=rate) for day in days]


def distribution(amount, type="dividend", on=EX, contract=CFD):
    return Distribution(date=on, contract=contract, amount=amount, type=type)


def ordinary(amount=CASH_DIVIDEND, **terms):
    return action("ordinary_dividend", **{"id": "D", "cash_dividend": amount, **terms})


def due(ledger, day, account="A", **query):
    return ledger.statement(day, account=account, **query).total


def cash(ledger, day, account="A", **query):
    return due(ledger, day, account, **query).cash


def close(ledger, *days):
    for day in days:
        ledger.close_day(day)


def all_codes(ledger, day):
    """The codes of a day's findings and advisories."""
    return [finding.code for finding in ledger.check(as_of=day, all=True)]
