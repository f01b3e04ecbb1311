"""Takes another system's symbol apart, by the templates of a layout.

The first template that fits is used. A symbol is never read by a guess: if it can be cut to fit
that template in two ways, it is refused. "AB1155C" is such a symbol for
`{underlying}{strike}{right}`, since it could be AB at 1155 or AB1 at 155.

Case does not matter. Spaces may be anywhere between two slots, or be left out. No name or number
runs across a space, so "AGL DN" is not the underlying AGLDN.

A match goes through the slots once, and keeps at most two ways of reaching each place in the
symbol. It never goes back, so its cost is bounded by the limits on templates and symbols.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from ...domain import contracts
from ...domain.arithmetic import exact_quotient, hundredth
from ...domain.calendar import MONTHS
from ...domain.errors import ExdateError, quoted
from . import words
from .layout import Layout
from .symbol_templates import MAX_STRIKE_WIDTH, TEXT, SymbolTemplate, TemplateSlot

MAX_SYMBOL_LENGTH = 64  # Characters, not counting spaces.
_MAX_UNDERLYING_WIDTH = 20
_MAX_WORD_WIDTH = 10  # Of a layout's own word for a right or a settlement.

_MONTH_NAMES = (
    *("JANUARY", "FEBRUARY", "MARCH", "APRIL", "MAY", "JUNE"),
    *("JULY", "AUGUST", "SEPTEMBER", "OCTOBER", "NOVEMBER", "DECEMBER"),
)
_NUMBERS_BY_DATE_CODE: dict[str, Mapping[str, int]] = {
    "%d": {f"{day:02}": day for day in range(1, 32)},
    "%m": {f"{month:02}": month for month in range(1, 13)},
    "%b": {name: month for month, name in enumerate(MONTHS, 1)},
    "%B": {name: month for month, name in enumerate(_MONTH_NAMES, 1)},
    "%L": {letter: month for month, letter in enumerate("FGHJKMNQUVXZ", 1)},
    "%y": {f"{year % 100:02}": year for year in contracts.EXPIRY_YEARS},
    "%Y": {str(year): year for year in contracts.EXPIRY_YEARS},
}
_RIGHTS = {"C": "C", "CALL": "C", "P": "P", "PUT": "P"}
_SETTLEMENTS = {"PHY": "PHY", "PHYSICAL": "PHY", "CSH": "CSH", "CASH": "CSH"}

_UNDERLYING = re.compile(r"[A-Z0-9]+([&-][A-Z0-9]+)*")
_DIGITS = re.compile(r"[0-9]+")
_WITH_A_DECIMAL_POINT = re.compile(r"[0-9]+(\.[0-9]+)?|\.[0-9]+")
# A source with decimal commas may still have points in its symbols. But there, 1.200 could be 1200.
_WITH_EITHER_MARK = re.compile(r"(?![0-9]{1,3}\.[0-9]{3}$)[0-9]+([.,][0-9]+)?")
# As in "SOL240926P510" and "AGL15JUN22".
_DATE_WITHIN_A_NAME = re.compile(rf"[0-9]{{6}}[CP][0-9]|[0-9]{{2}}({'|'.join(MONTHS)})[0-9]{{2}}")


class SymbolParts(NamedTuple):
    """What a symbol says about its contract. A part that it lacks is None.

    Attributes:
        symbol: The symbol as the source wrote it.
        strike: The strike, after the template's divisor and the layout's `strike_unit`.
        has_divisor: Whether the template divides the strike, and so states its unit.
        right: "C" for a call, or "P" for a put.
        settlement: "PHY" or "CSH".
    """

    symbol: str
    underlying: str | None = None
    year: int | None = None
    month: int | None = None
    day: int | None = None
    strike: Decimal | None = None
    has_divisor: bool = False
    right: str | None = None
    settlement: str | None = None

    @property
    def expiry(self) -> date | None:
        """The expiry, if the symbol gives the whole of it."""
        if self.year and self.month and self.day:
            return date(self.year, self.month, self.day)
        return None

    def may_expire_on(self, day: date) -> bool:
        """Return whether a date agrees with as much of the expiry as the symbol gives."""
        return (
            self.year in (None, day.year)
            and self.month in (None, day.month)
            and self.day in (None, day.day)
        )


class _SlotReader(NamedTuple):
    """How to read one slot. `read` returns the value of a piece of a symbol, or None."""

    part: str
    widths: Collection[int]  # How many characters the piece may have, not counting spaces.
    read: Callable[[str], Any]


class _Step(NamedTuple):
    """A slot's reader, with how many characters the slots after it can take."""

    slot: _SlotReader
    least_after: int
    most_after: int


