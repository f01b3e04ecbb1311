"""Drafts the templates that would read some symbols, for a refusal to offer.

Nothing is ever booked by these. The user sees each template beside what it makes of one symbol, and
decides whether to put it in a layout.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import product

from ...domain import contracts
from ...domain.errors import ExdateError, quoted
from .layout import Hint, Layout
from .symbol_templates import MAX_TEMPLATES, OSI, SymbolTemplate, parse_template
from .symbols import MAX_SYMBOL_LENGTH, SymbolParts, SymbolReader

_MOST_SYMBOLS_TRIED = 12  # How many symbols suggest templates. Every symbol is tested against them.
# Both lists have the likelier first, which wins a tie.
_ORDERS_OF_PARTS = (
    "underlying expiry right strike",
    "underlying expiry strike right",
    "expiry underlying strike right",
    "expiry underlying right strike",
    "underlying strike right expiry",
    "underlying right strike expiry",
    "right underlying expiry strike",
    "underlying expiry",
    "expiry underlying",
)
_ORDERS_OF_A_DATE = (
    *("%d %b %y", "%b %d %y", "%d %b %Y", "%b %d %Y", "%d %B %Y", "%B %d %Y", "%d %B %y"),
    *("%y %m %d", "%Y %m %d", "%m %d %y", "%m %d %Y", "%d %m %y", "%d %m %Y"),
)
_PATTERN_BY_SLOT = {
    "underlying": r"[A-Z0-9&]{1,20}?",
    "strike": r"[0-9]{1,9}(?:\.[0-9]{1,5})?",
    "right": r"(?:CALL|PUT|C|P)",
    "%d": r"[0-9]{2}",
    "%m": r"[0-9]{2}",
    "%y": r"[0-9]{2}",
    "%Y": r"20[0-9]{2}",
    "%b": r"[A-Z]{3}",
    "%B": r"[A-Z]{3,9}",
}
_BEFORE = r"([A-Z]{1,4}:|[-.+/]?)"  # As in "O:SOL..." and "-SOL...".
_BETWEEN = r"([-_ /'.,:$@]{0,3})"
_AFTER = r"((?: FUT| FUTURE)?)"
# The OSI standard gives a strike in thousandths and in eight digits: "00510500" is 510.5.
_OSI_STRIKE = re.compile(r"(?<![0-9])0[0-9]{7}(?![0-9])")


def with_symbols_drafted(hints: Sequence[Hint], layout: Layout) -> list[Hint]:
    """Return a refusal's hints, with templates drafted for the symbols that were not read.

    A hint is a line to add to the layout, and each unread symbol comes with one of its own. Those
    of the symbols that the templates read are replaced by one line, which lists the templates.
    """
    unread = {hint.unread_symbol for hint in hints if hint.unread_symbol}
    symbols = sorted({symbol.text for symbol in unread})
    chosen = _templates_for(symbols, layout)
    if not chosen:
        return list(hints)
    examples = [_described(next(iter(readings.values()))) for readings in chosen.values()]
    templates = [str(template) for template in (*layout.symbols, *chosen)]
    drafted = [Hint("", "symbols", templates, f"check that {', and that '.join(examples)}")]
    now_read = {text for readings in chosen.values() for text in readings}
    lacks_settlement = any(symbol.text in now_read and not symbol.is_settled for symbol in unread)
    if lacks_settlement and "settlement" not in layout.constants:
        drafted.append(Hint("constants", "settlement", "", "PHY or CSH"))
    still_needed = [
        hint for hint in hints if not (hint.unread_symbol and hint.unread_symbol.text in now_read)
    ]
    return still_needed + drafted


def fits_a_usual_template(symbol: str, layout: Layout) -> bool:
    """Return whether a template can be drafted for a text, which is then likely to be a symbol."""
    return any(_readings(template, [symbol], layout) for template in _candidates(symbol))


def _templates_for(
    symbols: list[str], layout: Layout
) -> dict[SymbolTemplate, dict[str, SymbolParts]]:
    """Choose few templates that read many of the symbols. Map each to those that it reads.

    The one that reads the most comes first. So one "26/09/24" makes all such dates day first.
    """
    chosen: dict[SymbolTemplate, dict[str, SymbolParts]] = {}
    remaining = list(symbols)
    for _ in range(_MOST_SYMBOLS_TRIED):
        if not remaining or len(layout.symbols) + len(chosen) == MAX_TEMPLATES:
            break
        symbol = remaining[0]
        readings_by_template = {
            template: _readings(template, remaining, layout)
            for template in _candidates(symbol)
            if _readings(template, [symbol], layout)
        }
        if not readings_by_template:
            remaining.remove(symbol)
            continue
        best = max(readings_by_template, key=lambda template: len(readings_by_template[template]))
        chosen[best] = readings_by_template[best]
        remaining = [other for other in remaining if other not in chosen[best]]
    return chosen


def _readings(
    template: SymbolTemplate, symbols: list[str], layout: Layout
) -> dict[str, SymbolParts]:
    """Return the parts of each of the symbols that a template reads in just one way."""
    reader = SymbolReader(replace(layout, symbols=(template,), words={}))
    readings = {}
    for symbol in symbols:
        with suppress(ExdateError):
            if parts := reader.parts(symbol):
                readings[symbol] = parts
    return readings


def _candidates(symbol: str) -> Iterator[SymbolTemplate]:
    """Yield each usual template whose outline the symbol has, with the symbol's own punctuation."""
    tidied = " ".join(symbol.upper().split())
    if len(tidied) > MAX_SYMBOL_LENGTH:
        return
    yield parse_template(OSI)
    strike = "{strike/1000:8}" if _OSI_STRIKE.search(tidied) else "{strike}"
    for slots, outline in _outlines():
        if match := outline.fullmatch(tidied):
            before, *after_each = match.groups()
            yield parse_template(before + _spelt(slots, after_each).replace("{strike}", strike))


@cache
def _outlines() -> list[tuple[list[str], re.Pattern[str]]]:
    """Return each usual order of slots, with a pattern that captures the text around them."""
    outlines = []
    for parts, date_codes in product(_ORDERS_OF_PARTS, _ORDERS_OF_A_DATE):
        slots = parts.replace("expiry", date_codes).split()
        pattern = _BETWEEN.join(_PATTERN_BY_SLOT[slot] for slot in slots)
        outlines.append((slots, re.compile(_BEFORE + pattern + _AFTER)))
    return outlines


def _spelt(slots: list[str], after_each: list[str]) -> str:
    """Return the text of a template that has these slots, with this text after each."""
    date_codes = [slot for slot in slots if slot.startswith("%")]
    text = ""
    for slot, after in zip(slots, after_each, strict=True):
        if slot == date_codes[0]:
            text += "{expiry:"
        text += slot if slot in date_codes else f"{{{slot}}}"
        if slot == date_codes[-1]:
            text += "}"
        text += after
    return text


def _described(parts: SymbolParts) -> str:
    """Return what a symbol is read as, such as '"-SOL180125C260" is 25JAN18 SOL 260C'."""
    assert parts.expiry, "each usual template has a whole expiry"
    option = f" {parts.strike:f}{parts.right}" if parts.strike else ""
    return f"{quoted(parts.symbol)} is {contracts.stamp(parts.expiry)} {parts.underlying}{option}"
