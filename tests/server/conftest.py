"""Fixtures that the tests of the API and the console share."""

import pytest

from tests.book import EX, LDT, agl, trade
from tests.server.serving import (
    client,
    future_price,
)


@pytest.fixture
def tokens(folder):
    return folder / "tokens.toml"


@pytest.fixture
def api(ledger, tokens):
    return client(ledger, tokens, role="writer")


@pytest.fixture
def writer(ledger, folder):
    ledger.record([trade(100, id="T1"), future_price(LDT), future_price(EX, 755)])
    ledger.announce(agl())
    return client(ledger, folder / "t.toml", role="writer")
