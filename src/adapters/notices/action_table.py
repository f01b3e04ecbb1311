"""Reads a table with one action on each row, whose columns are headed by the keys of the terms.

    id,kind,underlying,ex_date,resultant,source,special_dividend
    N1,subdivision,AAA,2022-03-16,5,2,
    N2,special_dividend,BBB,2022-03-23,,,7.49885

An empty cell is a term that the row does not give. Every column must be a key, and every line below
the header must be an action. Cells are read as those of any other table are.
"""

import dataclasses
import re
from collections.abc import Callable, Iterator, Sequence
from datetime import date
from typing import Any, NamedTuple

from ...domain import values
from ...domain.actions import KINDS, Action, Rounding
from ...domain.errors import ExdateError, Faults, LedgerWarning, Place, quoted, unknown
from ..files.layout import Layout
from ..files.sheets import HEADER_WITHIN, Sheet, SheetLine, is_blank, sheets
from ..files.source import Source
from ..tables.column_readers import ColumnReader, DateColumn, FigureColumn, text_of

_ROUNDING = "rounding."  # A key of the table [rounding] is headed "rounding.price", for example.
_FEWEST_KEYS_IN_A_HEADER = 3  # Of the required ones.
_CELL_SEPARATOR = re.compile(r"[,;\t|]")
# A title such as "Amounts in cents" or "Cancelled actions" changes what the rows mean.
_CHANGES_THE_MEANING = re.compile(
    r"(?i)\b(cents?|c|cps|zac|pence|gbx|paise|percent|thousands?|usd|gbp|eur|dollars?|pounds?|"
    r"euros?|cancel\w*|withdr\w*|postpon\w*|supersed\w*)\b|[%$£€]"
)
_TIME_WITH_A_ZONE = re.compile(r"(?i)\d:\d\d.{0,40}(z|utc|gmt|sast|[+-]\d[\d:]{0,9})$")


class Conventions(NamedTuple):
    """How to read the cells that a table leaves in doubt, such as 03/04/2022 or 1,250."""

    date_order: str | None = None
    decimal_mark: str | None = None


def has_a_header_of_terms(text: str) -> bool:
    """Tell whether one of a text's first lines has several keys of the terms as its cells."""
    required_keys = {_spelling(key) for key in ("kind", *Action.required())}
    for line in text.splitlines()[:HEADER_WITHIN]:
        cells = set(map(_spelling, _CELL_SEPARATOR.split(line)))
        if len(cells & required_keys) >= _FEWEST_KEYS_IN_A_HEADER:
            return True
    return False


def read_table(
    source: Source, conventions: Conventions, warnings: list[LedgerWarning]
) -> list[tuple[Place, Action]]:
    """Return each row's action after its place, or refuse the file with all its faults.

    A warning for each title or sheet that is passed over is appended to `warnings`.
    """
    try:
        found_sheets = sheets(source, _checks_by_key().keys(), warnings)
    except ExdateError as error:
        if error.code != "missing_column":  # That message asks for the columns of trades.
            raise
        raise ExdateError(
            f"{source.name} has no header row of terms, such as id, kind, underlying, ex_date.",
            "missing_column",
        ) from None

    faults = Faults()
    rows: dict[str, tuple[Place, Action]] = {}
    for sheet in found_sheets:
        _check_titles(sheet, faults, warnings)
        for place, action in _SheetReader(sheet, conventions, faults).actions():
            if action.id in rows:
                first_place, _ = rows[action.id]
                _, first_line = first_place
                problem = f"id {quoted(action.id)} is on line {first_line} too. Keep one."
                faults.add(place, ExdateError(problem, "id_reused"))
            else:
                rows[action.id] = (place, action)
    faults.refuse_if_any()
    if not rows:
        raise ExdateError(f"{source.name} has a header, and no action below it.", "invalid_terms")
    return list(rows.values())


def _spelling(heading: str) -> str:
    """Return a heading as it is compared, so that "Ex-date" is "ex_date"."""
    return re.sub(r"[\s_.\-\"]", "", heading.lower())


def _checks_by_key() -> dict[str, Callable[[object, str], Any] | None]:
    """Map each key that a column may have to the check of its term, if it has one of its own."""
    checks: dict[str, Callable[[object, str], Any] | None] = {"kind": None}
    for kind in KINDS.values():
        checks |= kind.checks()
    del checks["rounding"], checks["strikes"]  # These are tables, and a cell holds one value.
    for setting in dataclasses.fields(Rounding):
        checks[_ROUNDING + setting.name] = None
    return checks


def _check_titles(sheet: Sheet, faults: Faults, warnings: list[LedgerWarning]) -> None:
    """Warn of each line above the header, or refuse it if it may change what the rows mean."""
    for number, cells in [(1, [sheet.title]), *sheet.header.titles]:
        title = " ".join(filter(None, map(text_of, cells)))
        looks_like_an_action = any(text_of(cell).lower() in KINDS for cell in cells[1:])
        if looks_like_an_action or _CHANGES_THE_MEANING.search(title):
            problem = (
                f"{quoted(title)} is above the header, and may matter. Move it, or take it out."
            )
            faults.add((sheet.place, number), ExdateError(problem, "unreadable_file"))
        elif title != sheet.title:
            skipped = f"{sheet.place} {number} was taken as a title: {quoted(title)}."
            warnings.append(LedgerWarning(skipped, "row_skipped"))


