"""A layout says once how to read one source's files. docs/files.md lists its keys."""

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
from . import number_and_date_formats
from .source import MB, File, Source

Given = File | Mapping[str, Any] | None

KINDS: tuple[str, ...] = ("trades", "balances", "transfers", "exercises", "accounts", "prices")
KINDS += ("cash", "distributions", "allocations", "abandonments")
STATEMENT = "statement"
SHEET = "(sheet)"  # As a heading, it stands for the sheet's name.
FIELDS = (
    *("trade_id", "transfer_id", "exercise_id", "original_id", "status", "trade_date", "date"),
    *("contract", "underlying", "expiry", "settlement", "strike", "right"),
    *("quantity", "side", "long", "short", "price", "currency", "size", "open_interest"),
    *("account", "buyer", "seller", "from_account", "to_account", "gives_up"),
    *("member", "clearing_member", "from", "to"),
    *("cash_id", "abandonment_id", "amount", "type", "action", "before", "after"),
)
_SHIPPED = Path(__file__).with_name("layouts")
SHIPPED = sorted(path.stem for path in _SHIPPED.glob("*.toml"))
_CHOICES = {
    "kind": (*KINDS, STATEMENT),
    "price_unit": ("whole", "rand", "cents"),
    "strike_unit": ("whole", "rand", "cents"),
    "quantity_unit": ("contracts", "shares"),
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
    kind: str | None = None
    id: tuple[str, ...] = ()  # Headings.
    ignore: tuple[str, ...] = ()
    price_unit: str | None = None
    strike_unit: str | None = None
    quantity_unit: str | None = None
    currency: str | None = None
    date_order: str | None = None
    decimal_mark: str | None = None
    leg_sides: str | None = None  # Whose sides a FIX spread's legs give.
    hidden: str | None = None  # What to do with such rows of a workbook.
    struck: str | None = None
    order: str | None = None  # Of an entry's versions.
    expiring_options: str | None = None  # In a table of prices, on their expiry day.
    only: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # The cells, by heading.
    columns: Mapping[str, str] = field(default_factory=dict)  # Each field's heading.
    constants: Mapping[str, str] = field(default_factory=dict)
    words: Mapping[str, Mapping[str, str]] = field(default_factory=dict)  # By field.
    # These two are no keys.
    market: Market = DEFAULT_MARKET  # The ledger's.
    epoch: date = number_and_date_formats.EPOCH  # The workbook's.

    @property
    def accepted_currency(self) -> str:
        return self.currency or self.market.currency

    @property
    def headings(self) -> list[str]:
        return [*self.id, *self.ignore, *self.only, *self.columns.values()]


_KEYS = [f.name for f in fields(Layout) if f.name not in ("market", "epoch")]


def read_layout(
    given: Given, market: Market, **options: str | None
) -> tuple[Layout, list[SourceFile]]:
    """The layout, with the command's own options laid over it, and the file that it came from."""
    for key, option in options.items():
        if option is not None and option not in _CHOICES[key]:
            raise ExdateError(
                f"{key.replace('_', ' ')} {quoted(option)} must be one of "
                f"{', '.join(_CHOICES[key])}.",
                "invalid_argument",
            )
    chosen = {key: option for key, option in options.items() if option}
    name, files = "the layout", []
    if isinstance(given, str) and given.isalpha() and not os.path.exists(given):
        given = shipped if (shipped := _SHIPPED / f"{given}.toml").exists() else given
    try:
        if not (given is None or isinstance(given, Mapping)):
            with closing(Source(given, MB)) as source:
                name, files = source.name, [source.file]
                given = source.toml()
        return replace(_checked({**(given or {}), **chosen}), market=market), files
    except _Invalid as error:
        raise located(name, ExdateError(str(error), "invalid_layout")) from None


class _Invalid(Exception):
    pass


def _checked(given: Mapping[str, Any]) -> Layout:
    _refuse_unknown(given, _KEYS, "key")
    checked: dict[str, Any] = {}
    for key, value in given.items():
        if key in ("id", "ignore"):
            checked[key] = _several(value, key)
        elif key == "only":
            checked[key] = {h: _several(its, f"only.{h}") for h, its in _table(value, key).items()}
        elif key == "words":
            tables = _by_field(value, key).items()
            checked[key] = {name: _texts(table, f"words.{name}") for name, table in tables}
        elif key in ("columns", "constants"):
            checked[key] = _texts(_by_field(value, key), key)
        elif key == "currency":
            checked[key] = _text(value, key).upper()
            if not re.fullmatch("(?!ZAC|ZAX|GBX|USC|USX)[A-Z]{3}", checked[key]) or value == "GBp":
                raise _Invalid('currency must be a code such as "USD". For cents, give price_unit.')
        else:
            checked[key] = _text(value, key)
            _refuse_unknown([checked[key]], _CHOICES[key], key)
            checked[key] = "rand" if checked[key] == "whole" else checked[key]
    layout = Layout(**checked)
    if both := layout.columns.keys() & layout.constants.keys():
        raise _Invalid(f"{min(both)} is under both [columns] and [constants].")
    if both := set(layout.ignore) & {*layout.id, *layout.columns.values()}:
        raise _Invalid(f"{quoted(min(both))} is both ignored and used.")
    return layout


def _several(value: object, what: str) -> tuple[str, ...]:
    several = value if isinstance(value, list | tuple) else [value]
    return tuple(_text(item, what) for item in several)


def _by_field(value: object, what: str) -> Mapping[str, Any]:
    table = _table(value, what)
    _refuse_unknown(table, FIELDS, f"field under [{what}]")
    return table


def _table(value: object, what: str) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise _Invalid(f"{what} must be a table, headed [{what}].")
    return value


def _texts(table: object, what: str) -> dict[str, str]:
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


class Hint(NamedTuple):
    """A line of a layout that would settle a refusal. The user completes an empty value."""

    table: str  # Such as "words.side"; empty at the top.
    key: str
    value: str | list[str]
    comment: str = ""


class LayoutNeeded(ExdateError):
    """A refusal that a layout would settle."""

    def __init__(self, message: str, code: RefusalCode, *hints: Hint) -> None:
        super().__init__(message, code)
        self.hints = hints


def ambiguous(layout: Layout, problem: str, code: WarningCode, *hints: Hint) -> LedgerWarning:
    """A strict ledger refuses the file. Any other reads it as it always has, with this warning."""
    if layout.market.strict:
        raise LayoutNeeded(problem, "ambiguous_table", *hints)
    return LedgerWarning(problem, code)


def with_draft(error: ExdateError, layout: Layout, hints: Iterable[Hint]) -> ExdateError:
    """The same refusal, followed by the layout so far with these lines added."""
    tables: dict[str, dict[str, Hint]] = {"": {}}
    for hint in [*_lines_of(layout), *hints]:
        table = tables.setdefault(hint.table, {})
        if hint.key == "ignore" and hint.key in table:
            hint = hint._replace(value=list(dict.fromkeys([*table[hint.key].value, *hint.value])))
        table[hint.key] = hint
    parts = (
        (f"[{name}]\n" if name else "") + "".join(map(_toml_line, table.values()))
        for name, table in tables.items()
        if table
    )
    advice = "A layout can settle this. Check this draft, save it as TOML, and give it as --layout:"
    return ExdateError(f"{error}\n{advice}\n\n" + "\n".join(parts), error.code, error.faults)


def _lines_of(layout: Layout) -> Iterable[Hint]:
    for key in _KEYS:
        if (value := getattr(layout, key)) and not isinstance(value, Mapping):
            yield Hint("", key, value if isinstance(value, str) else list(value))
    yield from (Hint("only", heading, list(cells)) for heading, cells in layout.only.items())
    tables = {"columns": layout.columns, "constants": layout.constants}
    tables |= {f"words.{name}": table for name, table in layout.words.items()}
    for name, table in tables.items():
        yield from (Hint(name, key, value) for key, value in table.items())


def _toml_line(hint: Hint) -> str:
    key = hint.key if re.fullmatch(r"[\w-]+", hint.key, re.ASCII) else _toml(hint.key)
    comment = f"  # {' '.join(hint.comment.split())}" if hint.comment else ""
    return f"{key} = {_toml(hint.value)}{comment}\n"


def _toml(value: str | list[str]) -> str:
    return json.dumps(value, ensure_ascii=False)
