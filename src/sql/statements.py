"""Running statements on a driver's cursor."""

from typing import Any

PAGE = 2_500  # Rows that are handled at once.

Row = tuple[Any, ...]
Cursor = Any  # The driver's own.
