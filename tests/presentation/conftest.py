import pytest
from exdate import Ledger


@pytest.fixture
def ledger():
    """Wording does not depend on the database, so one in memory is enough."""
    with Ledger.open(":memory:", actor="ops") as ledger:
        yield ledger