_Values = tuple[Any, ...]
"""One way of fitting a symbol to a template: the value of each slot so far."""


class _SpacedSymbol:
    """A symbol in upper case, whose characters are counted without its spaces."""

    def __init__(self, symbol: str) -> None:
        self._text = _tidied(symbol)
        self._offsets = [offset for offset, character in enumerate(self._text) if character != " "]
        self.length = len(self._offsets)

    def piece(self, start: int, end: int) -> str:
        """Return the characters from `start` up to `end`, with any spaces that are among them."""
        return self._text[self._offsets[start] : self._offsets[end - 1] + 1]


class SymbolReader:
    """Reads symbols by a layout's `symbols`, and by its words for the parts of a contract."""

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._code_by_symbol = layout.words.get("contract", {})
        self._codes_by_unspaced_symbol: dict[str, set[str]] = defaultdict(set)
        for symbol, code in self._code_by_symbol.items():
            self._codes_by_unspaced_symbol[_without_spaces(symbol)].add(code)
        self._underlyings = {
            _tidied(name): code.upper() for name, code in layout.words.get("underlying", {}).items()
        }
        self._rights = _RIGHTS | self._own_words("right", words.RIGHTS, ("C", "P"))
        self._settlements = _SETTLEMENTS | self._own_words(
            "settlement", words.SETTLEMENTS, ("PHY", "CSH")
        )
        self._steps = [self._steps_of(template) for template in layout.symbols]

    def listed_code(self, symbol: str) -> str | None:
        """Return the code that `[words.contract]` gives a symbol, whatever its case and spaces."""
        if symbol in self._code_by_symbol:
            return self._code_by_symbol[symbol]
        codes = self._codes_by_unspaced_symbol.get(_without_spaces(symbol), set())
        if len(codes) > 1:
            both = " and ".join(sorted(codes)[:2])
            problem = f"[words.contract] makes the symbol {quoted(symbol)} both {both}."
            raise ExdateError(problem, "ambiguous_value")
        return next(iter(codes), None)

    def parts(self, symbol: str) -> SymbolParts | None:
        """Return a symbol's parts by the first template that it fits, or None if it fits none.

        Raises:
            ExdateError: `ambiguous_value` if it fits that template in two ways, and
                `invalid_contract` if its expiry is no date or its strike does not divide exactly.
        """
        if len(_without_spaces(symbol)) > MAX_SYMBOL_LENGTH:
            return None
        spaced = _SpacedSymbol(symbol)
        for template, steps in zip(self._layout.symbols, self._steps, strict=True):
            part_names = [step.slot.part for step in steps]
            ways = [dict(zip(part_names, way, strict=True)) for way in _ways_to_fit(spaced, steps)]
            if len(ways) > 1:
                raise _fits_in_two_ways(symbol, template, ways)
            # A future's template could take an option's whole symbol for an underlying.
            if ways and not holds_a_date(ways[0].get("underlying", "")):
                return self._checked_parts(symbol, template, ways[0])
        return None

    def _checked_parts(
        self, symbol: str, template: SymbolTemplate, values: dict[str, Any]
    ) -> SymbolParts:
        values.pop(TEXT, None)
        parts = SymbolParts(symbol, **values)
        if parts.year and parts.month and parts.day:
            try:
                date(parts.year, parts.month, parts.day)
            except ValueError:
                raise ExdateError(
                    f"the symbol {quoted(symbol)} expires on {parts.day} "
                    f"{MONTHS[parts.month - 1]} {parts.year}, and there is no such day.",
                    "invalid_contract",
                ) from None
        if parts.strike is None:
            return parts
        divisor = next(slot.divisor for slot in template.slots if slot.part == "strike")
        strike = exact_quotient(parts.strike, divisor or 1)
        if strike is None:
            raise ExdateError(
                f"the symbol {quoted(symbol)} has the strike {Fraction(parts.strike)}/{divisor}, "
                "which is no exact decimal.",
                "invalid_contract",
            )
        if self._layout.strike_unit == "cents":
            strike = hundredth(strike)
        return parts._replace(strike=strike, has_divisor=divisor is not None)

    def _own_words(
        self, field: str, meanings: Mapping[str, str], usable: Collection[str]
    ) -> dict[str, str]:
        """Return the layout's words for a field that a symbol can have, such as "CE" for "C"."""
        own_words = {}
        for word, meant in self._layout.words.get(field, {}).items():
            meaning = meanings.get(words.plain(meant), "")
            if meaning in usable and 0 < len(word) <= _MAX_WORD_WIDTH:
                own_words[_tidied(word)] = meaning
        return own_words

    def _steps_of(self, template: SymbolTemplate) -> list[_Step]:
        steps = []
        least_after = 0
        most_after = 0
        for slot in map(self._reader_of, reversed(template.slots)):
            steps.append(_Step(slot, least_after, most_after))
            least_after += min(slot.widths)
            most_after += max(slot.widths)
        return steps[::-1]

    def _reader_of(self, slot: TemplateSlot) -> _SlotReader:
        if slot.part == TEXT:
            return _SlotReader(TEXT, [len(slot.spelling)], partial(_read_text, slot.spelling))
        if slot.part == "underlying":
            return _SlotReader(slot.part, range(1, _MAX_UNDERLYING_WIDTH + 1), self._underlying)
        if slot.part == "strike":
            widths = [slot.width] if slot.width else range(1, MAX_STRIKE_WIDTH + 1)
            return _SlotReader(slot.part, widths, partial(_read_strike, self._strike_form(slot)))
        vocabulary: Mapping[str, Any]
        if slot.part == "right":
            vocabulary = self._rights
        elif slot.part == "settlement":
            vocabulary = self._settlements
        else:
            vocabulary = _NUMBERS_BY_DATE_CODE[slot.spelling]
        widths = sorted({len(word) - word.count(" ") for word in vocabulary})
        return _SlotReader(slot.part, widths, vocabulary.get)

    def _strike_form(self, slot: TemplateSlot) -> re.Pattern[str]:
        if slot.divisor and slot.divisor > 1:
            return _DIGITS
        has_decimal_commas = self._layout.decimal_mark == "comma"
        return _WITH_EITHER_MARK if has_decimal_commas else _WITH_A_DECIMAL_POINT

    def _underlying(self, piece: str) -> str | None:
        if piece in self._underlyings:
            return self._underlyings[piece]
        return piece if _UNDERLYING.fullmatch(piece) else None


