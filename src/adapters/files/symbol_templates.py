"""A template says how another system spells a contract. This module reads and checks one.

    {underlying} {expiry:%b%d'%y} {strike} {right}      spells  AAA Jan15'21 155 PUT

A template is a row of *slots*. A slot is one part of the contract, one part of its expiry, or text
that every symbol has at that place. `symbols` fits a symbol to the slots.

Members can upload layouts, so a template has no repetition and no choices, and it may name each
part only once. That keeps the cost of a match small, whatever the template says.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ...domain.errors import quoted, unknown

MAX_TEMPLATES = 16
MAX_TEMPLATE_LENGTH = 200  # Characters.
MAX_STRIKE_WIDTH = 15  # Characters.

OSI = "osi"
"""The name of the 21-character standard for options, as in "SOL   240926P00510500"."""
# The standard's strike has eight digits. With any width, "SOL240926P510" would be struck at 0.51.
_OSI_IN_FULL = "{underlying}{expiry:%y%m%d}{right}{strike/1000:8}"

TEXT = "text"
"""The part of a slot that holds the template's own text, and nothing of the contract."""
_PARTS = ("underlying", "expiry", "strike", "right", "settlement")
_PART_BY_DATE_CODE = {
    "%d": "day",
    "%m": "month",
    "%b": "month",
    "%B": "month",
    "%L": "month",  # A future's month letter, from F for January to Z for December.
    "%y": "year",
    "%Y": "year",
}
_PARTS_OF_A_DATE = frozenset(_PART_BY_DATE_CODE.values())

# A part in braces, a brace with no partner, or the text between them.
_PIECE = re.compile(r"\{[^{}]*\}|[{}]|[^{}]+")
_NAME_AND_DETAIL = re.compile(r"([^:/]*)(.*)", re.DOTALL)
# What may follow "strike", as in "/1000:8".
_DIVISOR_AND_WIDTH = re.compile(r"(?:/([1-9][0-9]{0,9}))?(?::([1-9][0-9]?))?")
_PIECE_OF_A_DATE = re.compile(r"%.?|[^%]+")


class TemplateSlot(NamedTuple):
    """One place in a template.

    Attributes:
        part: "underlying", "year", "month", "day", "strike", "right", "settlement" or `TEXT`.
        spelling: For a part of a date, its code, such as "%b". For `TEXT`, the text, in upper case
            and without spaces.
        divisor: What a strike is divided by, if the template says.
        width: How many characters a strike has, if the template says.
    """

    part: str
    spelling: str = ""
    divisor: int | None = None
    width: int | None = None


class SymbolTemplate(NamedTuple):
    """A template that has been checked. `str` gives it as the layout wrote it."""

    text: str
    slots: tuple[TemplateSlot, ...]

    def __str__(self) -> str:
        return self.text

    def gives(self, field: str) -> bool:
        """Return whether its symbols give the whole of a field, such as "strike" or "expiry"."""
        parts = {slot.part for slot in self.slots}
        return parts >= _PARTS_OF_A_DATE if field == "expiry" else field in parts


class InvalidTemplate(Exception):
    """A mistake in a template. The message says where in the template it is."""


def parse_template(text: str) -> SymbolTemplate:
    """Return the template that `text` spells, or raise `InvalidTemplate`."""
    if len(text) > MAX_TEMPLATE_LENGTH:
        raise InvalidTemplate(f"it is longer than {MAX_TEMPLATE_LENGTH} characters.")
    slots: list[TemplateSlot] = []
    for piece in _PIECE.finditer(_OSI_IN_FULL if text.lower() == OSI else text):
        try:
            for slot in _slots_of(piece.group()):
                _append(slots, slot)
        except InvalidTemplate as error:
            raise InvalidTemplate(f"at character {piece.start() + 1}, {error}") from None
    if all(slot.part == TEXT for slot in slots):
        raise InvalidTemplate(
            f'it is not "{OSI}", and has no part in braces, such as {{underlying}}. A template is '
            "not a regular expression."
        )
    return SymbolTemplate(text, tuple(slots))


def _append(slots: list[TemplateSlot], slot: TemplateSlot) -> None:
    """Add a slot to a template's. Text that follows text joins it."""
    if slot.part != TEXT:
        if any(earlier.part == slot.part for earlier in slots):
            raise InvalidTemplate(f"the {slot.part} is given a second time.")
        slots.append(slot)
    elif slots and slots[-1].part == TEXT:
        slots[-1] = TemplateSlot(TEXT, slots[-1].spelling + slot.spelling)
    elif slot.spelling:
        slots.append(slot)


def _slots_of(piece: str) -> Iterator[TemplateSlot]:
    """Yield the slots of one part in braces, or of the text between two parts."""
    if piece in ("{", "}"):
        raise InvalidTemplate(f'the brace "{piece}" has no partner.')
    without_spaces = "".join(piece.split())
    if not piece.startswith("{"):
        yield TemplateSlot(TEXT, without_spaces.upper())
        return
    name_and_detail = _NAME_AND_DETAIL.fullmatch(without_spaces[1:-1])
    assert name_and_detail, "the pattern fits any text"
    name, detail = name_and_detail.groups()
    if name not in _PARTS:
        raise InvalidTemplate(unknown("part", name, _PARTS))
    if name == "expiry":
        yield from _slots_of_expiry(detail)
    elif name == "strike":
        yield _slot_of_strike(detail)
    elif detail:
        raise InvalidTemplate(f"{{{name}}} takes nothing after its name, and has {quoted(detail)}.")
    else:
        yield TemplateSlot(name)


def _slots_of_expiry(detail: str) -> Iterator[TemplateSlot]:
    """Yield the slots of an expiry. `detail` is what follows its name, such as ":%y%m%d"."""
    if not detail.startswith(":") or "%" not in detail:
        raise InvalidTemplate("the expiry needs its format, as in {expiry:%y%m%d}.")
    for piece in _PIECE_OF_A_DATE.findall(detail.removeprefix(":")):
        if piece in _PART_BY_DATE_CODE:
            yield TemplateSlot(_PART_BY_DATE_CODE[piece], piece)
        elif piece.startswith("%"):
            codes = ", ".join(_PART_BY_DATE_CODE)
            raise InvalidTemplate(f"{quoted(piece)} is no part of a date. Valid: {codes}.")
        else:
            yield TemplateSlot(TEXT, piece.upper())


def _slot_of_strike(detail: str) -> TemplateSlot:
    """Return the slot of a strike. `detail` is what follows its name, such as "/1000"."""
    match = _DIVISOR_AND_WIDTH.fullmatch(detail)
    if not match or int(match[2] or 0) > MAX_STRIKE_WIDTH:
        raise InvalidTemplate(
            f"the strike has {quoted(detail)} after it. It takes a whole divisor above zero, as in "
            f"{{strike/1000}}, and a width of up to {MAX_STRIKE_WIDTH}, as in {{strike/1000:8}}."
        )
    divisor, width = (int(digits) if digits else None for digits in match.groups())
    return TemplateSlot("strike", divisor=divisor, width=width)
