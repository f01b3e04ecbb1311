"""The ledger as an `eventsourcing` application, for that library's followers and projections."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NoReturn

from eventsourcing.application import Application, LocalNotificationLog
from eventsourcing.system import Follower

from ..adapters.store.database import Database
from ..adapters.store.mapper import MAPPER
from ..adapters.store.recorder import Recorder
from ..domain.errors import ExdateError
from ..sql.session import Session


class LedgerApplication(Application[str]):
    """Read-only. `env["EXDATE_DB"]` is whatever `Ledger.open` takes; no other setting is read."""

    name = "exdate"

    def __init__(self, env: Mapping[str, Any] | None = None) -> None:
        if "EXDATE_DB" not in (env or {}):
            raise ExdateError('give the ledger as env={"EXDATE_DB": ...}.', "invalid_argument")
        self._database = Database((env or {})["EXDATE_DB"], create=False)
        self.mapper = MAPPER
        self.recorder = Recorder(self._reading, _refuse_to_write)
        self._notification_log = LocalNotificationLog(self.recorder, section_size=10_000)

    def lead(self, follower: Follower[Any]) -> None:
        """After this, `follower.pull_and_process("exdate")` takes the ledger's new events."""
        follower.follow(self.name, self.notification_log)
        follower.mappers[self.name] = self.mapper

    def close(self) -> None:
        self._database.close()

    @contextmanager
    def _reading(self) -> Iterator[Session]:
        with self._database.read() as log:
            yield log.session


def _refuse_to_write() -> NoReturn:
    raise ExdateError("a follower only reads. Write through Ledger.", "read_only")
