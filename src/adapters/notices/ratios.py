"""The ratios that a notice gives for a subdivision or a consolidation."""

import re
from decimal import Decimal
from typing import NamedTuple

from ...domain.actions.kinds import Consolidation, Subdivision

_COUNT = r"(\d+(?:[ ,]\d{3}(?!\w)){0,10}(?:\.\d+)?)"
# "shares" or "new ordinary shares". Not "additional shares", which would be another ratio.
_SHARES = r"(?:(?!additional|further|extra|\d+ )\w+ ){0,3}?shares?"
# Each has two groups: the shares after the action, and the shares before it.
_IN_WORDS = (
    # "receive four (4) new shares for every one (1) share"
    rf"receive (?:[a-z]+ \()?{_COUNT}\)? {_SHARES} "
    rf"for (?:every|each) (?:[a-z]+ \()?{_COUNT}\)? {_SHARES}",
    # "receive 5 shares for each existing AGL share". The second group is empty, and means 1.
    rf"receive (?:[a-z]+ \()?{_COUNT}\)? {_SHARES} for (?:every|each) (?:one )?"
    r"(?:existing |ordinary |(?-i:\d*+[A-Z][A-Z0-9]*+) ){0,5}share\b()",
)
# "Resultant (10) / Source (1)"
RATIO_AS_A_FORMULA = rf"Resultant ?\( ?{_COUNT} ?\) ?/ ?Source ?\( ?{_COUNT} ?\)"
RATIO_IN_WORDS = re.compile("|".join(_IN_WORDS), re.IGNORECASE)


class ShareRatio(NamedTuple):
    """Holders receive `resultant` shares for every `source` shares."""

    resultant: Decimal
    source: Decimal

    @property
    def kind(self) -> str:
        return Subdivision.kind if self.resultant > self.source else Consolidation.kind


def ratios_in(text: str) -> list[ShareRatio]:
    """Return each ratio that a text gives, as often as it is given."""
    return [
        ShareRatio(_share_count(resultant), _share_count(source or "1"))
        for pattern in (*_IN_WORDS, RATIO_AS_A_FORMULA)
        for resultant, source in re.findall(pattern, text, re.IGNORECASE)
    ]


def _share_count(text: str) -> Decimal:
    return Decimal(re.sub("[ ,]", "", text))
