"""The lines around a table's rows: titles, repeated headers, totals and footers.

They are skipped, but not unseen. A total must agree with the rows, and a title or footer that
bears on the booking refuses the file.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from ....domain import contracts
from ....domain.calendar import MONTHS
from ....domain.errors import ExdateError, quoted
from ...files import number_and_date_formats, words
from ...files.formulas import names_a_total
from ...files.headers import plain
from ...files.layout import Hint, Layout, LayoutNeeded
from ...files.sheets import Sheet
from ..columns import text_of

TOTAL = re.compile(
    r"(?i)(^|\W)(sub-?|grand )?totals?(\W|$)|^(sum|totaal|trailer|trl|net|closing balance|(row |"
    r"record )?count)\b"
)
_PAGE = re.compile(r"(?i)page \d+( ?(of|/) ?\d+)?|[-=_*\s]+|\(?continued\)?")
_LABEL = re.compile(
    r"(?i)\W*(end\b|eof\b|page\b|generated|printed|prepared|produced|created|exported|run (date|on|"
    r"at)|"
    r"confidential|disclaimer|notes?\b|source\b|e\.? ?& ?o\.? ?e|copyright|©)"
)
_A_CODE = re.compile(rf"(?i)\d({'|'.join(MONTHS)})\d\d +\w")
_COUNT = re.compile(
    r"(?i)\W*(\d+) (rows?|records?|trades?|lines?)\b.*|(?:rows?|records?|trades?)\W+(\d+)"
)
_NOT_LIVE = re.compile(
    r"(cancel|bust|void|delet|reject|revers|pending|unmatched|unconfirmed|open orders)"
)
_ONE_IS_GONE = re.compile(r"[a-z]\d+ (was |is |has been )?(cancelled|canceled|busted|void)")
_SALES = re.compile(r"(sells?|sales?|sold|shorts?)\b(?! (desk|team|and|trad(er|ing)))")
_UNIT = re.compile(r"(?i)(?:\bin\b|currency|ccy|unit|\(|^(?=\w+$))\W*(?:SA |US )?([a-z]{1,7})\b")
_AS_AT = re.compile(r"(?i)(?:as (?:at|of)|date\W|for|on)\s*(\d.{5,17}?\d)(?!\d|[-/ ]\w)")


def texts_of(cells: Iterable[Any]) -> list[str]:
    return [text for text in map(text_of, cells) if text.strip("\x1a")]


def holds_a_contract(cells: Iterable[Any]) -> bool:
    for text in texts_of(cells):
        try:
            return bool(contracts.parse(text))
        except ExdateError:
            continue
    return False


class Margins:
    def __init__(self, sheet: Sheet, columns: Mapping[str, int]) -> None:
        self._sheet, self._columns = sheet, columns
        self._above = {_key(cells): "a title" for _, cells in sheet.header.titles}
        self._above |= {_key(cells): "the header again" for _, cells in sheet.header.lines}

    def kind_of(self, cells: Sequence[Any]) -> str | None:
        """What a line is that cannot be read as a row. None if it is simply a bad row."""
        texts = texts_of(cells)
        if again := self._above.get(_key(cells)):
            return again
        if not texts or _PAGE.fullmatch(" ".join(texts)):
            return "a page break"
        if self._is_total(cells, texts):
            return "a total"
        is_prose = len(texts[0].split()) > 2 or (" " in texts[0] and texts[-1][-1] in ".!")
        figures = [self._text(cells, field) for field in ("quantity", "long", "price")]
        if _A_CODE.search(" ".join(texts)) or any(map(number_and_date_formats.numbers, figures)):
            return None
        return "a footer" if is_prose or _LABEL.match(texts[0]) else None

    def _is_total(self, cells: Sequence[Any], texts: list[str]) -> bool:
        account = cells[self._columns.get("account", len(cells)) :][:1]
        if _COUNT.fullmatch(" ".join(texts)) or any(map(names_a_total, account)):
            return True
        given = {field for field in self._columns if self._text(cells, field)}
        if all(map(number_and_date_formats.numbers, texts)):  # A sum with no label.
            return (
                bool(given)
                and given <= {"quantity", "long", "short", "price"}
                and given != {"price"}
            )
        is_labelled = any(TOTAL.search(text) and len(text) < 60 for text in texts)
        has_date = any(
            number_and_date_formats.dates(self._text(cells, f)) for f in ("date", "trade_date")
        )
        return is_labelled and not (has_date and holds_a_contract(cells))

    def _text(self, cells: Sequence[Any], field: str) -> str:
        index = self._columns.get(field, len(cells))
        return text_of(cells[index]) if index < len(cells) else ""

    def refuse_if_it_matters(self, cells: Sequence[Any], layout: Layout, *, unsigned: bool) -> None:
        """For a title or a footer."""
        line, has = " ".join(texts_of(cells)), {*self._columns, *layout.constants}
        if len(texts_of(cells)) > 3 and holds_a_contract(cells):
            raise ExdateError(
                "this row stands above the header, so it cannot be read.", "unreadable_file"
            )
        heading = re.sub(r"^(list of|daily|trade|all) ", "", words.plain(line))
        if ("status" not in has and _NOT_LIVE.match(heading)) or _ONE_IS_GONE.search(heading):
            raise LayoutNeeded(
                f"{quoted(line)} suggests that rows here are not live.",
                "column_not_read",
                Hint("constants", "status", "", "new or cancel"),
            )
        if unsigned and _SALES.match(heading):
            raise LayoutNeeded(
                f"{quoted(line)} suggests that these rows are sales or shorts, but no column says "
                f"so.",
                "column_not_read",
                Hint("constants", "side", "", "buy or sell. Sheets that differ need a file each"),
            )
        if (
            "price" not in has
            or "currency" in has
            or re.search(r"fee|commission|margin|brokerage", heading)
        ):
            return
        for said in _UNIT.findall(line):
            unit = words.unit(said)
            if unit and unit.in_cents and not layout.price_unit:
                hint = Hint("", "price_unit", "cents", "or rand")
            elif (
                unit and unit.currency not in (None, layout.market.currency) and not layout.currency
            ):
                hint = Hint("", "currency", unit.currency or "", f"or {layout.market.currency}")
            else:
                continue
            raise LayoutNeeded(
                f"{quoted(line)} suggests that prices are in {said}.", "ambiguous_value", hint
            )

    def stated_dates(self) -> frozenset[date]:
        """As in the title "Positions as at 14 March 2022"."""
        lines = (" ".join(texts_of(cells)) for _, cells in self._sheet.header.titles)
        found = (text for line in lines for text in _AS_AT.findall(line))
        return frozenset(
            day for text in found for day in number_and_date_formats.dates(text).values()
        )


def _key(cells: Iterable[Any]) -> tuple[str, ...]:
    return tuple(plain(text) or text for text in texts_of(cells))


Group = tuple[str | None, str | None]  # An account and a contract; None for any.


class Sums:
    """What the rows add up to, in each of the ways in which an office might total them."""

    def __init__(self, columns: Mapping[str, int]) -> None:
        self._columns = columns
        self._all: dict[Group, Counter[object]] = defaultdict(Counter)
        self._since: dict[Group, Counter[object]] = defaultdict(Counter)  # The last total.

    def add(self, cells: Sequence[Any], signed: int, is_live: bool) -> None:
        measures = Counter[object]({"rows": 1})
        for index, cell in enumerate(cells):
            for mark, figure in number_and_date_formats.numbers(text_of(cell)).items():
                measures[index, mark] = figure  # type: ignore[assignment]
        for which in ("all", "live") if is_live else ("all",):
            measures[which, "bought" if signed > 0 else "sold"] = abs(signed)
        account, contract = self._group(cells)
        for group in {(None, None), (account, None), (None, contract), (account, contract)}:
            self._all[group].update(measures)
            self._since[group].update(measures)

    def check(self, cells: Sequence[Any]) -> None:
        account, contract = self._group(cells)
        account = re.sub(r"(?i)^totals? for |\W*(sub-?)?totals?:?$", "", account or "")
        group = (
            account if (account, None) in self._all else None,
            contract if (None, contract) in self._all else None,
        )
        sums, line = [self._all[group], self._since[group]], " ".join(texts_of(cells))
        self._since = defaultdict(Counter)
        figures = {
            i: n
            for i, cell in enumerate(cells)
            if (n := number_and_date_formats.numbers(text_of(cell)))
        }
        if count := _COUNT.fullmatch(line) or (not figures and re.fullmatch(r"\D*(\d+)\D*", line)):
            figures = {-1: {"point": Decimal(count[1] or count[3])}}
        quantities = {self._columns[f] for f in ("quantity", "long", "short") if f in self._columns}
        for index in quantities & figures.keys() or figures:
            possible = [
                n for its in sums for n in _totals(its, index, line, counts=index not in quantities)
            ]
            if not set(possible) & set(figures[index].values()):
                given = min(figures[index].values())
                raise ExdateError(
                    f"this row of totals gives {given:f}, but the rows come to {possible[0]}. "
                    "Are some missing?",
                    "total_disagrees",
                )

    def _group(self, cells: Sequence[Any]) -> Group:
        indexes = (self._columns.get(field, len(cells)) for field in ("account", "contract"))
        account, contract = (text_of(cells[i]) if i < len(cells) else None for i in indexes)
        return account, contract


def _totals(sums: Counter[object], index: object, label: str, *, counts: bool) -> Iterator[object]:
    yield from (
        sums[index, mark] for mark in number_and_date_formats.MARKS if (index, mark) in sums
    )
    if counts:
        yield sums["rows"]
    for which in ("all", "live"):
        bought, sold = sums[which, "bought"], sums[which, "sold"]
        yield from (bought - sold, bought + sold)
        if re.search("(?i)buy|bought|purchase|long", label):
            yield bought
        if re.search("(?i)sell|sold|sale|short", label):
            yield from (sold, -sold)
