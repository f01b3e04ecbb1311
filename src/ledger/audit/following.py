"""The ledger as a read-only application of the `eventsourcing` library."""

from collections.abc import Mapping
from typing import Any, NoReturn

from eventsourcing.application import Application, LocalNotificationLog, Repository
from eventsourcing.persistence import InfrastructureFactory, TrackingRecorder
from eventsourcing.system import Follower
from eventsourcing.utils import Environment

from ...adapters.store.database import Database
from ...adapters.store.mapper import MAPPER, Mapper
from ...domain.aggregate import aggregate_class_of
from ...domain.errors import ExdateError

# The repository finds an aggregate's class from its first event. A class is registered for that
# when it is defined, so these must be imported.
from ...domain.facts.versioning import VersionedFact  # noqa: F401
from ...domain.positions.position import Position  # noqa: F401
from ..argument_types import SqlHook
from .follower_recorder import FollowerRecorder, refuse_to_write

_TARGET = "EXDATE_DB"


class LedgerApplication(Application[str]):
    """A ledger, for the followers, projections and repository of the `eventsourcing` library.

    `env["EXDATE_DB"]` is whatever `Ledger.open` takes. No other setting is read, and none is read
    from the process's environment. It only reads: `save` is refused with the code `read_only`.
    `on_sql` is as for `Ledger.open`.

    `repository.get("position:ACCOUNT:CONTRACT")` replays a position from its events, and
    `repository.get("action:ID")` a corporate action. Both take `version=`.
    """

    name = "exdate"
    log_section_size = 10_000
    factory: "_LedgerFactory"

    def __init__(
        self, env: Mapping[str, Any] | None = None, *, on_sql: SqlHook | None = None
    ) -> None:
        self._on_sql = on_sql
        super().__init__(env)

    def lead(self, follower: Follower[Any]) -> None:
        """After this, `follower.pull_and_process("exdate")` takes the ledger's new events."""
        recorder = FollowerRecorder(self.factory.database, follower.recorder)
        follower.follow(self.name, LocalNotificationLog(recorder, self.log_section_size))
        follower.mappers[self.name] = self.mapper

    def close(self) -> None:
        """Close the connections that the application opened. A host's own stay open."""
        super().close()  # Overridden only to document it.

    def construct_env(self, name: str, env: Mapping[str, Any] | None = None) -> Environment:
        """Return settings that hold only the ledger's address. None come from the environment."""
        if not env or _TARGET not in env:
            raise ExdateError('give the ledger as env={"EXDATE_DB": ...}.', "invalid_argument")
        return Environment(name, {_TARGET: env[_TARGET]})

    def construct_factory(self, env: Environment) -> "_LedgerFactory":
        """Return the factory that opens the ledger's database, which must exist."""
        return _LedgerFactory(env, self._on_sql)

    def construct_mapper(self) -> Mapper:
        """Return the mapper that turns stored rows into the events of `exdate.events`."""
        return MAPPER

    def construct_repository(self) -> Repository[str]:
        """Return a repository with no cache. A restore or a failover could make one wrong."""
        return _LedgerRepository(self.events)


class _LedgerFactory(InfrastructureFactory[TrackingRecorder]):
    """Opens the ledger's database, in place of one of the library's own persistence modules."""

    def __init__(self, env: Environment, on_sql: SqlHook | None) -> None:
        super().__init__(env)
        self.database = Database(env[_TARGET], create=False, on_sql=on_sql)

    def application_recorder(self) -> FollowerRecorder:
        return FollowerRecorder(self.database)

    def aggregate_recorder(self, purpose: str = "events") -> FollowerRecorder:
        if purpose != "events":  # The ledger keeps none of the library's snapshots.
            refuse_to_write()
        return self.application_recorder()

    def tracking_recorder(self, tracking_recorder_class: object = None) -> NoReturn:
        refuse_to_write()

    def process_recorder(self) -> NoReturn:
        refuse_to_write()

    def close(self) -> None:
        self.database.close()


class _LedgerRepository(Repository[str]):
    def __contains__(self, item: str) -> bool:
        """Tell whether `get` can replay a stream. Some, such as "commits", have no aggregate."""
        first_event: Any = next(self.event_store.get(item, limit=1), None)
        if first_event is None:
            return False
        try:
            aggregate_class_of(type(first_event))
        except ExdateError:
            return False
        return True
