"""Finding the proposal, if there is one, that would carry out a step of the checklist."""

from collections.abc import Callable, Iterable
from datetime import date
from typing import Any, TypeVar

from ...domain.facts.prices import Price
from ...domain.positions.entries import Trade
from ..actions.apply import ApplyAction
from ..actions.expire import ExpireContracts
from ..commit.command import Command, stored_name
from ..commit.stored_arguments import decode_arguments
from ..controls.acknowledge import AcknowledgeFindings
from ..controls.record_statement import RecordStatement
from ..governance.configure import ConfigureMarket
from ..governance.proposals import waiting_at
from ..recording.record import RecordAll
from ..settlement.close_day import CloseDay
from ..view.ledger_view import LedgerView

_CommandType = TypeVar("_CommandType", bound=Command[Any])


class WaitingProposals:
    """The proposals that wait for approval at a view's commit.

    Each `to_` method returns the number of the earliest one that would do that work, or else None.
    """

    def __init__(self, view: LedgerView) -> None:
        self._calendar = view.calendar()
        self._proposals = waiting_at(view)
        self._decoded: dict[int, Any] = {}  # An import is slow to decode, and is asked about twice.
        self.descriptions = [proposed.command for proposed in self._proposals]

    def to_configure(self) -> int | None:
        return self._first(ConfigureMarket)

    def to_record_anything(self) -> int | None:
        return self._first(RecordAll)

    def to_record_trades(self, day: date) -> int | None:
        def has_a_trade(command: RecordAll) -> bool:
            trades = (record for record in command.records if isinstance(record, Trade))
            return self._any_counts_for(day, (trade.trade_date for trade in trades))

        return self._first(RecordAll, has_a_trade)

    def to_record_prices(self, day: date) -> int | None:
        def has_a_price(command: RecordAll) -> bool:
            prices = (record for record in command.records if isinstance(record, Price))
            return any(price.date == day for price in prices)

        return self._first(RecordAll, has_a_price)

    def to_apply(self, action_id: str) -> int | None:
        return self._first(ApplyAction, lambda command: command.id == action_id)

    def to_expire(self, day: date) -> int | None:
        return self._first(ExpireContracts, lambda command: command.through >= day)

    def to_reconcile(self, day: date) -> int | None:
        return self._first(RecordStatement, lambda command: command.date == day)

    def to_acknowledge(self) -> int | None:
        return self._first(AcknowledgeFindings)

    def to_close(self, day: date) -> int | None:
        return self._first(CloseDay, lambda command: command.date == day)

    def _any_counts_for(self, day: date, dates: Iterable[date]) -> bool:
        """Tell whether one of the dates is `day`, or is in the weekend or holiday before it."""
        previous = self._calendar.before(day)
        return any(previous < dated <= day for dated in dates)

    def _first(
        self,
        command_class: type[_CommandType],
        matches: Callable[[_CommandType], bool] | None = None,
    ) -> int | None:
        for proposed in self._proposals:
            if proposed.method != stored_name(command_class):
                continue
            if matches is None:
                return proposed.proposal
            if proposed.proposal not in self._decoded:
                arguments = decode_arguments(proposed.arguments)
                self._decoded[proposed.proposal] = command_class.from_arguments(arguments)
            if matches(self._decoded[proposed.proposal]):
                return proposed.proposal
        return None
