"""Words by which a notice calls an action off, wherever in it they stand."""

import re
from collections.abc import Iterator

from .wording import Wording

_CALLS_OFF = re.compile(
    r"\b(cancel\w*|withdr[ae]w\w*|postpon\w*|retract\w*|replac(?:e[sd]?|ing|ement)|supersed\w*|"
    r"rescind\w*|revok\w*|abandon\w*|defer(?:red|ral|s)?|delayed|suspended|reschedul\w*|lapsed|"
    r"terminated|disregard\w*|called off|on hold|null and void|until further notice|"
    r"no longer (?:be )?(?:proceed|go|tak|appl|effect|valid|implement|happen|paid|pay)\w*|"
    r"not (?:be )?(?:proceed\w*|go(?:ing)? ahead|tak(?:e|ing) place|implemented|effected))\b",
    re.IGNORECASE,
)
# A live action also does such things to orders and contracts.
_OF_THE_MARKET = re.compile(r"(?i)\b(orders?|positions?|contracts?|instruments?|series|strikes?)\b")
_OF_THE_ACTION = re.compile(
    r"(?i)\b(notice|action|event|adjustment|dividend|distribution|split|sub-?division|"
    r"consolidation)s?\b"
)
_DONE_TO_ORDERS = re.compile(r"(?i)cancel|withdr|replac|suspend|terminat")
_ROUTINE = re.compile(r"(?i)(?:will|shall|must|are|to)(?: \w+ly)?(?: be)? $")


def calling_off(wording: Wording) -> Iterator[str]:
    text = re.sub(r"(?<=[a-z])- (?=[a-z])", "", wording.text)  # A word may break at a line's end.
    for found in _CALLS_OFF.finditer(text):
        before = re.split(r"[.;:] ", text[max(found.start() - 120, 0) : found.start()])[-1]
        subject = " ".join(before.split()[-12:])
        is_routine = (
            _DONE_TO_ORDERS.match(found[0])
            and _ROUTINE.search(before)
            and _OF_THE_MARKET.search(subject)
        )
        if not is_routine or _OF_THE_ACTION.search(before):
            yield found[0]
