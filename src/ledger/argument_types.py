"""The types of the arguments that several of `Ledger`'s methods take."""

import os
from collections.abc import Callable, Mapping
from datetime import date, datetime
from typing import Any, Literal

from ..adapters.files.source import File as File
from ..domain.input_types import ContractLike as ContractLike
from ..domain.input_types import DateLike as DateLike
from ..domain.input_types import FigureLike as FigureLike
from ..sql.timing import SqlHook as SqlHook

KnownAt = int | datetime | date | str | None
"""A commit: its number, or a time at which it was the latest. None means the latest of all.

A date alone means the end of that day.
"""

GroupBy = Literal["account", "member", "clearing-member", "clearing_member"]
"""The level at which figures are added up."""

Output = str | os.PathLike[str]
"""The path of a file to write, or of a key, a checkpoint or a list of signers to read."""

LayoutLike = File | Mapping[str, Any] | None
"""A layout file, or its keys and values."""

Progress = Callable[[int, int], None]
"""A function that is called now and then with the work done and the work in all."""
