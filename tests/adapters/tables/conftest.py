"""Fixtures for the tests of reading tables."""

import pytest
from exdate import Ledger


@pytest.fixture
def ledger(folder):
    """An empty ledger in memory. Reading a table does not depend on the database."""
    with Ledger.open(":memory:") as ledger:
        yield ledger
