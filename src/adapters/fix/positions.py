"""Turns PositionReports into the lines of a statement, to reconcile the ledger against."""

from ...domain import values
from ...domain.errors import ExdateError, unknown
from ..files.layout import Layout
from ..tables.records import Held, held
from . import tags
from .accounts import AccountReader, no_account
from .doubts import DoubtFinder, apply_strike_multiplier
from .instruments import InstrumentReader, is_cash_security
from .meaning import NEW, SKIP
from .message import Message, read_date
from .outcome import NOT_A_DERIVATIVE, REPEATED, ReportOutcome, read_despite

NO_POSITIONS_FOUND = "2"  # A value of PosReqResult.
END_OF_DAY_QTY = "FIN"  # A value of PosType.


class PositionReports:
    """Reads the PositionReports of one command.

    A report states a whole position. So a second one for the same position and parties is not added
    to the first: it is a repeat if the two agree, and is refused if they do not.
    """

    def __init__(self, layout: Layout) -> None:
        self._constant_account = layout.constants.get("account")
        self._default_account = layout.default_account
        self._accounts = AccountReader(layout)
        self._instruments = InstrumentReader(layout)
        self._doubt_finder = DoubtFinder(layout)
        self._applies_strike_multiplier = layout.strike_multiplier == "apply"
        self._layout_actions = layout.words.get("status", {})  # Its keys are such as "706=2".
        self._stated_quantities: dict[tuple[object, ...], int] = {}

    def read(self, message: Message) -> ReportOutcome:
        fields = message.fields
        if fields.get(tags.POS_REQ_RESULT) == NO_POSITIONS_FOUND and not message.quantities:
            return ReportOutcome(skip_reason="it says that there are no positions")
        if is_cash_security(fields):
            return NOT_A_DERIVATIVE
        if reason := self._reason_to_skip(message):
            return ReportOutcome(skip_reason=reason)
        if self._applies_strike_multiplier:
            apply_strike_multiplier(message)
        if doubts := self._doubt_finder.doubts(message):
            return read_despite(doubts, lambda: self._read_position(message))
        return self._read_position(message)

    def _read_position(self, message: Message) -> ReportOutcome:
        line = self._statement_line(message)
        parties = frozenset(
            (party.get(tags.PARTY_ROLE), party.get(tags.PARTY_ID)) for party in message.parties
        )
        position_key = (line.account, line.contract, line.dates, parties)
        earlier_quantity = self._stated_quantities.get(position_key)
        if earlier_quantity is None:
            self._stated_quantities[position_key] = line.quantity
            return ReportOutcome((line,))
        if earlier_quantity != line.quantity:
            raise ExdateError(
                f"it gives {line.account} {line.quantity} of {line.contract}, and an earlier "
                f"report gave {earlier_quantity}. Keep only the final one.",
                "ambiguous_value",
            )
        return REPEATED

    def _reason_to_skip(self, message: Message) -> str | None:
        """Return why the layout skips this report, or None if it does not."""
        for tag, value in message.qualifiers:
            action = self._layout_actions.get(f"{tag}={value}", NEW)
            if action == SKIP:
                return f"no position, by {tags.label(tag)} {value}"
            if action != NEW:
                problem = unknown("meaning in [words.status]", action, (SKIP, NEW))
                raise ExdateError(problem, "invalid_layout")
        return None

    def _statement_line(self, message: Message) -> Held:
        fields = message.fields
        quantity = _closing_quantity(message)
        account = self._accounts.read(fields, message.parties) or self._constant_account
        if not account and not message.parties:  # Otherwise a party may be another account.
            account = self._default_account
        if not account:
            raise no_account(message.parties)
        dates = []  # A line has each date that it could be for. FIX's date has only one reading.
        if fields.get(tags.CLEARING_BUSINESS_DATE):
            dates.append(read_date(fields, tags.CLEARING_BUSINESS_DATE))
        return held(account, self._instruments.contract_code(fields), quantity, frozenset(dates))


def _closing_quantity(message: Message) -> int:
    """Return the position at the end of the day, in contracts: long less short."""
    closing_quantities = []
    for quantity in message.quantities:
        if quantity.get(tags.POS_TYPE) == END_OF_DAY_QTY:
            long = values.whole(quantity.get(tags.LONG_QTY, 0), tags.label(tags.LONG_QTY))
            short = values.whole(quantity.get(tags.SHORT_QTY, 0), tags.label(tags.SHORT_QTY))
            closing_quantities.append(long - short)
    if len(closing_quantities) != 1:
        raise ExdateError(
            f"it has {len(closing_quantities) or 'no'} closing quantities, of "
            f"{tags.label(tags.POS_TYPE)} FIN, and needs one.",
            "missing_field",
        )
    return closing_quantities[0]
