"""Turns TradeCaptureReports into trades, amendments and cancellations, in the order that they came.

Each trade is booked once. A feed may resend a report, send an original after its correction, or
report a spread both as a whole and leg by leg, and none of those books anything twice.
"""

from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from hashlib import blake2b
from typing import NamedTuple

from ...domain.corrections.attributes import ATTRIBUTES_NOT_KEPT
from ...domain.corrections.commands import Amend, Cancel
from ...domain.errors import ExdateError, LedgerWarning, abbreviate_list
from ...domain.positions.entries import Trade
from ..files.layout import Layout
from . import tags
from .doubts import DoubtFinder, apply_strike_multiplier
from .instruments import is_cash_security
from .meaning import AMEND, CANCEL, NEW, SKIP, ReportMeaning, meaning_reader
from .message import Fields, Message, read_number
from .outcome import NOT_A_DERIVATIVE, ReportOutcome, read_despite
from .trade_ids import (
    TRADE_ALIAS_PREFIX,
    EarlierImports,
    ReportIds,
    TradeIdResolver,
    read_report_ids,
    report_ids_to_store,
)
from .trade_terms import TradeTermsReader
from .unpaired_legs import UnpairedLegs

# Values of MultiLegReportingType.
_SINGLE_SECURITY = "1"
_INDIVIDUAL_LEG = "2"  # One leg of a spread, in a report of its own.
_MULTILEG_SECURITY = "3"  # A whole spread.

# The fields of a spread that apply to each of its legs, unless the leg has its own.
_TAGS_INHERITED_BY_LEGS = (
    tags.TRADE_DATE,
    tags.CURRENCY,
    tags.PRICE_QUOTE_CURRENCY,
    tags.QTY_TYPE,
    tags.ACCOUNT,
)

# A spread's cancellation need not list its legs, so a short report can ask for much work. Venues do
# send a cancellation twice. An import may cancel this many legs again, and so many more for each
# report that cancels a spread.
_LEGS_CANCELLED_AGAIN = 5_000
_LEGS_CANCELLED_AGAIN_PER_REPORT = 4

TradeRecord = Trade | Amend | Cancel


class _TradeInstruction(NamedTuple):
    """What a report asks for one of the ledger's trades. A spread has one for each leg."""

    ids: ReportIds
    fields: Fields
    action: str  # NEW, AMEND or CANCEL.
    is_leg: bool = False


