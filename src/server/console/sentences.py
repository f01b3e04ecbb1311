"""The ledger's messages, as a page shows them. Templates have `sentence` as a filter."""

import re

_OPENING_WORD = re.compile(r"(the|this|that|there|these|it|its|no|nothing|only|give|an) ")


def sentence(message: object) -> str:
    """Return a message in the console's words. Users' own text in it is left as it is."""
    text = str(message)
    return text[0].upper() + text[1:] if _OPENING_WORD.match(text) else text
