"""The checks that hold only where a ledger keeps a whole market, and so both sides of everything.

There, each contract's longs equal its shorts and the published open interest, its variation adds up
to zero, and every account has a clearing member. `check_day` explains what a *batch* is.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Set
from datetime import date

from ...domain.contracts import EVERY_UNDERLYING, parse
from ...domain.controls import (
    book_rules,
    entry_rules,
)
from ...domain.controls.business_day import BusinessDay, ContractDay
from ...domain.controls.finding import Finding
from ...domain.facts.cash import Cash
from ...domain.positions.book import Flow, book_of
from ...domain.positions.movements import Reopened
from ...projections.position_scope import Scope
from ..view.ledger_view import LedgerView
from ..view.position_source import PositionSource
from ..view.renamings import with_earlier_underlyings


def flows_into(
    view: LedgerView, positions: PositionSource, codes: Collection[str], day: date
) -> list[Flow]:
    """Return the net movements in these contracts, and in all that they may have come from."""
    if not codes:
        return []
    underlyings = with_earlier_underlyings(view, {parse(code).underlying for code in codes})
    first_expiry = min(parse(code).expiry for code in codes)
    while True:
        flows = positions.flows(underlyings, first_expiry, day)
        # An action may have moved positions here from an earlier expiry, which is then needed too.
        # The counterpart of a `Reopened` movement is the contract that the position came from.
        predecessors = (parse(flow.counterpart) for flow in flows if flow.cause is Reopened)
        earliest = min((contract.expiry for contract in predecessors), default=first_expiry)
        if earliest >= first_expiry:
            return flows
        first_expiry = earliest


class WholeMarketChecks:
    """The checks of a ledger that keeps a whole market. Some are settled only after every batch."""

    def __init__(
        self, view: LedgerView, positions: PositionSource, day: date, only: Set[str] | None
    ) -> None:
        """`only` has the underlyings to check. None means all."""
        self._view = view
        self._positions = positions
        self._day = day
        self._currency = view.market().currency
        self._memberships = view.memberships.on(day)
        self._accounts_without_member = positions.accounts() - self._memberships.keys()
        self._activity_without_member: list[tuple[ContractDay, Mapping[str, int]]] = []
        published = view.prices.open_interest_on(day)
        if only is not None and EVERY_UNDERLYING not in only:
            published = {
                code: quantity
                for code, quantity in published.items()
                if parse(code).underlying in only
            }
        self._unchecked_open_interest = published  # Each batch takes its own contracts out.

    def check_cash(self, entries: Iterable[Cash]) -> Iterator[Finding]:
        without_member = (cash for cash in entries if cash.account not in self._memberships)
        return book_rules.cash_without_clearer(self._day, without_member, self._currency)

    def check_batch(self, batch: BusinessDay) -> list[Finding]:
        found = [
            *entry_rules.unmatched_trades(batch),
            *self._check_expired_contracts(batch),
            *self._check_net_variation(batch),
            *self._check_open_interest(batch),
        ]
        self._note_activity_without_member(batch)
        return found

    def finish(self) -> Iterator[Finding]:
        yield from book_rules.no_clearer(self._day, self._activity_without_member, self._currency)
        # What no batch took is published for contracts that the ledger neither held nor moved.
        yield from book_rules.open_interest_differs(
            self._day,
            contracts={},
            published=self._unchecked_open_interest,
            currency=self._currency,
        )

    def _check_expired_contracts(self, batch: BusinessDay) -> Iterator[Finding]:
        """Report contracts that expired unbalanced. They end flat, so no other check sees them."""
        for contract_day in batch:
            if not any(contract_day.closing):
                long, short = contract_day.before_expiry()
                if long != short:
                    yield book_rules.unbalanced(batch, contract_day)

    def _check_net_variation(self, batch: BusinessDay) -> Iterator[Finding]:
        net_by_contract = {}
        for code, contract_day in batch.contracts.items():
            if net := book_rules.net_variation(contract_day):
                net_by_contract[code] = net
        flows = flows_into(self._view, self._positions, net_by_contract, self._day)
        return book_rules.net_not_zero(batch, net_by_contract, flows)

    def _check_open_interest(self, batch: BusinessDay) -> Iterator[Finding]:
        unchecked = self._unchecked_open_interest
        published = {code: unchecked.pop(code) for code in batch.contracts if code in unchecked}
        return book_rules.open_interest_differs(
            self._day, batch.contracts, published, self._currency
        )

    def _note_activity_without_member(self, batch: BusinessDay) -> None:
        """Note what each such account holds. If it ended flat, note a quantity that it moved."""
        accounts = self._accounts_without_member
        if not accounts:
            return
        moved = sorted(
            (leg.account, leg.contract, leg.quantity)
            for leg in batch.legs()
            if leg.account in accounts
        )
        held = self._positions.held(Scope(accounts, contracts=batch.contracts), self._day)
        # A position's last row wins, so what is held replaces what moved.
        for code, quantities in book_of([*moved, *held]).items():
            self._activity_without_member.append((batch.contracts[code], quantities))
