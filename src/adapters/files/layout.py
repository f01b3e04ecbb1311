"""A layout says once how to read one source's files. docs/reference/layouts.md lists its keys.

This module reads and checks a layout. It also drafts one, for a refusal that a layout would settle.
"""

import json
import os
import re
from collections.abc import Collection, Iterable, Mapping
from contextlib import closing
from dataclasses import dataclass, field, fields, replace
from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

from ...domain.codes import RefusalCode, WarningCode
from ...domain.commits import SourceFile
from ...domain.errors import ExdateError, LedgerWarning, located, quoted, unknown
from ...domain.market import DEFAULT_MARKET, Market
from ...domain.positions.attributes import checked_attributes
from . import number_and_date_formats
from .headers import plain
from .source import MB, File, Source
from .symbol_templates import MAX_TEMPLATES, InvalidTemplate, SymbolTemplate, parse_template

Given = File | Mapping[str, Any] | None
"""A layout as a caller gives it: a TOML file, the name of a shipped layout, or its keys."""

KINDS: tuple[str, ...] = ("trades", "balances", "transfers", "exercises", "accounts", "prices")
KINDS += ("cash", "distributions", "allocations", "abandonments", "rates")
STATEMENT = "statement"  # The kind of table that is reconciled, and never recorded.
SHEET = "(sheet)"  # As a heading, it stands for the sheet's name.
FIELDS = (
    *("trade_id", "transfer_id", "exercise_id", "original_id", "status", "trade_date", "date"),
    *("contract", "underlying", "expiry", "settlement", "strike", "right"),
    *("quantity", "side", "long", "short", "price", "currency", "size", "open_interest"),
    "actual_expiry",
    *("account", "buyer", "seller", "from_account", "to_account", "gives_up"),
    *("member", "clearing_member", "from", "to"),
    *("cash_id", "abandonment_id", "amount", "type", "action", "before", "after"),
    *("name", "rate"),
)
_LONGEST_COMMENT = 1_000  # In characters, on a line of a draft.
_SHIPPED_FOLDER = Path(__file__).with_name("layouts")
SHIPPED = sorted(path.stem for path in _SHIPPED_FOLDER.glob("*.toml"))
_CHOICES = {
    "kind": (*KINDS, STATEMENT),
    "price_unit": ("whole", "rand", "cents"),
    "price_sign": ("ignore",),
    "price_per": ("unit", "contract"),
    "strike_unit": ("whole", "rand", "cents"),
    "quantity_unit": ("contracts", "shares"),
    "strike_multiplier": ("apply", "ignore"),
    "leg_sides": ("buyer", "own"),
    "hidden": ("read", "skip"),
    "struck": ("read", "skip"),
    "order": ("file",),
    "expiring_options": ("no price",),
    "date_order": number_and_date_formats.ORDERS,
    "decimal_mark": number_and_date_formats.MARKS,
}


