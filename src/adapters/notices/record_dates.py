"""Tells when a word such as "suspended", in a sentence that gives a record date, is harmless.

Such a sentence often says what a company's registrar does around that day:

    Dematerialisation is suspended until the record date, 18 March 2022.

The word is harmless if it is said of something other than the action. That is judged from the
words on each side of it, so it can be wrong. `unread_text` still quotes the sentence.
"""

import re

from .date_mentions import written_dates

_CHARACTERS_EACH_WAY = 300
# Some paragraphs have no full stop. They end with an address or with the JSE's closing words, or
# the next one starts with "The".
_END_OF_SENTENCE = re.compile(
    r"[.!?] (?!\d)|(?:https?://|@)\S++(?: (?=\S*[-/%.]\w)[a-z\d%/-]\S*+){0,4}"
    r"|JSE Market Notices|Federation of Exchanges| (?=The [a-z])"
)
_RECORD_DATE = re.compile(
    r"(?i)\b(?:(?:(?:special|cash) )?dividend(?:\Ss)? )?record[- ]?date\b"
    r"(?: (?:for|of|in respect of) (?:the|this)(?: (?:special|cash|corporate))? [a-z]+)?"
)
_RECORD_STAND_IN = "<RECORD>"  # It stands for the name of the record date.
_DATE_STAND_IN = "<DATE>"
_START_OF_CLAUSE = re.compile(
    rf"(?i)[;:]|\bbut\b|(?:,|{_DATE_STAND_IN}) (?:and|so|when|on which)\b"
)

# Only the action or its issuer does these things, so they are never harmless.
_SAID_ONLY_OF_THE_ACTION = re.compile(
    r"(?i)proceed|ahead|through|against|voted|intend|plan|declare|dividend|adjustment|continue"
)
_NAMES_THE_ACTION = re.compile(
    r"(?i)\b(?:(?:dividend|distribution|payment)s?"
    r"(?! (?:mandate|reinvestment|re-investment|election|cheque|instruction|tax))"
    r"|(?:notice|announcement|declaration|action|event|adjustment|treatment|split|sub-?division"
    r"|consolidation|transaction|deal|offer|scheme|proposal|resolution|pay-?out|timetable|term)s?"
    r"|ex[- ]?(?:date|div\w*)|LDT|last day to trade|status|it|this|these|they|both|everything"
    r"|above|same|(?<!investment )plans?)\b"
)
# "Until the Ex-date" only says when. It does not make the action the subject of its clause.
_SAYS_WHEN = re.compile(
    r"(?i)\b(?:between|from|on|after|before|until|to) (?:the )?"
    r"(?:ex[- ]?date|LDT|last day to trade|this date|payment date)\b"
)
# A clause with only these words has no subject of its own.
_GRAMMAR = re.compile(
    r"(?i)<[A-Z]+>|\b(?:the|a|an|all|of|on|with|for|and|so|as|that|which|is|are|was|were|has|have"
    r"|had|will|shall|may|must|to|be|been|being|now|since|also|hereby|however|therefore|thus|then"
    r"|later|please|note|we|\w+ly|\w+day)\b"
)
_DENIED = re.compile(r"(?i)\bnot (?:be |been |being )?$")
_IS_ACTIVE = re.compile(r"(?i)\b(?:has|have|had)(?: (?:now|since|also|\w+ly))? $")
_END_OF_OBJECT = re.compile(
    r"(?i)[,;:(]| (?:until|from|between|before|after|on|up to|to|around|during|and|but)\b"
)
_MOVES_A_DATE = re.compile(r"(?i)postpon|defer|delay|reschedul|replac")
_NEW_RECORD_DATE = re.compile(
    rf"(?i)(?: (?:of )?the {_RECORD_STAND_IN})?[^;]*?\b(?:to|until|by|with) [^;]*{_DATE_STAND_IN}"
)


def is_harmless_beside_a_record_date(phrase: re.Match[str]) -> bool:
    """Tell whether a phrase is in a sentence that gives a record date, and calls nothing off.

    `phrase` is where `calling_off` found words such as "suspended" in the notice's text.
    """
    text = phrase.string
    before = text[max(phrase.start() - _CHARACTERS_EACH_WAY, 0) : phrase.start()]
    after = text[phrase.end() : phrase.end() + _CHARACTERS_EACH_WAY]
    if not _RECORD_DATE.search(f"{before} {after}") or _SAID_ONLY_OF_THE_ACTION.search(phrase[0]):
        return False
    if phrase[0][0].isupper():  # It is a heading or a stamp, as in "CANCELLED".
        return False
    before = _with_stand_ins(_END_OF_SENTENCE.split(before)[-1])
    after = _with_stand_ins(_END_OF_SENTENCE.split(after)[0])
    if not (_RECORD_STAND_IN in before + after and _DATE_STAND_IN in before + after):
        return False
    if _DENIED.search(before):
        return True

    its_subject = _SAYS_WHEN.sub(" ", _START_OF_CLAUSE.split(before)[-1])
    its_object = _END_OF_OBJECT.split(after)[0]
    if _NAMES_THE_ACTION.search(f"{its_subject} {its_object}"):
        return False
    # In "The company has cancelled the mandates", the object is what is cancelled.
    affected = its_object if _IS_ACTIVE.search(before) else its_subject
    if re.search(r"[A-Za-z]", _GRAMMAR.sub(" ", affected)):
        return True
    # It has no subject of its own, unless as in "The record date is postponed to 25 March".
    moves_the_record_date = _RECORD_STAND_IN in affected and _MOVES_A_DATE.match(phrase[0])
    return bool(moves_the_record_date and _NEW_RECORD_DATE.match(after))


def _with_stand_ins(text: str) -> str:
    for written in reversed(written_dates(text)):
        text = f"{text[: written.start()]}{_DATE_STAND_IN}{text[written.end() :]}"
    return _RECORD_DATE.sub(_RECORD_STAND_IN, text)
