"""Which trade a report is about. Trade ids and report ids are two series, which may overlap."""

from collections.abc import Callable
from typing import NamedTuple

from ...domain.errors import ExdateError, quoted
from ..files.layout import Hint, Layout, LayoutNeeded
from .message import Fields, named, required

RENAMED = "1003="
_TAGS = ("571", "572", "1003", "1126")


class Memory(NamedTuple):
    """What the ledger has from earlier imports."""

    has_trade: Callable[[str], bool] = lambda _: False
    noted: Callable[[str], dict[str, str]] = lambda _: {}
    """The trade of each correction whose own id starts so."""


class ReportIds(NamedTuple):
    """Those in one report. Each is None if it is not given."""

    report: str | None
    earlier: str | None  # The report that it follows.
    trade: str | None
    original: str | None  # The trade that it corrects.

    def of_leg(self, number: int) -> "ReportIds":
        return ReportIds(*(id and f"{id}/{number}" for id in self))


def ids_in(fields: Fields, layout: Layout) -> ReportIds:
    """A layout's `id` lists tags that go before each. With 571 among them, 1003 is not used."""
    if not (layout.id or layout.ignore) and fields.get("571"):
        get = fields.get
        return ReportIds(
            fields["571"], get("572") or None, get("1003") or None, get("1126") or None
        )
    before = [tag for tag in layout.id if tag not in ("571", "1003")]
    required(fields, *before)
    start = "".join(f"{fields[tag].replace('-', '')}/" for tag in before)
    unused = {*layout.ignore, "1003", "1126"} if "571" in layout.id else layout.ignore
    given = (tag not in unused and fields.get(tag) for tag in _TAGS)
    if not any(ids := ReportIds(*(start + id if id else None for id in given))):
        raise ExdateError(f"it has no {named('1003')} and no {named('571')}.", "missing_field")
    return ids


class Trades:
    def __init__(self, memory: Memory) -> None:
        self._memory = memory
        self._by_id = {n.removeprefix(RENAMED): id for n, id in memory.noted(RENAMED).items()}
        self._by_report: dict[str, str] = {}
        self._followed: dict[str, str] = {}  # By each report that a correction has named.

    def find(self, ids: ReportIds) -> str | None:
        """Its trade, if that is known."""
        for id in filter(None, (ids.trade, ids.original)):
            if found := self._by_id.get(id) or (self._memory.has_trade(id) and id):
                return found
        return self._by_its_report(
            ids.earlier or ids.report, is_an_id=not (ids.trade or ids.original)
        )

    def _by_its_report(self, report: str | None, *, is_an_id: bool) -> str | None:
        if report is None:
            return None
        found = self._by_report.get(report) or self._noted(f"571={report}")
        return found or (report if is_an_id and self._memory.has_trade(report) else None)

    def _noted(self, name: str) -> str | None:
        return self._memory.noted(name).get(name)

    def new(self, ids: ReportIds) -> str:
        given = str(ids.trade or ids.report or ids.earlier or ids.original)
        id = self._by_id.setdefault(given, given)
        if self._by_its_report(ids.earlier, is_an_id=not ids.trade) not in (None, id):
            raise LayoutNeeded(
                f"it is a new trade, yet {named('572')} names another. Is it a correction?",
                "ambiguous_id",
                Hint("", "ignore", ["572"], "only if every correction has its trade's id"),
            )
        self.lead(ids, id)
        return id

    def corrected(self, ids: ReportIds, *, has_trade_ids: bool) -> str:
        id = self.find(ids)
        if id is None and has_trade_ids and not (ids.trade or ids.original):
            raise ExdateError(
                f"it has no {named('1003')}, and the report that it corrects is not known by "
                f"{named('572')}. Import it together with that report.",
                "unknown_id",
            )
        id = id or str(ids.original or ids.trade or ids.earlier or ids.report)
        other = self._by_report.get(ids.earlier or "")
        if not ids.trade and ids.report != id:  # Was it taken for a trade, by its own follower?
            other = self._follower(ids.report) or other
        if other not in (None, id):
            raise ExdateError(
                f"it leads to both {quoted(id)} and {quoted(other)}. Are the reports in their "
                f"order?",
                "ambiguous_id",
            )
        self._by_id.setdefault(id, id)
        self.lead(ids, id)
        return id

    def lead(self, ids: ReportIds, id: str) -> None:
        """Later reports that use these ids are about this trade."""
        if ids.trade:
            self._by_id[ids.trade] = id
        if ids.report:
            self._by_report[ids.report] = id

    def follow(self, ids: ReportIds, id: str) -> None:
        if ids.earlier and ids.earlier != ids.report:
            self._followed[ids.earlier] = id

    def is_overtaken(self, ids: ReportIds, id: str, *, is_new: bool) -> bool:
        """Has the correction that follows this report come already?"""
        return id == (
            self._followed.get(ids.report or "") if is_new else self._follower(ids.report)
        )

    def _follower(self, report: str | None) -> str | None:
        return report and (self._followed.get(report) or self._noted(f"572={report}"))


def names_of(ids: ReportIds, id: str) -> list[str | None]:
    """Under which a correction is noted in the ledger, so that a later import can follow it."""
    names = [ids.report and f"571={ids.report}"]
    if ids.earlier not in (None, ids.report):
        names.append(f"572={ids.earlier}")
    return names if ids.trade in (None, id) else [*names, f"{RENAMED}{ids.trade}"]