@dataclass(frozen=True, slots=True)
class Layout:
    """The rules for reading one source's files. None or empty leaves a matter to the reader.

    Attributes:
        kind: What the rows are: one of `KINDS`, or `STATEMENT`.
        id: The headings of the columns that together identify a row.
        ignore: The headings of columns that are not to be read.
        symbols: The templates that take the source's symbols apart, in the order to try them.
        price_sign: "ignore" drops the sign of a price, where it only shows which way cash went.
        price_per: "contract" says that a price is for a whole contract, and is to be divided by
            the contract's size. The default is "unit": one unit of the underlying.
        price_unit: "cents", or "rand" for whole units of any currency.
        strike_unit: The same, for strikes.
        quantity_unit: "contracts" or "shares".
        currency: The currency of the file's prices.
        date_order: "dmy", "mdy" or "ymd".
        decimal_mark: "point" or "comma".
        strike_multiplier: Whether to "apply" FIX's StrikeMultiplier to the strike, or "ignore" it.
        leg_sides: Whose sides the legs of a FIX spread give: "buyer" or "own".
        hidden: Whether to "read" or "skip" a workbook's hidden rows.
        struck: The same, for rows that are struck out.
        order: "file" says that the versions of an entry are in the order of the file.
        expiring_options: "no price" drops the price that a table gives for an option on its
            expiry day.
        only: For each heading, the cells that a row must have one of in order to be read.
        columns: The heading of each field.
        constants: The value of each field that has no column.
        words: For each field, what this source's own words mean.
        attributes: For each attribute of a trade, its column's heading, or its tag in FIX.
        market: The ledger's market. It is not a key of the file.
        epoch: The day from which the workbook counts serial dates. It is not a key either.
        default_account: The account of a statement that names none. The command gives it.
    """

    kind: str | None = None
    id: tuple[str, ...] = ()
    ignore: tuple[str, ...] = ()
    symbols: tuple[SymbolTemplate, ...] = ()
    price_sign: str | None = None
    price_per: str | None = None
    price_unit: str | None = None
    strike_unit: str | None = None
    quantity_unit: str | None = None
    currency: str | None = None
    date_order: str | None = None
    decimal_mark: str | None = None
    strike_multiplier: str | None = None
    leg_sides: str | None = None
    hidden: str | None = None
    struck: str | None = None
    order: str | None = None
    expiring_options: str | None = None
    only: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    columns: Mapping[str, str] = field(default_factory=dict)
    constants: Mapping[str, str] = field(default_factory=dict)
    words: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    attributes: Mapping[str, str] = field(default_factory=dict)
    market: Market = DEFAULT_MARKET
    epoch: date = number_and_date_formats.EPOCH
    default_account: str | None = None

    @property
    def accepted_currency(self) -> str:
        return self.currency or self.market.currency

    @property
    def headings(self) -> list[str]:
        """Every heading that the layout names."""
        return [
            *self.id,
            *self.ignore,
            *self.only,
            *self.columns.values(),
            *self.attributes.values(),
        ]


_KEYS = [f.name for f in fields(Layout) if f.name not in ("market", "epoch", "default_account")]


def read_layout(
    given: Given, market: Market, **options: str | None
) -> tuple[Layout, list[SourceFile]]:
    """Return the layout, and a list of the file that it came from, if there was one.

    `options` are the command's own, such as `date_order`. They take precedence over the layout.
    """
    for key, option in options.items():
        if option is not None and option not in _CHOICES[key]:
            raise ExdateError(
                f"{key.replace('_', ' ')} {quoted(option)} must be one of "
                f"{', '.join(_CHOICES[key])}.",
                "invalid_argument",
            )
    overrides = {key: option for key, option in options.items() if option}
    name = "the layout"
    files = []
    given = _shipped_layout(given) or given
    if not (given is None or isinstance(given, Mapping)):
        with closing(Source(given, MB)) as source:
            name = source.name
            files.append(source.file)
            given = source.toml()
    try:
        layout = _checked({**(given or {}), **overrides})
    except _Invalid as error:
        raise located(name, ExdateError(str(error), "invalid_layout")) from None
    return replace(layout, market=market), files


def _shipped_layout(given: Given) -> Path | None:
    """Return the file of the shipped layout of this name, unless the user has a file so named."""
    if not isinstance(given, str) or not given.isalpha() or os.path.exists(given):
        return None
    path = _SHIPPED_FOLDER / f"{given}.toml"
    return path if path.exists() else None


class _Invalid(Exception):
    """A mistake in a layout. `read_layout` adds the name of the file."""


def _checked(given: Mapping[str, Any]) -> Layout:
    _refuse_unknown(given, _KEYS, "key")
    layout = Layout(**{key: _checked_value(key, value) for key, value in given.items()})
    if both := layout.columns.keys() & layout.constants.keys():
        raise _Invalid(f"{min(both)} is under both [columns] and [constants].")
    if both := set(layout.ignore) & {*layout.id, *layout.columns.values()}:
        raise _Invalid(f"{quoted(min(both))} is both ignored and used.")
    return layout


