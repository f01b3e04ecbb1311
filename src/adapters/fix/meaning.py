"""What a TradeCaptureReport asks for: a new trade, a correction, a cancellation or nothing."""

from collections.abc import Callable
from functools import lru_cache, partial

from ...domain.errors import ExdateError, unknown
from ..files.layout import Hint, Layout, LayoutNeeded
from .message import Fields, named

_MEANINGS = ("skip", "cancel", "amend", "new")  # The first that any field says holds.


def _signs(**values: str) -> dict[str, str]:
    return {value: meaning for meaning, its in values.items() for value in its.split()}


_SIGNS = {
    "487": _signs(new="0 N", amend="2 R", cancel="1 5 C"),
    "150": _signs(new="F 0", amend="G 5", cancel="H 4", skip="6 8 A E"),
    "856": _signs(new="0 2 16", amend="5 18", cancel="6 7", skip="1 3 10 11 12 13 14 15"),
    "939": _signs(new="0 3 9 10", cancel="2", skip="1 4 5 6"),
    "700": _signs(new="N"),
    "442": _signs(new="1 2 3"),
}


def meanings(layout: Layout) -> Callable[[Fields], tuple[str, str]]:
    """A feed says few different things, so each is worked out once."""
    meaning_of = lru_cache(maxsize=256)(partial(_meaning, layout))
    return lambda fields: meaning_of(*map(fields.get, _SIGNS))


def _meaning(layout: Layout, *given: str | None) -> tuple[str, str]:
    """The meaning, and the field that gives it. `[words.status]` has keys such as "939=100"."""
    fields = {tag: value for tag, value in zip(_SIGNS, given, strict=True) if value is not None}
    words, said = layout.words.get("status", {}), {"new": ""}
    for tag, value in fields.items():
        meaning = words.get(f"{tag}={value}") or _SIGNS[tag].get(value)
        if meaning is None and tag == "856" and len(value) > 2 and value.isdigit():
            continue  # Venues use these for the kind of feed.
        if meaning is not None and meaning not in _MEANINGS:
            raise ExdateError(
                unknown("meaning in [words.status]", meaning, _MEANINGS), "invalid_layout"
            )
        said[meaning or "?"] = tag
    if "?" in said and "skip" not in said:
        tag, value = said["?"], fields[said["?"]][:20]
        raise LayoutNeeded(
            f"{named(tag)} is {value}, whose meaning is the venue's own: it may not be a trade "
            f"yet.",
            "ambiguous_value",
            Hint("words.status", f"{tag}={value}", "", "new, amend, cancel or skip"),
        )
    meaning = next(meaning for meaning in _MEANINGS if meaning in said)
    return meaning, said[meaning]
