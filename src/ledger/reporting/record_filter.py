"""Which records a question about amendments is about.

A record belongs to the member that had its account on the record's own date, as a line of the
journal does. If A moves from M to N on 16 March, an amendment of A's trade of 15 March is M's,
whenever it is made.
"""

from datetime import date
from functools import cache

from ...domain.contracts import parse
from ...domain.facts.memberships import Membership, Memberships
from ..view.period import Period
from ..view.query_context import QueryContext
from .record_summaries import RecordSummary


class RecordFilter:
    """A query's period, id and names, as a test of one version of a record."""

    def __init__(self, query: QueryContext, period: Period, id: str | None) -> None:
        self._view = query.view
        self._scope = query.scope  # Its accounts are not used: they are those of a single date.
        self._period = period
        self._id = id
        self._account = query.names.get("account")
        self._party = {
            role: query.names[role] for role in ("member", "clearing_member") if role in query.names
        }
        self._memberships_at = cache(self._load_memberships)
        self._last_day_to_trade = cache(self._load_last_day_to_trade)

    def admits(self, record: RecordSummary, commit: int) -> bool:
        """Tell whether a record is wanted. `commit` is the one that made or changed it."""
        return (
            self._id in (None, record.id)
            and self._account in (None, record.account)
            and self._is_in_period(record)
            and self._is_in_wanted_contracts(record)
            and self._belongs_to_party(record, commit)
        )

    def _is_in_period(self, record: RecordSummary) -> bool:
        if record.day is not None:
            return record.day in self._period
        # A membership with no start holds on every day. Other undated records belong to no day.
        return record.membership is not None or self._period.is_all_time

    def _is_in_wanted_contracts(self, record: RecordSummary) -> bool:
        scope = self._scope
        underlying = parse(record.contract).underlying if record.contract else record.underlying
        has_the_contract = scope.contracts is None or record.contract in scope.contracts
        return has_the_contract and (scope.underlyings is None or underlying in scope.underlyings)

    def _belongs_to_party(self, record: RecordSummary, commit: int) -> bool:
        if not self._party:
            return True
        if record.account is None:
            return False
        if record.membership is None:
            memberships = self._memberships_at(self._view.commit_number)
            return self._is_party(memberships.on(record.account, self._day_of(record)))
        # A change of membership is shown both to whoever lost the account and to whoever gained it.
        start = record.day or date.min
        before = self._memberships_at(commit - 1).on(record.account, start)
        after = self._memberships_at(commit).on(record.account, start)
        return any(map(self._is_party, (record.membership, before, after)))

    def _is_party(self, membership: Membership | None) -> bool:
        if membership is None:
            return False
        return all(getattr(membership, role) == name for role, name in self._party.items())

    def _day_of(self, record: RecordSummary) -> date:
        """Return the date whose membership counts. A given allocation's is its action's LDT."""
        if record.action_id is not None:
            return self._last_day_to_trade(record.action_id)
        return record.day or date.max

    def _load_memberships(self, commit: int) -> Memberships:
        return self._view.at(commit).memberships.over_time()

    def _load_last_day_to_trade(self, action_id: str) -> date:
        row = self._view.actions.find(action_id)
        return self._view.action(row).action.ldt if row else date.max