def _checked_value(key: str, value: object) -> Any:
    """Return the value of one of a layout's keys, in the form in which `Layout` holds it."""
    if key in ("id", "ignore"):
        return _one_or_more_texts(value, key)
    if key == "symbols":
        return _templates(_one_or_more_texts(value, key))
    if key == "only":
        cells_by_heading = _table(value, key).items()
        return {
            heading: _one_or_more_texts(cells, f"only.{heading}")
            for heading, cells in cells_by_heading
        }
    if key == "words":
        tables = _table_of_fields(value, key).items()
        return {name: _table_of_texts(table, f"words.{name}") for name, table in tables}
    if key in ("columns", "constants"):
        return _table_of_texts(_table_of_fields(value, key), key)
    if key == "attributes":
        return _attribute_places(value)
    if key == "currency":
        return _currency(value)
    choice = _text(value, key)
    _refuse_unknown([choice], _CHOICES[key], key)
    return "rand" if choice == "whole" else choice  # Two names for whole units of any currency.


def _attribute_places(value: object) -> Mapping[str, str]:
    """Return the table [attributes], having checked its names and their number as a trade does."""
    try:
        return checked_attributes(_table_of_texts(value, "attributes"))
    except ExdateError as error:
        raise _Invalid(str(error)) from None


def _templates(texts: tuple[str, ...]) -> tuple[SymbolTemplate, ...]:
    if len(texts) > MAX_TEMPLATES:
        raise _Invalid(f"symbols has {len(texts):,} templates, and the limit is {MAX_TEMPLATES}.")
    templates = []
    for number, text in enumerate(texts, 1):
        try:
            templates.append(parse_template(text))
        except InvalidTemplate as error:
            raise _Invalid(f"symbols, template {number}, {quoted(text)}: {error}") from None
    return tuple(templates)


def _currency(value: object) -> str:
    code = _text(value, "currency").upper()
    names_cents = code in ("ZAC", "ZAX", "GBX", "USC", "USX") or value == "GBp"
    if names_cents or not re.fullmatch("[A-Z]{3}", code):
        raise _Invalid('currency must be a code such as "USD". For cents, give price_unit.')
    return code


def _one_or_more_texts(value: object, what: str) -> tuple[str, ...]:
    several = value if isinstance(value, list | tuple) else [value]
    return tuple(_text(item, what) for item in several)


def _table_of_fields(value: object, what: str) -> Mapping[str, Any]:
    table = _table(value, what)
    _refuse_unknown(table, FIELDS, f"field under [{what}]")
    return table


def _table(value: object, what: str) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise _Invalid(f"{what} must be a table, headed [{what}].")
    return value


def _table_of_texts(table: object, what: str) -> dict[str, str]:
    return {str(key).strip(): _text(v, f"{what}.{key}") for key, v in _table(table, what).items()}


def _text(value: object, what: str) -> str:
    if not isinstance(value, str | int | Decimal | date) or isinstance(value, bool):
        raise _Invalid(f"{what} must be text, a whole or decimal number, or a date.")
    if not (text := str(value).strip()):
        raise _Invalid(f"{what} is empty. Complete it, or take it out.")
    return text


def _refuse_unknown(given: Iterable[str], valid: Collection[str], what: str) -> None:
    for word in given:
        if word not in valid:
            raise _Invalid(unknown(what, word, valid))


class UnreadSymbol(NamedTuple):
    """A symbol that was refused, and that a drafted template may be able to read."""

    text: str
    is_settled: bool = False  # Whether its row or message says PHY or CSH in some other way.


class Hint(NamedTuple):
    """A line of a layout that would settle a refusal. The user completes an empty value.

    `Hint("", "kind", "trades")` is `kind = "trades"` at the top of the file, and
    `Hint("columns", "price", "Px")` is `price = "Px"` under `[columns]`.
    """

    table: str  # The TOML table, such as "words.side". Empty for a key at the top of the file.
    key: str
    value: str | list[str] | None  # None takes the key out of the layout.
    comment: str = ""
    unread_symbol: UnreadSymbol | None = None  # A template that reads it can replace this line.


def hint_for_symbol(symbol: str, unread: UnreadSymbol | None = None) -> Hint:
    """Return the line that gives one symbol its code."""
    return Hint("words.contract", symbol, "", "its code, such as 15JUN22 AGL PHY", unread)


def heading_of_constant(field: str) -> str:
    """Return what a message calls a constant, where it would give a column's heading."""
    return f"the layout's {field}"


