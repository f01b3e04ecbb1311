"""Checks a refusal by a domain rule, where there is no ledger to inspect."""

from contextlib import contextmanager

import pytest
from exdate import ExdateError


@contextmanager
def refused_with(code, words=""):
    """The block must be refused with this code, and with these words in its message."""
    with pytest.raises(ExdateError) as caught:
        yield
    assert caught.value.code == code
    assert words in str(caught.value)
