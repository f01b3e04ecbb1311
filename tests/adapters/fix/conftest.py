import pytest
from exdate import Ledger


@pytest.fixture
def ledger():
    """A ledger in memory: reading FIX is the same on every database."""
    with Ledger.open(":memory:") as ledger:
        yield ledger


@pytest.fixture
def load(ledger, folder):
    """Import messages, given as text or bytes, from a file that has one on each line."""

    def load(*messages, **options):
        lines = [text.encode() if isinstance(text, str) else text for text in messages]
        (folder / "in.dat").write_bytes(b"\n".join(lines))
        return ledger.import_files("in.dat", **options)

    return load
