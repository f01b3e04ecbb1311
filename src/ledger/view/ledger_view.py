"""`LedgerView`: the ledger as it was known at one commit."""

from dataclasses import replace
from datetime import date
from typing import Generic, TypeVar

from ...adapters.store.log import Log
from ...domain import values
from ...domain.actions.lifecycle import Applied, CorporateAction
from ...domain.calendar import Calendar, ClosureDeclared, OpeningDeclared
from ...domain.errors import ExdateError, abbreviate_list, quoted
from ...domain.market import Market
from ...domain.recorded_calendar import UsualDays, usual_years_in
from ...domain.valuation.expiry import EXPIRIES_STREAM, NO_EXPIRY, ExpiryDeclared
from ...projections.actions import ActionReader, ActionRow
from ...projections.calendars import CalendarReader
from ...projections.closes import CloseReader
from ...projections.controls import ControlReader
from ...projections.corrections import CorrectionReader
from ...projections.expiries import ExpiryReader
from ...projections.facts import FactReader
from ...projections.journal import JournalReader
from ...projections.memberships import MembershipReader
from ...projections.movements import MovementReader
from ...projections.names import NameReader
from ...projections.positions import PositionReader
from ...projections.prices import PriceReader
from ...projections.published_rows import ComputedDistributionReader
from ...projections.settings import SettingsReader
from ...projections.spellings import SpellingReader
from ...projections.table_reader import TableReader
from ...projections.trade_attributes import AttributeReader

_Reader = TypeVar("_Reader", bound=TableReader)


class _OnFirstUse(Generic[_Reader]):
    """An attribute of a view that makes its reader when first used. Most requests use few."""

    def __init__(self, reader_class: type[_Reader]) -> None:
        self._reader_class = reader_class

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, view: "LedgerView", owner: type) -> _Reader:
        log = view.log
        reader = self._reader_class(log.session, view.commit_number, log.head.format)
        setattr(view, self._name, reader)  # It hides this descriptor, as `cached_property` does.
        return reader


class LedgerView:
    """The log and its read tables, as known at one commit, inside one transaction.

    A view keeps no answers but the usual business days, which a commit settles before its handler
    runs. So the view of a commit that is still being made shows all that its unit of work has
    flushed so far.
    """

    positions = _OnFirstUse(PositionReader)
    movements = _OnFirstUse(MovementReader)
    attributes = _OnFirstUse(AttributeReader)
    journal = _OnFirstUse(JournalReader)
    actions = _OnFirstUse(ActionReader)
    prices = _OnFirstUse(PriceReader)
    memberships = _OnFirstUse(MembershipReader)
    facts = _OnFirstUse(FactReader)  # Cash, distributions, rates, allocations and abandonments.
    computed_distributions = _OnFirstUse(ComputedDistributionReader)
    names = _OnFirstUse(NameReader)
    spellings = _OnFirstUse(SpellingReader)
    closes = _OnFirstUse(CloseReader)
    calendars = _OnFirstUse(CalendarReader)
    controls = _OnFirstUse(ControlReader)
    corrections = _OnFirstUse(CorrectionReader)
    _expiries = _OnFirstUse(ExpiryReader)
    _settings = _OnFirstUse(SettingsReader)

    def __init__(self, log: Log, commit_number: int, usual_days: UsualDays | None = None) -> None:
        """Give `usual_days` for a commit that is being made. Other views read their own."""
        self.log = log
        self.commit_number = commit_number  # 0 is the empty ledger.
        self._usual_days = usual_days

    @classmethod
    def at_head(cls, log: Log) -> "LedgerView":
        return cls(log, log.head.commit)

    def at(self, commit_number: int) -> "LedgerView":
        """Return the view of another commit, in the same transaction."""
        return LedgerView(self.log, commit_number)

    @property
    def is_at_head(self) -> bool:
        return self.commit_number == self.log.head.commit

    # The market and its business days

    def market(self) -> Market:
        return self._settings.market()

    def is_configured(self) -> bool:
        return self._settings.is_configured()

    def calendar(self) -> Calendar:
        """Return the business days, with the days whose dues are fixed as its `closed`."""
        closed = {close.date: close.previous for close in self.closes.since()}
        return replace(self.declared_calendar(self.market()), closed=closed)

    def declared_calendar(self, market: Market) -> Calendar:
        """Return the calendar without the closed days, whose number grows with the ledger's age."""
        current = [event for event in self.closes.declarations() if not event.withdrawn]
        closures = {event.date for event in current if isinstance(event, ClosureDeclared)}
        openings = {event.date for event in current if isinstance(event, OpeningDeclared)}
        if self._usual_days is None:
            self._usual_days = UsualDays(usual_years_in(self.calendars.records()))
        return Calendar(market, closures, openings=openings, usual_days=self._usual_days)

    def commit_date(self) -> date:
        """Return the date, in the market's zone, on which this commit was made."""
        if not self.commit_number:
            return date.min
        return self.market().date_of(self.log.seal(self.commit_number).time)

    # Corporate actions and expiry

    def find_action(self, action_id: str) -> ActionRow:
        """Return an action's row, or refuse with `unknown_action`."""
        row = self.actions.find(values.name(action_id, "the action's id"))
        if row is None:
            latest_first = [other.id for other in reversed(self.actions.listed())]
            announced = f"Announced: {abbreviate_list(latest_first)}."
            hint = announced if latest_first else "Announce it first."
            raise ExdateError(f"there is no action {quoted(action_id)}. {hint}", "unknown_action")
        return row

    def action(self, row: ActionRow) -> CorporateAction:
        """Replay an action from the log, up to the event that a row stands for."""
        return self.log.action(row.id, row.version)

    def applied(self, row: ActionRow) -> Applied:
        """Return the event that applied an action, with its terms, inputs and factors."""
        return self.log.applied(row.id, row.version)

    def expired_through(self) -> date:
        """Return the date up to which contracts have expired, or `date.min` before the first."""
        return self._expiries.latest().through

    def expiry_declared(self) -> ExpiryDeclared:
        """Return the event of the latest `expire`, or `NO_EXPIRY` before the first."""
        version = self._expiries.latest().version
        return self.log.event(ExpiryDeclared, EXPIRIES_STREAM, version) if version else NO_EXPIRY
