"""Works out which trade a TradeCaptureReport is about.

Trade ids and report ids are two series, and the same text may occur in both. A trade keeps the id
that it was first booked under: its TradeID, or else its first report's TradeReportID. A correction
may name the trade, or only the report before it. All three of these are about trade R1:

    571=R1                 a new trade, with no TradeID
    571=R2 572=R1 487=2    replaces report R1
    571=R3 572=R2 487=1    cancels report R2

R3 may come in a later import than R2. So each correction is stored with report ids that a later
import can look up. They are in stored ledgers, and their text must never change:

    "571=R2"     report R2 corrected this trade
    "572=R1"     a correction of this trade has replaced report R1
    "1003=T2"    T2 is another TradeID for this trade
"""

from collections.abc import Callable
from typing import NamedTuple

from ...domain.errors import ExdateError, quoted
from ..files.layout import Hint, Layout, LayoutNeeded
from . import tags
from .message import Fields, require

_OWN_REPORT_PREFIX = "571="
_REPLACED_REPORT_PREFIX = "572="
TRADE_ALIAS_PREFIX = "1003="

# In the order of the fields of `ReportIds`.
_ID_TAGS = (tags.TRADE_REPORT_ID, tags.TRADE_REPORT_REF_ID, tags.TRADE_ID, tags.ORIG_TRADE_ID)


class EarlierImports(NamedTuple):
    """What earlier imports have recorded in the ledger. By default, nothing.

    Attributes:
        has_trade: Returns whether a trade has this id.
        corrections_with_prefix: Maps each stored report id with this prefix to its trade's id.
    """

    has_trade: Callable[[str], bool] = lambda _: False
    corrections_with_prefix: Callable[[str], dict[str, str]] = lambda _: {}


class ReportIds(NamedTuple):
    """The ids in one report. Each is None if it is not given, and at least one is given."""

    report_id: str | None  # TradeReportID: this report's own.
    ref_id: str | None  # TradeReportRefID: the report that this one replaces.
    trade_id: str | None  # TradeID
    orig_trade_id: str | None  # OrigTradeID: the trade that this report corrects.

    def for_leg(self, leg_number: int) -> "ReportIds":
        """Return the ids of a spread's leg, counted from 1. The second leg of S1 is "S1/2"."""
        return ReportIds(*(f"{text}/{leg_number}" if text else None for text in self))


def read_report_ids(fields: Fields, layout: Layout) -> ReportIds:
    """Return a report's ids, as the layout has them read.

    A layout's `id` lists tags whose values are put before each id, for a venue that uses its ids
    again: with ["75"], T1 becomes "20220315/T1". If it lists 571, trade ids are not used. Nor is
    any id whose tag is in the layout's `ignore`.
    """
    if not (layout.id or layout.ignore) and fields.get(tags.TRADE_REPORT_ID):
        # The usual case, which needs none of the work below.
        return ReportIds(
            fields[tags.TRADE_REPORT_ID],
            fields.get(tags.TRADE_REPORT_REF_ID) or None,
            fields.get(tags.TRADE_ID) or None,
            fields.get(tags.ORIG_TRADE_ID) or None,
        )
    prefix_tags = [tag for tag in layout.id if tag not in (tags.TRADE_REPORT_ID, tags.TRADE_ID)]
    require(fields, *prefix_tags)
    prefix = "".join(f"{fields[tag].replace('-', '')}/" for tag in prefix_tags)
    unused_tags = set(layout.ignore)
    if tags.TRADE_REPORT_ID in layout.id:
        unused_tags.update((tags.TRADE_ID, tags.ORIG_TRADE_ID))
    texts = (None if tag in unused_tags else fields.get(tag) for tag in _ID_TAGS)
    ids = ReportIds(*(prefix + text if text else None for text in texts))
    if not any(ids):
        raise ExdateError(
            f"it has no {tags.label(tags.TRADE_ID)} and no {tags.label(tags.TRADE_REPORT_ID)}.",
            "missing_field",
        )
    return ids


def report_ids_to_store(ids: ReportIds, trade_id: str) -> list[str | None]:
    """Return the report ids that a correction of `trade_id` is stored with, one for each record.

    The first is None if the report has no id of its own.
    """
    stored = [f"{_OWN_REPORT_PREFIX}{ids.report_id}" if ids.report_id else None]
    if ids.ref_id not in (None, ids.report_id):
        stored.append(f"{_REPLACED_REPORT_PREFIX}{ids.ref_id}")
    if ids.trade_id not in (None, trade_id):
        stored.append(f"{TRADE_ALIAS_PREFIX}{ids.trade_id}")
    return stored


