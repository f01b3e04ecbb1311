"""From PositionReports to the lines of a statement."""

from ...domain import values
from ...domain.errors import ExdateError
from ..files.layout import Layout
from ..tables.records import Held, held
from .message import Message, day, named
from .names import Names, is_no_derivative, no_account
from .trades import NO_DERIVATIVE, ReportOutcome

NO_POSITIONS = "2"  # A PosReqResult.


class PositionReports:
    def __init__(self, layout: Layout) -> None:
        self._layout, self._names = layout, Names(layout)
        self._stated: dict[tuple[object, ...], int] = {}

    def take(self, message: Message) -> ReportOutcome:
        """A report states a whole position, so a second one for the same parties is not added."""
        fields = message.fields
        if fields.get("728") == NO_POSITIONS and not message.quantities:
            return ReportOutcome((), "it says that there are no positions")
        if is_no_derivative(fields):
            return NO_DERIVATIVE
        line = self._line(message)
        parties = frozenset((party.get("452"), party.get("448")) for party in message.parties)
        key = (line.account, line.contract, line.dates, parties)
        if key not in self._stated:
            self._stated[key] = line.quantity
            return ReportOutcome((line,))
        if self._stated[key] != line.quantity:
            raise ExdateError(
                f"it gives {line.account} {line.quantity} of {line.contract}, and an earlier "
                f"report gave {self._stated[key]}. Keep only the final one.",
                "ambiguous_value",
            )
        return ReportOutcome()

    def _line(self, message: Message) -> Held:
        fields = message.fields
        finals = [
            values.whole(q.get("704", 0), named("704"))
            - values.whole(q.get("705", 0), named("705"))
            for q in message.quantities
            if q.get("703") == "FIN"
        ]
        if len(finals) != 1:
            raise ExdateError(
                f"it has {len(finals) or 'no'} closing quantities, of {named('703')} FIN, and "
                f"needs one.",
                "missing_field",
            )
        account = self._names.account(fields, message.parties)
        if not (account := account or self._layout.constants.get("account")):
            raise no_account()
        dates = frozenset([day(fields, "715")] if fields.get("715") else ())
        return held(account, self._names.contract(fields), finals[0], dates)