def holds_a_date(name: str) -> bool:
    """Return whether a name has a date within it, and so is a contract's and not a share's."""
    return bool(_DATE_WITHIN_A_NAME.search(name.upper()))


def fits_no_template(symbol: str) -> str:
    """Return the message that refuses a symbol for which `SymbolReader.parts` gave None."""
    return f"the symbol {quoted(symbol)} fits no template of the layout's symbols."


def _ways_to_fit(symbol: _SpacedSymbol, steps: list[_Step]) -> list[_Values]:
    """Return the ways in which the whole symbol fills the slots: none, one, or the first two."""
    ways_by_end: dict[int, list[_Values]] = {0: [()]}
    for slot, least_after, most_after in steps:
        ways_by_start = ways_by_end
        ways_by_end = {}
        first_end = symbol.length - most_after
        last_end = symbol.length - least_after
        for start, ways_so_far in ways_by_start.items():
            for width in slot.widths:
                end = start + width
                if not first_end <= end <= last_end or len(ways_by_end.get(end, ())) > 1:
                    continue
                value = slot.read(symbol.piece(start, end))
                if value is not None:
                    ways = ways_by_end.setdefault(end, [])
                    ways += [(*way, value) for way in ways_so_far]
    return ways_by_end.get(symbol.length, [])[:2]


def _fits_in_two_ways(
    symbol: str, template: SymbolTemplate, ways: list[dict[str, Any]]
) -> ExdateError:
    first, second = ways
    differing = [part for part in first if first[part] != second[part]]
    readings = (" and ".join(f"the {part} {way[part]}" for part in differing) for way in ways)
    how = f": with {', or with '.join(readings)}" if differing else ""
    return ExdateError(
        f"the symbol {quoted(symbol)} fits the template {quoted(template)} in two ways{how}.",
        "ambiguous_value",
    )


def _read_text(expected: str, piece: str) -> str | None:
    return expected if piece.replace(" ", "") == expected else None


def _read_strike(form: re.Pattern[str], piece: str) -> Decimal | None:
    """Return the number that a piece spells in this form. Zero is no strike."""
    if not form.fullmatch(piece):
        return None
    return Decimal(piece.replace(",", ".")) or None


def _tidied(text: str) -> str:
    return " ".join(text.upper().split())


def _without_spaces(text: str) -> str:
    return "".join(text.upper().split())
