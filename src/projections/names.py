"""Whether the ledger has ever had a name: an account, a member, a contract or an underlying.

A name counts from the first commit that records anything with it, even if that record is taken back
later. Queries ask only when an answer is empty, to tell a mistyped filter from a real name that has
no rows. The cheap look-ups come first, so only a name that is nowhere costs a scan.
"""

import json
from collections.abc import Collection, Mapping
from datetime import date
from functools import cache

import sqlalchemy as sa

from ..domain.contracts import parse
from ..domain.facts.abandonments import Abandonment
from ..domain.facts.allocations import GivenAllocation
from ..domain.facts.cash import Cash, Distribution
from ..sql import among
from ..sql.session import Session
from .position_scope import Scope, all_underlyings
from .positions import PositionReader
from .prices import PriceReader
from .table_reader import ONE_ROW, TableReader
from .tables import actions, advices, memberships, prices


def _select_one(table: sa.Table, *conditions: sa.ColumnElement[bool]) -> sa.Executable:
    """Select any one row that meets the conditions, and had been recorded by commit `:known`."""
    recorded_in = table.c.known_from
    was_recorded = recorded_in <= sa.bindparam("known")
    return sa.select(recorded_in).where(was_recorded, *conditions).limit(ONE_ROW)


@cache
def _select_accounts(roles: tuple[str, ...]) -> sa.Executable:
    has_the_names = [memberships.c[role] == sa.bindparam(role) for role in roles]
    was_recorded = memberships.c.known_from <= sa.bindparam("known")
    return sa.select(memberships.c.account).where(was_recorded, *has_the_names)


_ONE_PRICE = _select_one(prices, among(prices.c.contract, "contracts"))
_ONE_ACTION = _select_one(
    actions,
    sa.or_(
        actions.c.underlying == sa.bindparam("underlying"),
        actions.c.new_underlying == sa.bindparam("underlying"),
    ),
)
_ONE_CASH_ENTRY = _select_one(
    advices, advices.c.kind == sa.bindparam("kind"), advices.c.subject == sa.bindparam("account")
)
_FIELDS_OF_FACTS = sa.select(advices.c.fields).where(
    among(advices.c.kind, "kinds"), advices.c.known_from <= sa.bindparam("known")
)


class NameReader(TableReader):
    """Looks for a name in every read table that can hold it, up to the reader's commit."""

    TABLE = memberships

    def __init__(self, session: Session, commit_number: int, stored_format: int) -> None:
        super().__init__(session, commit_number, stored_format)
        self._positions = PositionReader(session, commit_number, stored_format)
        self._prices = PriceReader(session, commit_number, stored_format)

    def accounts_of(self, names: Mapping[str, str]) -> set[str]:
        """Return the accounts that have had a membership with all these names, on any date.

        The keys of `names` are among "account", "member" and "clearing_member".
        """
        rows = self._run(_select_accounts(tuple(names)), **names)
        return {account for (account,) in rows}

    def has_account(self, account: str) -> bool:
        return (
            bool(self.accounts_of({"account": account}))
            or self._positions.any_ever(Scope([account]))
            or self._has_cash_for(account)
            or account in self._named_in_facts("account", (Abandonment.kind, GivenAllocation.kind))
        )

    def has_contract(self, code: str) -> bool:
        return (
            self.has_a_price_for([code])
            or self._positions.any_ever(Scope(contracts=[code]))
            or code in self._contracts_in_facts()
        )

    def has_underlying(self, underlying: str) -> bool:
        return (
            bool(self._rows(_ONE_ACTION, underlying=underlying))
            or self.has_held_or_priced(underlying)
            or any(parse(code).underlying == underlying for code in self._contracts_in_facts())
        )

    def has_held_or_priced(self, underlying: str) -> bool:
        """Tell whether any contract on an underlying has had a position or a price."""
        if self._positions.any_ever(Scope(underlyings=[underlying])):
            return True
        return self.has_a_price_for(list(self._prices.contracts_on(underlying, date.min)))

    def underlyings_of_any_commit(self) -> set[str]:
        """Return every underlying with a position or a price, even after the reader's commit."""
        priced = {code.split()[1] for code in self._prices.contracts()}  # It follows the expiry.
        return priced.union(all_underlyings(self._session))

    def has_a_price_for(self, contracts: Collection[str]) -> bool:
        return bool(self._rows(_ONE_PRICE, contracts=contracts))

    def _has_cash_for(self, account: str) -> bool:
        if not self._has(advices):
            return False
        return bool(self._rows(_ONE_CASH_ENTRY, kind=Cash.kind, account=account))

    def _contracts_in_facts(self) -> set[str]:
        kinds = (Distribution.kind, Abandonment.kind, GivenAllocation.kind)
        return self._named_in_facts("contract", kinds)

    def _named_in_facts(self, field: str, kinds: Collection[str]) -> set[str]:
        """Return each value that a field has had, in the facts of these kinds."""
        if not self._has(advices):
            return set()
        rows = self._run(_FIELDS_OF_FACTS, kinds=kinds)
        return {json.loads(as_json)[field] for (as_json,) in rows}