class TradeReports:
    """Reads the TradeCaptureReports of one command, remembering those that it has read."""

    def __init__(self, layout: Layout, earlier_imports: EarlierImports) -> None:
        self._layout = layout
        self._meaning_of = meaning_reader(layout)
        self._doubt_finder = DoubtFinder(layout)
        self._terms = TradeTermsReader(layout)
        self._trade_ids = TradeIdResolver(earlier_imports)
        # For the digest of each instruction that was seen, the hash of the attributes that it gave.
        self._attribute_hashes: dict[bytes, int] = {}
        self._resent_with_other_attributes: dict[str, None] = {}  # Trades' ids, in order.
        self._last_digest_by_correction_id: dict[str | None, bytes] = {}
        self._seen_executions: set[tuple[str, bytes]] = set()  # An ExecID, and its trade's digest.
        # For each trade whose cancellation has come for one side only, whether that side bought.
        self._cancelled_side_is_buy: dict[str, bool] = {}
        self._unpaired_legs = UnpairedLegs()
        self._cancelled_leg_ids: set[str] = set()
        self._legs_left_to_cancel_again = _LEGS_CANCELLED_AGAIN
        self._reporting_types_read: set[str] = set()
        self._skipped_a_spread = False

    def read(self, message: Message) -> ReportOutcome:
        meaning = self._meaning_of(message)
        if meaning.action == SKIP:
            return self._skip(message.fields, meaning)
        if is_cash_security(message.fields):
            return NOT_A_DERIVATIVE
        if self._layout.strike_multiplier == "apply":
            apply_strike_multiplier(message)
        # A cancellation only takes back what was booked, whatever kind of trade that was.
        if meaning.action != CANCEL and (doubts := self._doubt_finder.doubts(message)):
            return read_despite(doubts, lambda: self._carry_out(message, meaning.action))
        return self._carry_out(message, meaning.action)

    def _carry_out(self, message: Message, action: str) -> ReportOutcome:
        fields = message.fields
        reporting_type = fields.get(tags.MULTI_LEG_REPORTING_TYPE)
        if not reporting_type:
            is_spread = message.legs and tags.MATURITY_DATE not in fields
            reporting_type = _MULTILEG_SECURITY if is_spread else _SINGLE_SECURITY
        instructions = self._instructions(message, action, reporting_type)
        if not instructions:
            self._skipped_a_spread = True
            return ReportOutcome(
                skip_reason="a spread, whose legs are reported apart",
                warning=None if action == NEW else "corrects a spread, but names no legs",
            )
        self._reporting_types_read.add(reporting_type)
        records: list[TradeRecord] = []
        for instruction in instructions:
            records += self._records(instruction, message, reporting_type)
        return ReportOutcome(tuple(records), None, self._booking_warning(message, records))

    def spread_warnings(self) -> list[LedgerWarning]:
        """Warn of spreads that may be missed or booked twice. Ask once every report is read."""
        warnings = []
        if self._skipped_a_spread and _INDIVIDUAL_LEG not in self._reporting_types_read:
            problem = "a spread was skipped, and no report of its legs came with it."
            warnings.append(LedgerWarning(problem, "message_not_booked"))
        # "442=2" is a layout's key for a MultiLegReportingType that marks a leg's own report.
        layout_decides_legs = "442=2" in self._layout.words.get("status", {})
        if _MULTILEG_SECURITY in self._reporting_types_read and not layout_decides_legs:
            problem = (
                "a spread is booked as its legs. Reports of those legs in another import would be "
                'booked again, unless a layout has "442=2" = "skip" under [words.status].'
            )
            warnings.append(LedgerWarning(problem, "spread_booked"))
        return warnings

    def attribute_warnings(self) -> list[LedgerWarning]:
        """Warn of attributes that were not found or not kept. Ask once every report is read."""
        warnings = self._terms.attributes.warnings()
        if self._resent_with_other_attributes:
            names = abbreviate_list(f"trade {id}" for id in self._resent_with_other_attributes)
            warnings.append(LedgerWarning(f"{names}: {ATTRIBUTES_NOT_KEPT}.", "attributes_differ"))
        return warnings

    def _skip(self, fields: Fields, meaning: ReportMeaning) -> ReportOutcome:
        """Skip a report that is not a trade. A later correction may still refer to it."""
        warning = None
        may_name_a_trade = fields.get(tags.TRADE_ID) or fields.get(tags.TRADE_REPORT_REF_ID)
        # A layout may skip one way of reporting a spread. The other is booked, as it should be.
        if may_name_a_trade and meaning.deciding_tag != tags.MULTI_LEG_REPORTING_TYPE:
            ids = self._ids_if_complete(fields)
            if ids and (trade_id := self._trade_ids.find(ids)):
                self._trade_ids.link(ids, trade_id)
                warning = "was skipped, although the trade that it names is booked"
        reason = f"no trade, by {tags.label(meaning.deciding_tag)} {meaning.deciding_value}"
        return ReportOutcome(skip_reason=reason, warning=warning)

    def _ids_if_complete(self, fields: Fields) -> ReportIds | None:
        """Return a report's ids, or None if it lacks a field that the layout makes part of them."""
        with suppress(ExdateError):
            return read_report_ids(fields, self._layout)
        return None

    def _instructions(
        self, message: Message, action: str, reporting_type: str
    ) -> list[_TradeInstruction]:
        """Split a report by the trades that it affects. A spread without legs may have none."""
        fields = message.fields
        is_spread = reporting_type == _MULTILEG_SECURITY
        if is_spread and not message.legs and action != CANCEL:
            return []  # It is skipped, so it needs no ids.
        ids = read_report_ids(fields, self._layout)
        instructions = []
        if is_spread:
            for leg_number, leg in enumerate(message.legs, 1):
                leg_fields = _leg_as_trade(leg, fields)
                instructions.append(
                    _TradeInstruction(ids.for_leg(leg_number), leg_fields, action, is_leg=True)
                )
        legs_given = len(instructions)

        # A cancellation whose id is no trade's may be that of a spread, booked as its legs.
        may_cancel_spread = (
            action == CANCEL and reporting_type != _INDIVIDUAL_LEG and not self._trade_ids.find(ids)
        )
        # An amendment with fewer legs than were booked cancels the rest.
        may_shorten_spread = action == AMEND and legs_given > 0
        if may_cancel_spread or may_shorten_spread:
            instructions += self._cancel_booked_legs(ids, first_leg_number=legs_given + 1)

        if is_spread or instructions:
            return instructions
        return [_TradeInstruction(ids, fields, action)]

    def _cancel_booked_legs(
        self, spread_ids: ReportIds, first_leg_number: int
    ) -> list[_TradeInstruction]:
        cancellations = []
        leg_number = first_leg_number
        self._legs_left_to_cancel_again += _LEGS_CANCELLED_AGAIN_PER_REPORT
        while trade_id := self._trade_ids.find(leg_ids := spread_ids.for_leg(leg_number)):
            self._count_cancelled_leg(trade_id)
            cancellations.append(_TradeInstruction(leg_ids, {}, CANCEL))
            leg_number += 1
        return cancellations

    def _count_cancelled_leg(self, trade_id: str) -> None:
        if trade_id in self._cancelled_leg_ids:
            if not self._legs_left_to_cancel_again:
                raise ExdateError(
                    "it cancels a spread again, and this import has passed the limit of "
                    f"{_LEGS_CANCELLED_AGAIN:,} such legs. Leave out the repeated cancellations.",
                    "limit_exceeded",
                )
            self._legs_left_to_cancel_again -= 1
        self._cancelled_leg_ids.add(trade_id)

    def _records(
        self, instruction: _TradeInstruction, message: Message, reporting_type: str
    ) -> list[TradeRecord]:
        """Return the records that carry out an instruction. A repeat has none.

        A record holds one report id, and a correction may have three to store. So the same `Amend`
        or `Cancel` is returned once for each id. Only the first of them changes the trade.
        """
        ids, fields, action, is_leg = instruction
        is_new = action == NEW
        if is_new:
            trade_id = self._trade_ids.resolve_new(ids)
        else:
            trade_id = self._trade_ids.resolve_correction(ids, has_trade_ids=message.has_trade_ids)
        try:
            trade = self._terms.trade(trade_id, fields, message, action=action, is_leg=is_leg)
        except ExdateError:
            if action != CANCEL:
                raise
            trade = None  # A cancellation need not repeat the trade's terms.

        if self._trade_ids.is_already_replaced(ids, trade_id, is_new=is_new):
            return []
        if self._is_repeat(instruction, message, trade):
            return []
        if trade and is_new:
            if reporting_type in (_MULTILEG_SECURITY, _INDIVIDUAL_LEG):
                return [self._book_leg_once(trade, ids, reporting_type)]
            return [trade]

        self._trade_ids.note_replacement(ids, trade_id)
        report_ids = report_ids_to_store(ids, trade_id)
        if trade and action == AMEND:
            return [Amend(trade, report_id=report_id) for report_id in report_ids]
        if trade and self._was_cancelled_by_other_side(trade):
            return []
        partial_terms = {} if trade else self._terms.partial_terms(fields, message.sides)
        # With all its terms, a trade that has not come yet can be put on record as cancelled.
        cancel = Cancel(trade_id, entry=trade, must_exist=not trade, **partial_terms)
        return [replace(cancel, report_id=report_id) for report_id in report_ids]

    def _is_repeat(
        self, instruction: _TradeInstruction, message: Message, trade: Trade | None
    ) -> bool:
        """Return whether this import has had the same instruction already, and remember this one.

        Suppose that corrections with one report id change a quantity to 11, to 12, and to 11 again.
        The third may be a resend of the first or a real change back. Unless it is marked as a
        resend, it is refused.
        """
        digest = _digest(trade, *instruction.ids, instruction.action)
        was_seen = digest in self._attribute_hashes
        attribute_hash = hash(trade.attributes) if trade and trade.attributes else 0
        first_hash = self._attribute_hashes.setdefault(digest, attribute_hash)
        if trade and attribute_hash not in (0, first_hash):
            self._resent_with_other_attributes[trade.trade_id] = None
        if instruction.action == NEW or _is_marked_as_resend(message):
            return was_seen
        report_id = instruction.ids.report_id
        if not report_id:  # Without an id, nothing shows that two corrections are the same one.
            return False
        if was_seen and self._last_digest_by_correction_id.get(report_id, digest) != digest:
            raise ExdateError(
                f"it repeats a correction, but another with its {tags.label(tags.TRADE_REPORT_ID)} "
                "came between, and it is not marked as a resend.",
                "ambiguous_id",
            )
        self._last_digest_by_correction_id[report_id] = digest
        return was_seen

    def _was_cancelled_by_other_side(self, trade: Trade) -> bool:
        """Return whether this is the second of a pair of one-sided cancellations, and remember it.

        The first cancels both sides. The trade's id may have been booked again since, and the
        second must not cancel that new trade.
        """
        if trade.buyer and trade.seller:
            return False
        is_buy = bool(trade.buyer)
        earlier_is_buy = self._cancelled_side_is_buy.pop(trade.trade_id, None)
        if earlier_is_buy is not None and earlier_is_buy != is_buy:
            return True
        self._cancelled_side_is_buy[trade.trade_id] = is_buy
        return False

    def _book_leg_once(self, leg: Trade, ids: ReportIds, reporting_type: str) -> TradeRecord:
        """Book a leg, unless it has come already in the other way of reporting a spread.

        If it has, return an amendment that changes no terms. That stores this report's trade id as
        an alias, so that a later correction under either id finds the one trade.
        """
        twin = self._unpaired_legs.pair(leg, is_in_spread=reporting_type == _MULTILEG_SECURITY)
        if twin is None:
            return leg
        self._trade_ids.link(ids, twin.trade_id)
        alias = ids.trade_id or leg.trade_id
        return Amend(twin, report_id=f"{TRADE_ALIAS_PREFIX}{alias}")

    def _booking_warning(self, message: Message, records: list[TradeRecord]) -> str | None:
        """Return what is doubtful about the new trades of a report, if anything is."""
        for trade in records:
            if not isinstance(trade, Trade):
                continue
            if len(message.sides) == 2 and not (trade.buyer and trade.seller):
                return "has a side with no account, which is not booked"
            exec_id = message.fields.get(tags.EXEC_ID)
            if exec_id and tags.TRADE_ID not in message.fields:
                execution = (exec_id, _digest(trade))
                if execution in self._seen_executions:
                    return (
                        "is booked as a second trade, although it has an earlier one's ExecID (17)"
                    )
                self._seen_executions.add(execution)
        return None


