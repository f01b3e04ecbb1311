"""From TradeCaptureReports to trades, amendments and cancellations, in their order."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from hashlib import blake2b
from itertools import count, takewhile
from typing import NamedTuple

from ...domain.corrections.commands import Amend, Cancel
from ...domain.errors import ExdateError
from ...domain.positions.entries import Trade
from ..files.layout import Hint, Layout, LayoutNeeded
from .ids import RENAMED, Memory, ReportIds, Trades, ids_in, names_of
from .meaning import meanings
from .message import Fields, Message, named, number
from .names import is_no_derivative
from .trade_details import Terms

_OF_THE_WHOLE = ("75", "15", "1524", "854", "1")
_WHOLE, _LEG = "3", "2"

TradeRecord = Trade | Amend | Cancel


class ReportOutcome(NamedTuple):
    """What became of one message. With no records and no reason, it was a repeat."""

    records: tuple[object, ...] = ()
    skipped: str | None = None
    warning: str | None = None


NO_DERIVATIVE = ReportOutcome((), "not a derivative", "was skipped, as it is not in a derivative")


class _TradePart(NamedTuple):
    """A trade of its own, or one leg of a spread."""

    ids: ReportIds
    fields: Fields
    meaning: str
    is_leg: bool = False


class TradeReports:
    def __init__(self, layout: Layout, memory: Memory) -> None:
        self._layout, self._terms, self._trades = layout, Terms(layout), Trades(memory)
        self._meaning_of = meanings(layout)
        self._seen: set[bytes] = set()
        self._latest: dict[str | None, bytes] = {}  # What each correction's id last said.
        self._executions: set[tuple[str, bytes]] = set()
        self._half_cancelled: dict[str, bool] = {}  # Whether it was the buyer's side.
        self._unpaired: dict[tuple[object, ...], list[Trade]] = defaultdict(list)
        self.forms = Counter[str]()

    def take(self, message: Message) -> ReportOutcome:
        fields = message.fields
        meaning, sign = self._meaning_of(fields)
        if meaning == "skip":
            return self._skipped(fields, sign)
        if is_no_derivative(fields):
            return NO_DERIVATIVE
        form = fields.get("442") or (_WHOLE if message.legs and "541" not in fields else "1")
        parts = list(self._parts(message, meaning, form))
        self.forms[form if parts else "no legs"] += 1
        if not parts:
            warning = "corrects a spread, but names no legs" if meaning != "new" else None
            return ReportOutcome((), "a spread, whose legs are reported apart", warning)
        records = [record for part in parts for record in self._records(part, message, form)]
        return ReportOutcome(tuple(records), None, self._warning(message, records))

    def _skipped(self, fields: Fields, sign: str) -> ReportOutcome:
        warning = None
        if sign != "442" and any(map(fields.get, ("1003", "572"))):
            ids = ids_in(fields, self._layout)
            if id := self._trades.find(ids):
                self._trades.lead(ids, id)
                warning = "was skipped, although the trade that it names is booked"
        return ReportOutcome((), f"no trade, by {named(sign)} {fields[sign]}", warning)

    def _parts(self, message: Message, meaning: str, form: str) -> Iterator[_TradePart]:
        fields, ids = message.fields, ids_in(message.fields, self._layout)
        legs = message.legs if form == _WHOLE else []
        for place, leg in enumerate(legs, 1):
            own = (
                {tag: fields[tag] for tag in _OF_THE_WHOLE if tag in fields}
                | {"32": leg.get("687", "")}
                | leg
            )
            if not own["32"] and "623" in leg and "32" in fields:
                own["32"] = str(Fraction(number(leg, "623")) * Fraction(number(fields, "32")))
            yield _TradePart(ids.of_leg(place), own, meaning, is_leg=True)
        booked: list[
            ReportIds
        ] = []  # The legs that a cancellation, or a shorter spread, takes away.
        if (meaning == "cancel" and form != _LEG and not self._trades.find(ids)) or (
            meaning == "amend" and legs
        ):
            booked += takewhile(self._trades.find, map(ids.of_leg, count(len(legs) + 1)))
        yield from (_TradePart(its, {}, "cancel") for its in booked)
        if form != _WHOLE and not booked:
            yield _TradePart(ids, fields, meaning)

    def _records(self, part: _TradePart, message: Message, form: str) -> list[TradeRecord]:
        ids, is_new = part.ids, part.meaning == "new"
        id = (
            self._trades.new(ids)
            if is_new
            else self._trades.corrected(ids, has_trade_ids=message.has_trade_ids)
        )
        try:
            trade = self._terms.trade(id, part.fields, message.sides, is_leg=part.is_leg)
        except ExdateError:
            if part.meaning != "cancel":  # Which need not repeat the terms.
                raise
            trade = None
        if self._trades.is_overtaken(ids, id, is_new=is_new) or self._is_repeat(
            part, message, trade
        ):
            return []
        if trade and is_new:
            return self._unless_paired(trade, ids, form) if form in (_WHOLE, _LEG) else [trade]
        self._trades.follow(ids, id)
        if trade and part.meaning == "amend":
            return [Amend(trade, report_id=name) for name in names_of(ids, id)]
        if trade and not (trade.buyer and trade.seller) and self._went_with_the_other_side(trade):
            return []
        said = {} if trade else self._terms.details(part.fields, message.sides)
        cancel = Cancel(id, entry=trade, must_exist=not trade, **said)
        return [replace(cancel, report_id=name) for name in names_of(ids, id)]

    def _is_repeat(self, part: _TradePart, message: Message, trade: Trade | None) -> bool:
        digest = _digest(trade, *part.ids, part.meaning)
        is_repeat, report = digest in self._seen, part.ids.report
        self._seen.add(digest)
        if part.meaning == "new" or "Y" in (message.fields.get("43"), message.fields.get("97")):
            return is_repeat
        if is_repeat and report and self._latest.get(report, digest) != digest:
            raise ExdateError(
                f"it repeats a correction, but another with its {named('571')} came between, and "
                "it is not marked as a resend.",
                "ambiguous_id",
            )
        self._latest[report] = digest
        return is_repeat and bool(report)

    def _went_with_the_other_side(self, trade: Trade) -> bool:
        """A cancellation takes both sides, so the second side's must not take a rebooked trade."""
        if self._half_cancelled.pop(trade.trade_id, None) is (not trade.buyer):
            return True
        self._half_cancelled[trade.trade_id] = bool(trade.buyer)
        return False

    def _unless_paired(self, trade: Trade, ids: ReportIds, form: str) -> list[TradeRecord]:
        """A leg may have come already in the other form. This one's id then leads to that trade."""
        terms = (trade.trade_date, trade.contract, trade.quantity)
        others = self._unpaired.get((_LEG if form == _WHOLE else _WHOLE, *terms), [])
        for other in others:
            if replace(trade, trade_id=other.trade_id) == other:
                others.remove(other)
                self._trades.lead(ids, other.trade_id)
                return [Amend(other, report_id=f"{RENAMED}{ids.trade or trade.trade_id}")]
        if any((o.buyer or 0) == trade.buyer or (o.seller or 0) == trade.seller for o in others):
            raise LayoutNeeded(
                "it is nearly a leg that came in the other form, as a spread or by itself.",
                "ambiguous_value",
                Hint("words.status", "442=3", "skip", 'or "442=2", to book only the spreads'),
            )
        self._unpaired[form, *terms].append(trade)
        return [trade]

    def _warning(self, message: Message, records: list[TradeRecord]) -> str | None:
        for trade in records:
            if not isinstance(trade, Trade):
                continue
            if len(message.sides) == 2 and not (trade.buyer and trade.seller):
                return "has a side with no account, which is not booked"
            if (execution := message.fields.get("17")) and "1003" not in message.fields:
                if (key := (execution, _digest(trade))) in self._executions:
                    return (
                        "is booked as a second trade, although it has an earlier one's ExecID (17)"
                    )
                self._executions.add(key)
        return None


def _digest(t: Trade | None, *said: str | None) -> bytes:
    """Of a trade's terms, and of what else was said. No name holds a tab, and none is empty."""
    terms = t and f"{t.trade_date.toordinal()} {t.quantity} {t.price!s} {t.contract}"
    sides = t and f"{t.buyer or ''}\t{t.seller or ''}"
    return blake2b(f"{terms}\t{sides}\t{said}".encode(), digest_size=16).digest()
