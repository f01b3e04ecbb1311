"""Finds the statements by which a notice takes the place of an earlier one.

    This notice supersedes Market Notice 111/2022.
    Notice 111/2022 is withdrawn and replaced by this notice.

Such a notice gives the terms of an action that goes ahead, so `revise` can read it. Only wordings
in which this notice is the newer one are recognised. "This notice is superseded by 115/2022" and
"the dividend is replaced by a scrip issue" are not, and `calling_off` refuses them.
"""

import re
from typing import NamedTuple

NOTICE_ID = r"(\d{1,4}[A-Z]? ?/ ?\d{4})(?![\d/])"  # "111/2022" or "111A / 2022"

_NUMBER = r"(?<![\d/])\d{1,4}[A-Z]? ?/ ?\d{4}(?![\d/])"
_NUMBERS = rf"{_NUMBER}(?:(?:,|,? and| &) (?:(?:market )?notice )?{_NUMBER}){{0,10}}"
_NOUN = r"(?:JSE )?(?:market )?(?:notice|announcement|circular)s?\b"
_EARLIER = r"(?:previous|earlier|prior|original)"
_THIS_NOTICE = rf"(?:this|the present) (?:(?:revised|amended|updated|corrected) )?(?:{_NOUN}|one\b)"
# "Market Notice No. 111/2022", "our previous notice" or just "111/2022".
_OTHER_NOTICE = (
    rf"(?:(?:(?:the|our|all|any) )?(?:{_EARLIER} )?{_NOUN}"
    rf",? ?(?:number|nos?\.?)? ?:? ?\(?{_NUMBERS}"
    rf"|(?:(?:the|our|all|any) )?{_EARLIER} {_NOUN}"
    rf"|(?:the|our) {_NOUN}(?= (?:of|dated|issued|published)\b)"
    rf"|{_NUMBERS})"
)
_ITS_DATE = r"(?:\)?,? (?:of|dated|issued on|published on) \d{1,2}\w{0,2} [a-z]+ \d{4},?)?"
_CANCELS_OR_AMENDS = r"(?:cancel|withdraw|amend|update|correct|replace|supersede)s"
_CANCELLED = r"(?:cancell?ed|withdrawn|replaced|superseded)"
_STATEMENTS = re.compile(
    "|".join(
        [
            # "... cancels and replaces notice 111/2022", or "Replacing 111/2022" in a heading.
            rf"\b(?:{_CANCELS_OR_AMENDS} and )?(?:replace|supersede)s(?: and {_CANCELS_OR_AMENDS})?"
            rf"(?:,? in (?:full|its entirety),?)?:? {_OTHER_NOTICE}",
            rf"\b(?:replacing|superseding|replacement (?:of|for|to)):? {_OTHER_NOTICE}",
            rf"\b(?:issued|serves|is) to (?:replace|supersede) {_OTHER_NOTICE}",
            # "Notice 111/2022 is hereby replaced by this notice."
            rf"{_OTHER_NOTICE}{_ITS_DATE}\)? (?:is|are|has been|have been) (?:hereby |now )?"
            rf"(?:{_CANCELLED} and )?(?:replaced|superseded)(?: in (?:full|its entirety))? "
            rf"(?:by|with) (?:{_THIS_NOTICE}|the following\b)",
            rf"\breplacement {_NOUN}(?! (?:will|to|shall|follows)\b)",
        ]
    ),
    re.IGNORECASE,
)
# These make a statement one about a later notice, or deny it. The "No" of "No 115/2022" does not.
_NOT_THIS_NOTICE = re.compile(
    r"(?i)\b(?:not|no(?!\.? ?:? ?\d)|neither|nor|never|will|shall|further|later|await\w*|see|"
    r"refer\w*)\b[^.;:]*$"
)
# The notice that does the replacing, as in "Notice 120/2022 replaces ...".
_NUMBERED_SUBJECT = re.compile(rf"(?i){_NOUN} (?:no\.? |number )?{NOTICE_ID},? (?:which )?$")
_CHARACTERS_LOOKED_BACK = 40


class Replacement(NamedTuple):
    """One statement that a notice replaces others."""

    words: str
    start: int  # Where the words start in the text.
    end: int

    @property
    def notice_ids(self) -> list[str]:
        """The numbers of the notices that it names. It may name none."""
        return [found.replace(" ", "") for found in re.findall(NOTICE_ID, self.words)]


def replacements_in(text: str, own_id: str | None) -> list[Replacement]:
    """Return each statement by which a notice's text says that it replaces an earlier notice.

    `own_id` is the notice's number. "Notice 120/2022 replaces ..." counts only in notice 120/2022,
    or while the number is not yet known.
    """
    if not re.search("(?i)replac|supersed", text):  # Far quicker than the whole pattern.
        return []
    replacements = []
    for found in _STATEMENTS.finditer(text):
        preceding_text = text[max(found.start() - _CHARACTERS_LOOKED_BACK, 0) : found.start()]
        subject = _NUMBERED_SUBJECT.search(preceding_text)
        is_about_another = subject and own_id and subject[1].replace(" ", "") != own_id
        if not (is_about_another or _NOT_THIS_NOTICE.search(preceding_text)):
            replacements.append(Replacement(found[0], found.start(), found.end()))
    return replacements


def without_replacements(text: str, own_id: str | None, stand_in: str = ". ") -> str:
    """Return a text with `stand_in` in place of each such statement, for the other readers."""
    parts = []
    position = 0
    for replacement in replacements_in(text, own_id):
        parts.append(text[position : replacement.start])
        position = replacement.end
    return stand_in.join([*parts, text[position:]])
