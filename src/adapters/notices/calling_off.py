"""Finds words by which a notice may call an action off, wherever in the notice they are.

A notice of cancellation often repeats all the terms, so it could be read as an announcement. To
replace an earlier notice calls nothing off: see `replacing`.
"""

import re
from collections.abc import Iterator

from .replacing import without_replacements
from .wording import Wording

_CALLS_OFF = re.compile(
    r"\b(cancel\w*|withdr[ae]w\w*|postpon\w*|retract\w*|replac(?:e[sd]?|ing|ement)|supersed\w*|"
    r"rescind\w*|revok\w*|abandon\w*|defer(?:red|ral|s)?|delayed|suspended|reschedul\w*|lapsed|"
    r"terminated|disregard\w*|called off|on hold|null and void|until further notice|"
    r"no longer (?:be )?(?:proceed|go|tak|appl|effect|valid|implement|happen|paid|pay)\w*|"
    r"not (?:be )?(?:proceed\w*|go(?:ing)? ahead|tak(?:e|ing) place|implemented|effected))\b",
    re.IGNORECASE,
)
_ORDERS_OR_CONTRACTS = re.compile(
    r"(?i)\b(orders?|positions?|contracts?|instruments?|series|strikes?)\b"
)
_ACTION_NOUNS = re.compile(
    r"(?i)\b(notice|action|event|adjustment|dividend|distribution|split|sub-?division|"
    r"consolidation)s?\b"
)
# What an action that goes ahead may do to orders or contracts.
_ROUTINE_VERBS = re.compile(r"(?i)cancel|withdr|replac|suspend|terminat")
# Such as "will be " or "must automatically be ", at the end of the text.
_WILL_BE = re.compile(r"(?i)(?:will|shall|must|are|to)(?: \w+ly)?(?: be)? $")
_CHARACTERS_LOOKED_BACK = 120
_WORDS_IN_A_SUBJECT = 12


def calling_off(wording: Wording, own_id: str | None) -> Iterator[str]:
    """Yield each word or phrase that may call the action off. `own_id` is the notice's number."""
    text = without_replacements(wording.unhyphenated_text, own_id)
    for found in _CALLS_OFF.finditer(text):
        preceding_text = text[max(found.start() - _CHARACTERS_LOOKED_BACK, 0) : found.start()]
        clause_so_far = re.split(r"[.;:] ", preceding_text)[-1]
        if not _is_routine(found[0], clause_so_far):
            yield found[0]


def _is_routine(verb: str, clause_so_far: str) -> bool:
    """Return whether a clause only says what a live action does to orders or contracts.

    "Open orders will be cancelled" is routine. "The adjustment of positions will be cancelled" is
    not, because it names the action.
    """
    subject = " ".join(clause_so_far.split()[-_WORDS_IN_A_SUBJECT:])
    return bool(
        _ROUTINE_VERBS.match(verb)
        and _WILL_BE.search(clause_so_far)
        and _ORDERS_OR_CONTRACTS.search(subject)
        and not _ACTION_NOUNS.search(clause_so_far)
    )
