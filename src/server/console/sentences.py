"""The ledger's messages, as a page shows them. Templates have `sentence` as a filter.

A message mixes the ledger's words with its users': a file's name, an id or a reason. Only the
ledger's are changed, so "cents-right.csv line 2: ..." keeps its small "c".
"""

import re

from ...domain.errors import LedgerWarning
from ...presentation.cells import label_for
from .rewordings import REWORDINGS, ConsoleWords

# The ways in which the ledger's own words start a message. Any other start may be a name, and keeps
# its case. So does a word such as "a" when what follows shows that it is an account's name.
_OPENING_WORDS = re.compile(
    r"""
    (this|that|there|these|it|nothing|nobody)[ ]
    | (the|an?|its|no|some|other|another|only|two|give|choose|ask|with|since|after|sign
        |trade|transfer|exercise|contract|underlying)
      [ ](?!(is|was|has|had|holds|held|would|and|on|moves|bought|sold)\b)
    | (commit|proposal|version|event|and)[ ]\d
    | (price|size|rate|quantity)[ ]"
    | (part|lines)[ ]of[ ] | past[ ]their[ ] | rows[ ]were[ ] | unknown[ ][\w ]+:
    """,
    re.VERBOSE,
)
# Where in the input a fault is: "the fees.csv: " or "no data line 3: ".
_PLACE = re.compile(r'[^:"\n]*(\.[A-Za-z]\w{1,4}\b[^:,\n]*| (line|row|message) \d+): ')
# A close repeats each open finding as a warning, which starts with the finding's own code.
_CODES_OF_A_CLOSES_FINDINGS = ("finding_open", "finding_overridden")
_FINDING_CODE = re.compile(r"^[a-z_]+(?=: )")
_QUOTATION = re.compile(r'"[^"\n]*"')


def sentence(message: object) -> str:
    """Return a message in the console's words, with a capital unless a user's text starts it."""
    text = in_console_words(str(message))
    if isinstance(message, LedgerWarning) and text.startswith(f"{message.code}: "):
        return label_for(message.code) + text.removeprefix(message.code)
    if isinstance(message, LedgerWarning) and message.code in _CODES_OF_A_CLOSES_FINDINGS:
        text = _FINDING_CODE.sub(lambda code: label_for(code[0]), text)
    if _OPENING_WORDS.match(text) and not _PLACE.match(text):
        return text[0].upper() + text[1:]
    return text


def in_console_words(text: str) -> str:
    """Return a text with its flags, commands and headers replaced by what the console has."""
    for phrase, replacement in REWORDINGS:
        if phrase.search(text):
            text = _replace_outside_quotations(phrase, replacement, text)
    return text


def _replace_outside_quotations(
    phrase: re.Pattern[str], replacement: ConsoleWords, text: str
) -> str:
    """Replace a phrase, except where it starts between double quotes: those hold a user's text."""
    quotations = [range(*quotation.span()) for quotation in _QUOTATION.finditer(text)]

    def replace(found: re.Match[str]) -> str:
        if any(found.start() in quotation for quotation in quotations):
            return found[0]
        return found.expand(replacement) if isinstance(replacement, str) else replacement(found)

    return phrase.sub(replace, text)
