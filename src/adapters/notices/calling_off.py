"""Finds words by which a notice may call an action off, wherever in the notice they are.

A notice of cancellation often repeats all the terms, so it could be read as an announcement. To
replace an earlier notice calls nothing off: see `replacing`.
"""

import re
from collections.abc import Iterator

from .date_mentions import names_of_dates, role_named_by, written_dates
from .record_dates import is_harmless_beside_a_record_date
from .replacing import without_replacements
from .wording import Wording

# No action adjusts for an ordinary dividend, or adjusts an index. To say so calls nothing off, and
# neither does saying how a dividend is not paid.
_NOT_OF_SOMETHING_ELSE = (
    r"(?! (?:for|in respect of) the (?:cash|ordinary)"
    r"| (?:to|for|on) (?:(?:the|any) )?(?:index|indices|other|margins?|fees?)\b"
    r"| in (?:shares|scrip|specie)| by cheque)"
)
_CALLS_OFF = re.compile(
    r"\b(cancel\w*|withdr[ae]w\w*|postpon\w*|retract\w*|replac(?:e[sd]?|ing|ement)|supersed\w*|"
    r"rescind\w*|revok\w*|abandon\w*|defer(?:red|ral|s)?|delayed|suspended|reschedul\w*|lapsed|"
    r"terminated|disregard\w*|called[- ]off|on hold|null and void|until further notice|"
    r"no longer (?:be )?"
    r"(?:proceed|go|tak|appl|effect|valid|implement|happen|paid|pay|intend|plan)\w*|"
    r"scrapped|shelved|aborted|annull\w+|voided|f[ae]lls? away|fallen away|voted down|"
    r"(?:decided|resolved|voted) against|"
    r"(?:not|cannot|unable|won\St)(?: (?:to|be|now|\w+ly|going to|intend to)){0,3} "
    r"(?:proceed\w*|go(?:ing)? (?:ahead|through)|tak(?:e|ing) (?:place|effect)|implement(?:ed)?|"
    r"effected|happen(?:ing)?|(?:pay(?:ing)?|declare|continue with) (?:the|a|any))|"
    r"(?:dividend|adjustment)s? (?:will|shall|is|are|was|were) not(?: be)? (?:paid|made|approved)"
    rf"{_NOT_OF_SOMETHING_ELSE}|"
    r"no (?:special )?(?:dividend|adjustment)s? (?:will|shall|is to|are to) be (?:paid|made)"
    rf"{_NOT_OF_SOMETHING_ELSE})\b",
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
# As in "Members who are unable to proceed". What they do is no decision of the issuer's.
_THOSE_WHO = re.compile(
    r"(?i)\b(?:members?|holders?|shareholders?|clients?) who (?:are |is |do )?$"
)
_MOVES_A_DATE = re.compile(r"(?i)postpon|defer|delay|reschedul|replac")
_RECORD_DATE = re.compile(r"(?i)\brecord[- ]?date\b")
_CHARACTERS_LOOKED_BACK = 120
_WORDS_IN_A_SUBJECT = 12


def calling_off(wording: Wording, own_id: str | None) -> Iterator[str]:
    """Yield each word or phrase that may call the action off. `own_id` is the notice's number."""
    text = without_replacements(wording.unhyphenated_text, own_id)
    for found in _CALLS_OFF.finditer(text):
        preceding_text = text[max(found.start() - _CHARACTERS_LOOKED_BACK, 0) : found.start()]
        clause_so_far = re.split(r"[.;:] ", preceding_text)[-1]
        following_text = text[found.end() : found.end() + _CHARACTERS_LOOKED_BACK]
        rest_of_clause = re.split(r"[.;] ", following_text)[0]
        if _is_routine(found[0], clause_so_far) or _THOSE_WHO.search(clause_so_far):
            continue
        if _moves_only_the_record_date(found[0], clause_so_far, rest_of_clause):
            continue
        if not is_harmless_beside_a_record_date(found):
            yield found[0]


def _moves_only_the_record_date(verb: str, clause_so_far: str, rest_of_clause: str) -> bool:
    """Return whether a clause is like "The record date is postponed to 21 March 2022"."""
    if not (_MOVES_A_DATE.match(verb) and _RECORD_DATE.search(clause_so_far)):
        return False
    roles = set(map(role_named_by, names_of_dates(clause_so_far)))
    return roles == {"other"} and bool(written_dates(rest_of_clause))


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