class TradeIdResolver:
    """Follows the ids in reports to the ledger's trade ids, in this import and earlier ones."""

    def __init__(self, earlier_imports: EarlierImports) -> None:
        self._earlier_imports = earlier_imports
        # The values of all three maps are the ledger's trade ids.
        aliases = earlier_imports.corrections_with_prefix(TRADE_ALIAS_PREFIX)
        self._by_trade_id = {
            alias.removeprefix(TRADE_ALIAS_PREFIX): trade_id for alias, trade_id in aliases.items()
        }
        self._by_report_id: dict[str, str] = {}
        self._by_replaced_report_id: dict[str, str] = {}

    def find(self, ids: ReportIds) -> str | None:
        """Return the id of the trade that a report is about, or None if no such trade is known."""
        for given_id in filter(None, (ids.trade_id, ids.orig_trade_id)):
            if trade_id := self._by_trade_id.get(given_id):
                return trade_id
            if self._earlier_imports.has_trade(given_id):
                return given_id
        names_a_trade = ids.trade_id or ids.orig_trade_id
        return self._trade_of_report(ids.ref_id or ids.report_id, may_be_trade_id=not names_a_trade)

    def resolve_new(self, ids: ReportIds) -> str:
        """Return the id to book a new trade under, and link the report's ids to it."""
        given_id = str(ids.trade_id or ids.report_id or ids.ref_id or ids.orig_trade_id)
        trade_id = self._by_trade_id.setdefault(given_id, given_id)
        referenced_trade_id = self._trade_of_report(ids.ref_id, may_be_trade_id=not ids.trade_id)
        if referenced_trade_id not in (None, trade_id):
            raise LayoutNeeded(
                f"it is a new trade, yet {tags.label(tags.TRADE_REPORT_REF_ID)} names another. "
                "Is it a correction?",
                "ambiguous_id",
                Hint(
                    "",
                    "ignore",
                    [tags.TRADE_REPORT_REF_ID],
                    "only if every correction has its trade's id",
                ),
            )
        self.link(ids, trade_id)
        return trade_id

    def resolve_correction(self, ids: ReportIds, *, has_trade_ids: bool) -> str:
        """Return the id of the trade to amend or cancel, and link the report's ids to it.

        The trade need not be known yet, because a correction may come before its original.
        `has_trade_ids` is whether the report's version of FIX has TradeID.
        """
        trade_id = self.find(ids)
        if trade_id is None and has_trade_ids and not (ids.trade_id or ids.orig_trade_id):
            raise ExdateError(
                f"it has no {tags.label(tags.TRADE_ID)}, and the report that it corrects is not "
                f"known by {tags.label(tags.TRADE_REPORT_REF_ID)}. Import it together with that "
                "report.",
                "unknown_id",
            )
        if not trade_id:
            trade_id = str(ids.orig_trade_id or ids.trade_id or ids.ref_id or ids.report_id)
        self._refuse_link_to_another_trade(ids, trade_id)
        self._by_trade_id.setdefault(trade_id, trade_id)
        self.link(ids, trade_id)
        return trade_id

    def link(self, ids: ReportIds, trade_id: str) -> None:
        """Remember that a report's own id and its TradeID both lead to the ledger's `trade_id`."""
        if ids.trade_id:
            self._by_trade_id[ids.trade_id] = trade_id
        if ids.report_id:
            self._by_report_id[ids.report_id] = trade_id

    def note_replacement(self, ids: ReportIds, trade_id: str) -> None:
        """Note that a correction has replaced the report that it refers to."""
        if ids.ref_id and ids.ref_id != ids.report_id:
            self._by_replaced_report_id[ids.ref_id] = trade_id

    def is_already_replaced(self, ids: ReportIds, trade_id: str, *, is_new: bool) -> bool:
        """Return whether the correction that replaces this report has come before it.

        For a new trade only this import is searched, so that the usual report costs no query.
        """
        if is_new:
            return self._by_replaced_report_id.get(ids.report_id or "") == trade_id
        return self._trade_of_replaced_report(ids.report_id) == trade_id

    def _refuse_link_to_another_trade(self, ids: ReportIds, trade_id: str) -> None:
        """Refuse a correction of `trade_id` if its report ids already lead to a different trade.

        One way is that the report it refers to is another trade's. The other is that a chain came
        out of order. If R3 of this module's example comes before R2, then R2 is not known and is
        taken for a trade's id. When R2 does come, it shows that the trade was really R1.
        """
        other_trade_id = self._by_report_id.get(ids.ref_id or "")
        if not ids.trade_id and ids.report_id != trade_id:
            other_trade_id = self._trade_of_replaced_report(ids.report_id) or other_trade_id
        if other_trade_id not in (None, trade_id):
            raise ExdateError(
                f"its ids refer to two trades, {quoted(trade_id)} and {quoted(other_trade_id)}. "
                "Check that the reports are in the order in which they were sent.",
                "ambiguous_id",
            )

    def _trade_of_report(self, report_id: str | None, *, may_be_trade_id: bool) -> str | None:
        """Return the id of the trade that a report booked or corrected, or None if it is unknown.

        A trade that came with no TradeID was booked under its report's id. With `may_be_trade_id`,
        a trade of an earlier import that has this very id therefore counts too.
        """
        if report_id is None:
            return None
        if trade_id := self._by_report_id.get(report_id):
            return trade_id
        if trade_id := self._stored_trade_id(_OWN_REPORT_PREFIX + report_id):
            return trade_id
        if may_be_trade_id and self._earlier_imports.has_trade(report_id):
            return report_id
        return None

    def _trade_of_replaced_report(self, report_id: str | None) -> str | None:
        if report_id is None:
            return None
        if trade_id := self._by_replaced_report_id.get(report_id):
            return trade_id
        return self._stored_trade_id(_REPLACED_REPORT_PREFIX + report_id)

    def _stored_trade_id(self, stored_report_id: str) -> str | None:
        return self._earlier_imports.corrections_with_prefix(stored_report_id).get(stored_report_id)
