"""Gathers the warnings about single messages into a few, however many messages there are."""

from dataclasses import dataclass, field

from ...domain.codes import WarningCode
from ...domain.errors import LedgerWarning, Place, format_place

_MOST_TEXTS_PER_CODE = 20
_PLACES_LISTED = 3
_OTHER_TEXTS = "drew other warnings, which are too many to list"


@dataclass(slots=True)
class _WarnedMessages:
    """The messages that drew one warning."""

    first_places: list[Place] = field(default_factory=list)
    count: int = 0


class MessageWarnings:
    """Lists each different warning once, after the places of the first messages that drew it."""

    def __init__(self) -> None:
        self._messages_by_code_and_text: dict[WarningCode, dict[str, _WarnedMessages]] = {}

    def add(self, place: Place, text: str, code: WarningCode) -> None:
        messages_by_text = self._messages_by_code_and_text.setdefault(code, {})
        if text not in messages_by_text and len(messages_by_text) >= _MOST_TEXTS_PER_CODE:
            text = _OTHER_TEXTS
        messages = messages_by_text.setdefault(text, _WarnedMessages())
        messages.count += 1
        if len(messages.first_places) < _PLACES_LISTED:
            messages.first_places.append(place)

    def warnings(self) -> list[LedgerWarning]:
        """Return warnings such as "a.fix message 3, a.fix message 5: was skipped."."""
        warnings = []
        for code, messages_by_text in self._messages_by_code_and_text.items():
            for text, messages in messages_by_text.items():
                places = ", ".join(map(format_place, messages.first_places))
                if unlisted := messages.count - len(messages.first_places):
                    places += f" and {unlisted} more"
                warnings.append(LedgerWarning(f"{places}: {text}.", code))
        return warnings
