"""Imports `pyarrow`, which only the extra `arrow` installs."""

from importlib import import_module
from typing import Any

from ..domain.errors import ExdateError


def import_pyarrow(needed_for: str, module: str = "pyarrow") -> Any:
    """Return `pyarrow` or one of its modules, or refuse with the command that installs it.

    Args:
        needed_for: What the refusal says needs it, such as "export".
    """
    try:
        return import_module(module)
    except ImportError:
        raise ExdateError(
            f'{needed_for} needs the extra: pip install "exdate[arrow]".', "invalid_argument"
        ) from None
