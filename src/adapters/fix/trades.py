"""From TradeCaptureReports to trades, amendments and cancellations, in their order."""

from collections import Counter
from collections.abc import Callable, Iterator
from hashlib import blake2b
from typing import NamedTuple

from ...domain import values
from ...domain.corrections import Amend, Cancel
from ...domain.entries import Trade
from ...domain.errors import ExdateError, quoted
from ..files.layout import Layout
from .meaning import meaning_of
from .message import Fields, Message, named, required
from .names import is_no_derivative
from .terms import Terms

_OF_THE_WHOLE = ("571", "572", "1003", "1126", "75", "15", "1524", "854", "1", "17", "880")
_SHORT_ID = 3  # A leg's reference that is no longer is only its number within the spread.

Record = Trade | Amend | Cancel


class Outcome(NamedTuple):
    """What became of one message. With no records and no reason, it was a repeat."""

    records: tuple[object, ...] = ()
    skipped: str | None = None
    doubt: str | None = None


class _Part(NamedTuple):
    """A trade of its own, or one leg of a spread."""

    fields: Fields
    suffix: str = ""  # To the whole's ids.
    own_id: str | None = None


class TradeReports:
    def __init__(self, layout: Layout, is_recorded: Callable[[str], bool]) -> None:
        self._layout, self._terms, self._is_recorded = layout, Terms(layout), is_recorded
        self._trade_of: dict[str, str] = {}  # By its own id, and by those of its reports.
        self._corrected: set[str] = set()  # The reports and trades that corrections have named.
        self._seen: set[bytes] = set()
        self._legs: dict[tuple[object, ...], list[str]] = {}  # By form and terms, until paired.
        self.spreads = Counter[str]()

    def take(self, message: Message) -> Outcome:
        fields = message.fields
        meaning, sign = meaning_of(fields, self._layout)
        if meaning == "skip":
            is_booked = any(map(self._known, self._ids(fields, "1003", "572")))
            doubt = "was skipped, although the trade that it names is booked" if is_booked else None
            return Outcome((), f"no trade, by {named(sign)} {fields[sign]}", doubt)
        if is_no_derivative(fields):
            return Outcome((), "not a derivative", "was skipped, as it is not in a derivative")
        form = "3" if message.legs and fields.get("442") != "2" else fields.get("442")
        if form == "3" and not message.legs:
            self.spreads["without legs"] += 1
            return Outcome((), "a spread, whose legs are reported apart")
        self.spreads["legs"] += form == "2"
        parts = list(self._legs_of(message)) if form == "3" else [_Part(fields)]
        read = [(part, self._record(meaning, part, message)) for part in parts]
        fresh = [(part, record) for part, record in read if self._is_new(part, record)]
        records = tuple(
            r for part, r in fresh if not (form in ("2", "3") and self._pairs(form, part, r))
        )
        if fresh and not records:
            return Outcome((), "booked already, as a spread or as its legs")
        trades = [record for record in records if isinstance(record, Trade)]
        is_half = len(message.sides) == 2 and any(not (t.buyer and t.seller) for t in trades)
        return Outcome(
            records, None, "has a side with no account, which is not booked" if is_half else None
        )

    def _legs_of(self, message: Message) -> Iterator[_Part]:
        shared = {tag: message.fields[tag] for tag in _OF_THE_WHOLE if tag in message.fields}
        for number, leg in enumerate(message.legs, 1):
            reference = leg.get("654", "")
            fields = shared | {"32": leg.get("687", "")} | leg
            yield _Part(fields, f"/{number}", reference if len(reference) > _SHORT_ID else None)

    def _ids(self, fields: Fields, *tags: str) -> list[str]:
        """A layout's `id` lists tags that go before each, where a venue uses its ids again."""
        given = [fields[tag] for tag in tags if fields.get(tag)]
        if given and (before := [tag for tag in self._layout.id if tag not in ("571", "1003")]):
            required(fields, *before)
            return [
                "/".join([*(fields[tag].replace("-", "") for tag in before), id]) for id in given
            ]
        return given

    def _known(self, id: str) -> str | None:
        return self._trade_of.get(id) or (id if self._is_recorded(id) else None)

    def _record(self, meaning: str, part: _Part, message: Message) -> Record:
        fields = part.fields
        reports, earlier = (
            [id + part.suffix for id in self._ids(fields, tag)] for tag in ("571", "572")
        )
        trades = [id + part.suffix for id in self._ids(fields, "1126", "1003")]
        own = [part.own_id] if part.own_id else []
        if not (own or trades or earlier or reports):
            raise ExdateError(f"it has no {named('1003')} and no {named('571')}.", "missing_field")

        def trade(id: str) -> Trade:
            return self._terms.trade(id, fields, message.sides, is_leg=bool(part.suffix))

        if meaning == "new":
            id = values.name((own or trades[-1:] or reports or earlier)[0], "its id")
            if any(self._known(other) not in (None, id) for other in earlier):
                raise ExdateError(
                    f"it is a new trade, yet {named('572')} names another that is booked. "
                    "Is it a correction?",
                    "ambiguous_id",
                )
            self._trade_of.setdefault(id, id)
            self._trade_of.update(dict.fromkeys(reports, self._trade_of[id]))
            return trade(id)
        id = self._corrected_id(own + trades, earlier, reports, message.has_trade_ids)
        self._trade_of.update(dict.fromkeys([id, *own, *trades, *earlier, *reports], id))
        self._corrected.update(earlier or [id])
        report = reports[0] if reports else None
        if meaning == "amend":
            return Amend(trade(id), report_id=report)
        try:
            return Cancel(id, entry=trade(id), must_exist=False, report_id=report)
        except ExdateError:  # A cancellation need not repeat the terms.
            return Cancel(id, report_id=report)

    def _corrected_id(
        self, trades: list[str], earlier: list[str], reports: list[str], has_trade_ids: bool
    ) -> str:
        named_here = {self._trade_of[id] for id in trades + earlier if id in self._trade_of}
        if len(named_here) > 1:
            both = " and ".join(map(quoted, sorted(named_here)))
            raise ExdateError(f"it corrects both {both}.", "ambiguous_id")
        for id in filter(None, map(self._known, trades + earlier or reports)):
            return id
        if has_trade_ids and not trades:
            raise ExdateError(
                f"it has no {named('1003')}, and the report that it corrects is not known by "
                f"{named('572')}. Import it together with that report.",
                "unknown_id",
            )
        return (trades + earlier + reports)[0]

    def _is_new(self, part: _Part, record: Record) -> bool:
        """Not a resend, and not an original that comes after its own correction."""
        report = "".join(self._ids(part.fields, "571"))
        if isinstance(record, Trade):
            is_resent = "Y" in (part.fields.get("43"), part.fields.get("97"))
            if report + part.suffix in self._corrected or (
                is_resent and record.trade_id in self._corrected
            ):
                return False
        digest = blake2b(f"{report} {record!r}".encode(), digest_size=16).digest()
        is_new = digest not in self._seen or not (report or isinstance(record, Trade))
        self._seen.add(digest)
        return is_new

    def _pairs(self, form: str, part: _Part, record: Record) -> bool:
        """Has this leg come already in the other form? Later reports then lead to that trade."""
        if not isinstance(record, Trade):
            return False
        id = record.trade_id
        terms = (record.trade_date, record.contract, record.quantity, record.buyer, record.seller)
        if others := self._legs.get(("2" if form == "3" else "3", *terms)):
            others.remove(booked := id if id in others else others[0])
            reports = [report + part.suffix for report in self._ids(part.fields, "571")]
            self._trade_of.update(dict.fromkeys([id, *reports], booked))
            return True
        self._legs.setdefault((form, *terms), []).append(id)
        return False
