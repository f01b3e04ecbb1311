"""The types of the arguments that several of `Ledger`'s methods take."""

import os
from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

from ..adapters.files.source import File as File

DateLike = date | str
Output = str | os.PathLike[str]
LayoutLike = File | Mapping[str, Any] | None
"""A layout file, or its keys and values."""
Progress = Callable[[int, int], None]
"""Called now and then with the work done and the work in all."""
