import pytest
from exdate import read_action


@pytest.fixture
def read(folder):
    """Give a function that saves text or bytes as a file, and reads the action in it."""

    def read(content, name="notice.txt"):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read_action(name)

    return read
