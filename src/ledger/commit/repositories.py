"""Where a command's handler gets its aggregates.

Positions and facts come in their hundreds of thousands, so they are loaded in bulk from the read
tables, whose rows are their snapshots. The other aggregates are replayed from their own streams.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from datetime import date
from itertools import filterfalse
from operator import attrgetter

from ...domain.actions.lifecycle import CorporateAction
from ...domain.aggregate import Event
from ...domain.closing import CLOSES, CorrectionsSinceClose, DailyCloses, corrections_after
from ...domain.commits import UndoneCommits
from ...domain.facts.versioning import (
    MEMBERSHIP,
    PRICE,
    FactVersion,
    RecordKey,
    VersionedFact,
    fact_key,
    subject_and_date,
)
from ...domain.positions.book import PositionKey
from ...domain.positions.position import Position
from ...projections.actions import ActionRow
from ..view.ledger_view import LedgerView

_FEW_IN_A_CONTRACT = 8  # For so few positions, a statement costs more than its look-ups.


class PositionRepository:
    """Loads positions. Each is loaded once, so that its movements get consecutive versions."""

    def __init__(self, view: LedgerView) -> None:
        self._view = view
        self._loaded: dict[PositionKey, Position] = {}
        self._used_since_flush: set[Position] = set()

    def __len__(self) -> int:
        """Return how many positions are loaded."""
        return len(self._loaded)

    def get_many(self, keys: Sequence[PositionKey]) -> list[Position]:
        """Return the position for each account and contract. One with no history is empty."""
        missing: dict[str, set[str]] = defaultdict(set)
        for account, contract in filterfalse(self._loaded.__contains__, keys):
            missing[contract].add(account)
        if len(missing) > 1 and sum(map(len, missing.values())) < _FEW_IN_A_CONTRACT * len(missing):
            self._load_scattered(missing)
        else:
            for contract, accounts in missing.items():
                self._load(contract, accounts)
        positions = list(map(self._loaded.__getitem__, keys))
        self._used_since_flush.update(positions)
        return positions

    def _load(self, contract: str, accounts: set[str]) -> None:
        snapshots = self._view.positions.snapshots(contract, accounts)
        for account in accounts:
            snapshot = snapshots.get(account, ())
            self._loaded[account, contract] = Position(account, contract, *snapshot)

    def _load_scattered(self, accounts_by_contract: dict[str, set[str]]) -> None:
        """Load a few positions in each of many contracts, without a round trip for each."""
        keys = [
            (account, contract)
            for contract, accounts in accounts_by_contract.items()
            for account in accounts
        ]
        snapshots = self._view.positions.scattered_snapshots(keys)
        for key in keys:
            self._loaded[key] = Position(*key, *snapshots.get(key, ()))

    def collect_events(self) -> list[Event]:
        """Take the pending movements, in key order, which keeps the index writes close together."""
        events: list[Event] = []
        for position in sorted(self._used_since_flush, key=attrgetter("id")):
            events += position.collect_events()
        self._used_since_flush.clear()
        return events

    def forget(self) -> None:
        """Free the memory of the loaded positions, once their snapshots are up to date."""
        self._loaded.clear()


class ActionRepository:
    def __init__(self, view: LedgerView) -> None:
        self._view = view
        self._applied: dict[frozenset[str], list[ActionRow]] = {}

    def get(self, action_id: str) -> CorporateAction:
        """Return an action, or refuse with `unknown_action`."""
        return self._view.action(self._view.find_action(action_id))

    def get_or_new(self, action_id: str) -> CorporateAction:
        row = self._view.actions.find(action_id)
        return self._view.action(row) if row else CorporateAction(action_id)

    def applied_on(self, underlyings: Iterable[str]) -> list[ActionRow]:
        """Return the applied actions on some underlyings. Each write asks this more than once."""
        key = frozenset(underlyings)
        if key not in self._applied:
            self._applied[key] = self._view.actions.applied(key)
        return self._applied[key]

    def forget(self) -> None:
        self._applied.clear()


class FactRepository:
    def __init__(self, view: LedgerView, undone_commits: Callable[[], UndoneCommits]) -> None:
        self._view = view
        self._undone_commits = undone_commits

    def get_many(self, keys: Collection[RecordKey]) -> dict[RecordKey, VersionedFact]:
        """Return the fact for each key. One that was never recorded is empty."""
        wanted = set(keys)
        versions: dict[RecordKey, list[FactVersion]] = defaultdict(list)
        for version in self._stored_versions(wanted):
            key = fact_key(version.fact)
            if key in wanted:
                versions[key].append(version)
        facts = {
            key: VersionedFact.from_versions(key, oldest_first, self._undone_commits())
            for key, oldest_first in versions.items()
        }
        return facts | {key: VersionedFact(key) for key in keys if key not in facts}

    def versions_in_force(self, keys: Collection[RecordKey]) -> dict[RecordKey, FactVersion]:
        """Return the version that each fact had at the view's commit, if it had one."""
        commit = self._view.commit_number
        return {
            fact_key(version.fact): version
            for version in self._stored_versions(keys)
            if version.commit <= commit and (version.ended is None or commit < version.ended)
        }

    def _stored_versions(self, keys: Collection[RecordKey]) -> Iterator[FactVersion]:
        """Yield these facts' versions, and maybe those of others with the same subjects."""
        by_kind: dict[str, list[RecordKey]] = defaultdict(list)
        for key in keys:
            by_kind[key.kind].append(key)
        if prices := list(map(subject_and_date, by_kind.pop(PRICE, ()))):
            contracts = {contract for contract, _ in prices}
            yield from self._view.prices.versions(contracts, {day for _, day in prices if day})
        if memberships := list(map(subject_and_date, by_kind.pop(MEMBERSHIP, ()))):
            yield from self._view.memberships.versions({account for account, _ in memberships})
        for kind, keys_of_kind in by_kind.items():
            yield from self._view.facts.versions(kind, [key.id for key in keys_of_kind])


class CloseRepository:
    """Builds the aggregates about closes from the read tables and their streams' last versions.

    Replaying their events would be slow, because those hold whole statements.
    """

    def __init__(self, view: LedgerView) -> None:
        self._view = view

    def get(self) -> DailyCloses:
        closed = [close.date for close in self._view.closes.since()]
        return DailyCloses(self._view.log.latest_version(CLOSES), closed)

    def corrections_since(self, closed_day: date) -> CorrectionsSinceClose:
        version = self._view.log.latest_version(corrections_after(closed_day))
        return CorrectionsSinceClose(closed_day, version)
