"""Clients and servers for the tests of the API and the console."""

import re
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path

from exdate import Price
from exdate.server import create_app
from exdate.server.tokens import Caller, issue
from starlette.testclient import TestClient

from tests.book import FUTURE
from tests.conftest import installed

SAMPLE = Path(__file__).parents[2] / "src/cli/sample"
TRADE = {
    "trade_id": "T1",
    "trade_date": "2022-03-15",
    "contract": "15JUN22 AGL PHY",
    "quantity": 100,
    "price": "779.00",
    "buyer": "A",
    "seller": "B",
}


def bearer(tokens, name="gateway", **caller):
    return {"Authorization": f"Bearer {issue(tokens, Caller(name=name, **caller))}"}


def client(ledger, tokens, name="gateway", **caller):
    headers = bearer(tokens, name, **caller)
    return TestClient(create_app(ledger, tokens=tokens), headers=headers)


@contextmanager
def served(*arguments):
    """The installed command, on a free port."""
    process = installed("serve", "--port", 0, *arguments, stderr=None)
    try:
        yield re.search(r"http://\S+(?=/)", process.stdout.readline())[0], process
    finally:
        process.kill()
        process.wait()


def status_and_code(response):
    return response.status_code, response.json()["code"]


def future_price(day, amount=779):
    return Price(date=day, contract=FUTURE, price=Decimal(amount), size=Decimal(100))
