"""A notice's text as one plain line, and the figures in it."""

import re
import unicodedata
from collections import Counter
from decimal import Decimal
from functools import cached_property

from ...domain.arithmetic import hundredth
from ..files import number_and_date_formats

NUMBER = r"\d+(?:[ ,]\d{3}(?!\w))*(?:[.,]\d+)?"
DATE = r"(?<!\d)(?<!\d )(\d{1,2}(?:st|nd|rd|th)? ?[a-z]{3,9},? ?\d{4}|[a-z]{3,9} \d{1,2}, \d{4})"
EX_DATE = r"\( ?ex[-. ]*date ?\)"

_MARKUP = r"\*\*|__|\$\$|\\(?:begin|end)\{\w+\}|\\[a-z]+|\\\\|[{}|#]|&(?= ?=)"
_DASHES = "[\u2010-\u2015\u2212]"
_INVISIBLE = "[\u200b-\u200d\ufeff]|\xad\n?"
_BREAK = re.compile(r"(?<![A-Za-z])([A-Za-z]+)-?\n(?=([A-Za-z]+))")
_KEY_WORDS = "special cash dividend cents share shares receive every positions business treatment"


class Wording:
    def __init__(self, text: str) -> None:
        text = _unwrapped(re.sub(_INVISIBLE, "", unicodedata.normalize("NFKC", text)))
        text = re.sub(_MARKUP, " ", re.sub(_DASHES, "-", text))
        self.text = " ".join(text.split())
        subject = re.search(
            rf"(?:SUBJECT ?:|TREATMENT(?! FOR ALLOCATION)).{{0,300}}?"
            rf"(?:{EX_DATE}|(?=Name and Surname|Designation|Member\S{{0,3}} notice)|$)",
            self.text,
            re.IGNORECASE,
        )
        start, end = subject.span() if subject else (0, 0)
        self.head = self.text[:start] if subject else self.text
        self.subject, self.body = self.text[start:end], self.text[end:]

    def mentions(self, words: str) -> bool:
        """True even if a line break has split the words."""
        return words.replace(" ", "") in self.text.replace(" ", "").lower()

    def figure(self, text: str) -> Decimal | None:
        """A number, by the notice's own decimal mark where it could be read two ways."""
        readings = number_and_date_formats.numbers(text)
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        marks = Counter(mark for mark, _ in self._certain)
        if "." in text:
            return readings.get("comma" if marks["comma"] > marks["point"] else "point")
        if readings and self._repeats(readings["comma"]):
            return readings["comma"]
        return readings.get(min(marks)) if len(marks) == 1 else None

    @cached_property
    def _certain(self) -> list[tuple[str, Decimal]]:
        """The numbers that only one decimal mark can read."""
        readings = map(number_and_date_formats.numbers, re.findall(NUMBER, self.body))
        return [next(iter(found.items())) for found in readings if len(found) == 1]

    def _repeats(self, amount: Decimal) -> bool:
        """Is it printed elsewhere too, as it is or turned from cents to rand?"""
        return any(figure in (amount, hundredth(amount)) for _, figure in self._certain)


def _unwrapped(text: str) -> str:
    """Lines break between words, unless several are seen to break inside them."""
    whole = {*re.findall(r"(?<= )[a-z]+(?=[ .,])", text.lower()), *_KEY_WORDS.split()}

    def splits_a_word(found: re.Match[str]) -> bool:
        left, right = found[1].lower(), found[2].lower()
        return left + right in whole and not (left in whole and right in whole)

    if sum(map(splits_a_word, _BREAK.finditer(text))) > 2:
        return re.sub(r"(?<!\n)\n(?!\n)", "", text)
    return _BREAK.sub(lambda found: found[1] if splits_a_word(found) else found[0], text)


def find_all(pattern: str, text: str) -> list[str]:
    """The distinct matches of a pattern's one group, in order."""
    return list(dict.fromkeys(re.findall(pattern, text, re.IGNORECASE)))
