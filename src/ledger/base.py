"""What every group of `Ledger` methods stands on."""

import os
from collections.abc import Callable
from datetime import datetime

from ..adapters.store.database import Database

File = str | os.PathLike[str]
Progress = Callable[[int, int], None]
"""Called now and then with the work done and the work in all."""


class Base:
    def __init__(
        self, database: Database, actor: str | None, clock: Callable[[], datetime]
    ) -> None:
        self._database, self._actor, self._clock = database, actor, clock
