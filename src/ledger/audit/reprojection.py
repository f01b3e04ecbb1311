"""Folding a whole log into empty read tables, and checking each event on the way."""

from collections.abc import Callable, Iterator

from ...adapters.store import log_search
from ...adapters.store.callbacks import hosts_own_errors
from ...adapters.store.log import Log
from ...adapters.store.mapper import MAPPER
from ...domain import contracts
from ...domain.aggregate import Event
from ...domain.commits import Sealed
from ...domain.errors import DamageError, ExdateError, quoted
from ...domain.positions.movements import Movement
from ...projections.projector import Folded, Projector
from ...sql import Row
from ...sql.session import Session
from ..argument_types import Progress
from .log_checks import DamagedCommitError


def project_log(
    log: Log,
    target: Session,
    progress: Progress | None,
    before_writing: Callable[[Folded], Folded] | None = None,
) -> None:
    """Fold every event of a log into the empty read tables of `target`.

    `before_writing` is given the rows of each batch of events, and returns those to be written.
    """
    projector = Projector(target)
    decoder = _CheckingDecoder()
    total_rows = log.end()
    for ids in log_search.blocks(0, total_rows):
        rows = log_search.page(log.session, ids)
        # The events are decoded as they are folded. So `commit_number` is that of the page's first
        # row when it is passed in, and that of the faulty row if there is an error.
        try:
            folded = projector.fold(decoder.events(rows), decoder.commit_number)
        except ExdateError as error:
            raise DamagedCommitError(log, decoder.commit_number, error) from None
        if before_writing:
            folded = before_writing(folded)
        projector.write(folded)
        if progress:
            with hosts_own_errors():
                progress(ids[-1], total_rows)
    projector.finish()


class _CheckingDecoder:
    """Decodes the log page by page, and checks that each stream's versions run 1, 2, 3."""

    def __init__(self) -> None:
        self.commit_number = 1  # Of the commit that is being read.
        self._versions: dict[str, int] = {}  # The latest of each stream.

    def events(self, rows: list[Row]) -> Iterator[Event]:
        versions = self._versions  # Locals, because the loop runs once for each row of the log.
        decode = MAPPER.decode
        for stream, version, topic, state, id in rows:
            expected = versions.get(stream, 0) + 1
            if version != expected:
                raise DamageError(
                    f"event {id} should be version {expected} of {quoted(stream)}, not {version}."
                )
            versions[stream] = version
            event = decode(stream, version, topic, state)
            if event.version != version or event.originator_id != stream:
                raise DamageError(f"the state of event {id} belongs to another row.")
            if version == 1 and isinstance(event, Movement):
                contracts.parse(event.contract)  # It refuses a code that is not a contract's.
            yield event
            if topic == Sealed.TOPIC:
                self.commit_number += 1