class LayoutNeeded(ExdateError):
    """A refusal that a layout would settle."""

    def __init__(self, message: str, code: RefusalCode, *hints: Hint) -> None:
        super().__init__(message, code)
        self.hints = hints


def ambiguous(layout: Layout, problem: str, code: WarningCode, *hints: Hint) -> LedgerWarning:
    """Return a warning about a table that could be read in two ways.

    On a strict market, raise `LayoutNeeded` instead.
    """
    if layout.market.strict:
        raise LayoutNeeded(problem, "ambiguous_table", *hints)
    return LedgerWarning(problem, code)


_Draft = dict[str, dict[str, Hint]]
"""The lines of a drafted layout, by their table and then by their key."""


def with_draft(error: ExdateError, layout: Layout, hints: Iterable[Hint]) -> ExdateError:
    """Return the same refusal, followed by a draft: the layout so far, with these lines added."""
    tables: _Draft = {"": {}, "only": {}, "columns": {}, "constants": {}}
    for hint in [*_lines_of(layout), *hints]:
        _add_line(tables, hint)
    draft = "\n".join(_toml_table(name, table.values()) for name, table in tables.items() if table)
    message = (
        f"{error}\n"
        "A layout can settle this. Check this draft, save it as TOML, and give it as --layout:"
        f"\n\n{draft}"
    )
    return ExdateError(message, error.code, error.faults)


def _add_line(draft: _Draft, hint: Hint) -> None:
    """Add a line to a draft. It replaces any earlier line that a layout could not have with it."""
    table = draft.setdefault(hint.table, {})
    if hint.value is None:
        table.pop(hint.key, None)
    elif (hint.table, hint.key) == ("", "ignore"):
        _ignore_headings(draft, hint)
    else:
        if hint.table in ("columns", "constants"):
            other_table = "columns" if hint.table == "constants" else "constants"
            draft[other_table].pop(hint.key, None)
        table[hint.key] = hint


def _ignore_headings(draft: _Draft, hint: Hint) -> None:
    """Add to the headings that a draft ignores, and take out the lines that would read them."""
    earlier = draft[""].get("ignore", hint)
    headings = dict.fromkeys([*(earlier.value or ()), *(hint.value or ())])
    plain_headings = set(map(plain, headings))
    for name, line in list(draft["columns"].items()):
        if line.value and plain(str(line.value)) in plain_headings:
            del draft["columns"][name]
    for name in FIELDS:
        if heading_of_constant(name) in headings:  # It is no column, so there is nothing to ignore.
            del headings[heading_of_constant(name)]
            draft["constants"].pop(name, None)
    if headings:
        draft[""]["ignore"] = hint._replace(value=list(headings))


def _lines_of(layout: Layout) -> Iterable[Hint]:
    """Yield the lines that would give this layout again."""
    for key in _KEYS:
        if (value := getattr(layout, key)) and not isinstance(value, Mapping):
            yield Hint("", key, value if isinstance(value, str) else list(map(str, value)))
    yield from (Hint("only", heading, list(cells)) for heading, cells in layout.only.items())
    tables = {"columns": layout.columns, "constants": layout.constants}
    tables["attributes"] = layout.attributes
    tables |= {f"words.{name}": table for name, table in layout.words.items()}
    for name, table in tables.items():
        yield from (Hint(name, key, value) for key, value in table.items())


def _toml_table(name: str, lines: Iterable[Hint]) -> str:
    heading = f"[{name}]\n" if name else ""
    return heading + "".join(map(_toml_line, lines))


def _toml_line(hint: Hint) -> str:
    key = hint.key if re.fullmatch(r"[\w-]+", hint.key, re.ASCII) else _toml(hint.key)
    remark = " ".join(hint.comment.split())
    if len(remark) > _LONGEST_COMMENT:  # It may list a file's own headings, on line after line.
        remark = f"{remark[:_LONGEST_COMMENT]}..."
    comment = f"  # {remark}" if remark else ""
    return f"{key} = {_toml(hint.value)}{comment}\n"


def _toml(value: str | list[str] | None) -> str:
    return json.dumps(value, ensure_ascii=False)