class _SheetReader:
    """Reads the rows of one sheet, and adds what is wrong with them to `faults`."""

    def __init__(self, sheet: Sheet, conventions: Conventions, faults: Faults) -> None:
        self._sheet = sheet
        self._conventions = conventions
        self._faults = faults
        self._lines = [line for line in sheet.lines() if not is_blank(line[1])]
        self._columns: dict[int, ColumnReader] = {}  # By index. A column with no heading has none.

    def actions(self) -> Iterator[tuple[Place, Action]]:
        faults_before = self._faults.count
        self._read_header()
        if self._faults.count > faults_before:
            return  # Every row would only repeat the header's fault.
        self._settle_conventions()
        for line in self._lines:
            place = (self._sheet.place, line[0])
            with self._faults.at(place):
                if terms := self._terms_on(line):
                    yield place, Action.from_terms(terms)

    def _read_header(self) -> None:
        checks = _checks_by_key()
        keys_by_spelling = {_spelling(key): key for key in checks}
        layout = Layout(epoch=self._sheet.epoch)
        place = (self._sheet.place, self._sheet.header.number)
        keys = []
        for index, heading in enumerate(self._sheet.header.names):
            key = keys_by_spelling.get(_spelling(heading))
            if key in keys:
                problem = f"two columns are headed {key}."
                self._faults.add(place, ExdateError(problem, "ambiguous_table"))
            elif key:
                keys.append(key)
                reader_class = _reader_class(key, checks[key])
                self._columns[index] = reader_class(key, heading, layout, required=False)
            elif heading:
                problem = unknown("column", heading, checks)
                self._faults.add(place, ExdateError(problem, "column_not_read"))
        if missing := [key for key in ("kind", *Action.required()) if key not in keys]:
            problem = f"a table of actions needs a column for {', '.join(missing)}."
            self._faults.add(place, ExdateError(problem, "missing_column"))

    def _settle_conventions(self) -> None:
        """Decide the date order from all the table's dates, and the mark from all its figures."""
        for reader_class, given in (
            (DateColumn, self._conventions.date_order),
            (FigureColumn, self._conventions.decimal_mark),
        ):
            columns = {
                index: column
                for index, column in self._columns.items()
                if isinstance(column, reader_class)
            }
            all_cells = [
                cell
                for _, cells in self._lines
                for index, cell in enumerate(cells)
                if index in columns
            ]
            for column in columns.values():
                if isinstance(column, FigureColumn):
                    column.semicolons = self._sheet.delimiter == ";"
                column.follow(given)
                column.survey(all_cells)

    def _terms_on(self, line: SheetLine) -> dict[str, Any] | None:
        """Return a line's terms, or None if any of its cells is at fault."""
        number, cells = line
        self._refuse_if_marked(number)
        faults_before = self._faults.count
        terms: dict[str, Any] = {}
        for index, cell in enumerate(cells):
            if is_blank([cell]):
                continue
            with self._faults.at((self._sheet.place, number)):
                self._add_term(terms, index, cell)
        if self._faults.count > faults_before:
            return None
        self._refuse_marks_of_rand(cells, terms)
        if "kind" in terms:
            terms["kind"] = re.sub(r"[ -]+", "_", terms["kind"].lower())
        return terms

    def _add_term(self, terms: dict[str, Any], index: int, cell: object) -> None:
        column = self._columns.get(index)
        if column is None:
            raise ExdateError(
                f"column {index + 1} has {quoted(cell)}, and no heading. A cell that holds the "
                'separator, such as "1,200", needs quotes.',
                "column_not_read",
            )
        if isinstance(column, DateColumn) and _TIME_WITH_A_ZONE.search(text_of(cell)):
            raise ExdateError(
                f"{column.header} {quoted(cell)} has a time zone. Give only the date.",
                "invalid_value",
            )
        value = column.read(cell)
        if isinstance(value, date):
            value = date(value.year, value.month, value.day)  # Without any time of day.
        if value is None:
            return
        if column.field.startswith(_ROUNDING):
            terms.setdefault("rounding", {})[column.field.removeprefix(_ROUNDING)] = value
        else:
            terms[column.field] = value

    def _refuse_if_marked(self, number: int) -> None:
        markup = self._sheet.markup
        if number in markup.hidden or number in markup.struck:
            mark = "hidden" if number in markup.hidden else "struck out"
            raise ExdateError(
                f"this row is {mark}. Delete it, or make it an ordinary row.", "ambiguous_table"
            )

    def _refuse_marks_of_rand(self, cells: Sequence[Any], terms: dict[str, Any]) -> None:
        """Refuse "R7.50" unless the row says ZAR. The ledger's own currency is not known here."""
        if terms.get("currency", "").upper() == "ZAR":
            return
        for index, cell in enumerate(cells):
            column = self._columns.get(index)
            if isinstance(column, FigureColumn) and "R" in text_of(cell).upper():
                raise ExdateError(
                    f"{column.header} {quoted(cell)} names a currency. Give a plain number, and "
                    "any currency in the column currency.",
                    "invalid_value",
                )


def _reader_class(key: str, check: object) -> type[ColumnReader]:
    if check is values.day:
        return DateColumn
    if check in (values.positive, values.not_negative) or key == f"{_ROUNDING}strike_tick":
        return FigureColumn
    return ColumnReader