def _leg_as_trade(leg: Fields, spread: Fields) -> Fields:
    """Return the fields that a leg would have as a trade of its own.

    Its quantity is its LegLastQty, or else its LegQty, or else its ratio times the spread's.
    """
    fields = {tag: spread[tag] for tag in _TAGS_INHERITED_BY_LEGS if tag in spread}
    fields[tags.LAST_QTY] = leg.get(tags.LEG_QTY, "")
    fields.update(leg)
    if not fields[tags.LAST_QTY] and tags.LEG_RATIO_QTY in leg and tags.LAST_QTY in spread:
        ratio = Fraction(read_number(leg, tags.LEG_RATIO_QTY))
        spread_quantity = Fraction(read_number(spread, tags.LAST_QTY))
        fields[tags.LAST_QTY] = str(ratio * spread_quantity)
    return fields


def _is_marked_as_resend(message: Message) -> bool:
    return "Y" in (message.fields.get(tags.POSS_DUP_FLAG), message.fields.get(tags.POSS_RESEND))


def _digest(trade: Trade | None, *other_values: str | None) -> bytes:
    """Return a fingerprint of a trade's terms, without its id, and of any other values.

    One is kept for every report of an import, and it takes far less memory than the report. Tabs
    can separate the accounts because no account's name is empty or holds one.
    """
    terms = ""
    if trade:
        terms = (
            f"{trade.trade_date.toordinal()} {trade.quantity} {trade.price!s} {trade.contract}"
            f"\t{trade.buyer or ''}\t{trade.seller or ''}"
        )
    return blake2b(f"{terms}\t{other_values}".encode(), digest_size=16).digest()
