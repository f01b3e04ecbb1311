"""A notice's text as one plain line, and the figures in it.

The same notice may arrive as a PDF, as Markdown or as wrapped text. All must read alike.
"""

import re
import unicodedata
from collections import Counter
from decimal import Decimal
from functools import cached_property

from ...domain.arithmetic import hundredth
from ...domain.errors import ExdateError
from ..files import number_and_date_formats
from .footnote_marks import without_footnote_marks
from .limits import MAX_CHARACTERS, MAX_DIGITS, MAX_SENTENCES, MAX_WORDS, TOO_LONG
from .page_furniture import without_page_furniture

# "1 234.5", "1,234.5" or "1234,5".
NUMBER = r"(?<!\d)\d+(?:[ ,]\d{3}(?!\w)){0,10}(?:[.,]\d+)?"
# "16 March 2022", "16th Mar, 2022" or "March 16, 2022". It has one group.
DATE = r"(?<!\d)(?<!\d )(\d{1,2}(?:st|nd|rd|th)? ?[a-z]{3,9},? ?\d{4}|[a-z]{3,9} \d{1,2}, \d{4})"
EX_DATE = r"\( ?ex[-. ]*date ?\)"  # "(Ex-date)"

# The Markdown and LaTeX that converters of PDFs leave behind.
_MARKUP = r"\*\*|__|\$\$|\\(?:begin|end)\{\w+\}|\\[a-z]+|\\\\|[{}|#]|&(?= ?=)"
_DASHES = "[\u2010-\u2015\u2212]"
_INVISIBLE = "[\u200b-\u200d\ufeff]|\xad\n?"
# A line break, with the letters on each side of it.
_LINE_BREAK = re.compile(r"(?<![A-Za-z])([A-Za-z]++)-?\n(?=([A-Za-z]+))")
# Words that the reader depends on. They are rejoined even if the text never has them whole.
_KEY_WORDS = "special cash dividend cents share shares receive every positions business treatment"
# The subject runs from its label to "(Ex-date)", or else to the next field of the letterhead.
_SUBJECT = re.compile(
    r"(?:SUBJECT ?:|TREATMENT(?! FOR ALLOCATION)).{0,300}?"
    rf"(?:{EX_DATE}|(?=Name and Surname|Designation|Member\S{{0,3}} notice)|$)",
    re.IGNORECASE,
)
# The space after a full stop, unless that is an abbreviation's or a date's: "No. 111", "EX. DATE".
_END_OF_SENTENCE = re.compile(
    r"(?<=[.!?])(?<!\bi\.e\.)(?<!\be\.g\.)(?<!\bex\.)(?<!\bU\.S\.)"
    r"(?!(?<=\bno\.) \d|(?<=\b(?:inc|ltd|plc)\.) \("
    r"|(?<=\b(?:jan|feb|mar|apr|jun|jul|aug|sep|oct|nov|dec)\.) \d|(?<=\bsept\.) \d) ",
    re.IGNORECASE,
)


class Wording:
    """A notice's text with single spaces, plain dashes, and no markup or page furniture.

    Attributes:
        text: The whole notice.
        head: What comes before the subject, including the notice's number.
        subject: The subject line. If none is found, `head` and `body` are both the whole text.
        body: What comes after the subject.
        doubtful_figures: The words around each raised mark that may be part of a figure.
    """

    def __init__(self, text: str) -> None:
        _refuse_too_many_words(text)
        unmarked, self.doubtful_figures = without_footnote_marks(re.sub(_INVISIBLE, "", text))
        self.text = _as_one_plain_line(unmarked)
        if subject := _SUBJECT.search(self.text):
            self.head = self.text[: subject.start()]
            self.subject = subject[0]
            self.body = self.text[subject.end() :]
        else:
            self.head = self.text
            self.subject = ""
            self.body = self.text

    @cached_property
    def unhyphenated_text(self) -> str:
        """The whole notice, with any word that was hyphenated at a line's end made whole."""
        return _unhyphenated(self.text)

    @cached_property
    def sentences_of_the_head(self) -> list[str]:
        return _sentences(self.head) if self.subject else []

    @cached_property
    def sentences_of_the_subject(self) -> list[str]:
        return _sentences(self.subject)

    @cached_property
    def sentences(self) -> list[str]:
        """The different sentences of the whole notice. A heading is part of the one after it."""
        in_order = [*self.sentences_of_the_head, *self.sentences_of_the_subject]
        in_order += _sentences(self.body)
        distinct = list(dict.fromkeys(in_order))
        if len(distinct) > MAX_SENTENCES:
            raise ExdateError(
                f"it has over the limit of {MAX_SENTENCES:,} sentences.", "limit_exceeded"
            )
        return distinct

    def mentions(self, words: str) -> bool:
        """Return whether the notice has these lower-case words, however they are spaced."""
        return words.replace(" ", "") in self.text.replace(" ", "").lower()

    def figure(self, text: str) -> Decimal | None:
        """Return the number that a text in this notice gives, or None if that is not certain.

        "1,250" could be 1250 or 1.25. The notice's other figures decide: it is 1.25 if that amount
        is also printed unambiguously, and otherwise follows their decimal mark if they all have
        the same one. "1.250" has a decimal point unless most of them have a decimal comma.
        """
        readings = number_and_date_formats.numbers(text)
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        marks = self._decimal_marks
        if "." in text:
            return readings.get("comma" if marks["comma"] > marks["point"] else "point")
        if readings and self._is_printed_elsewhere(readings["comma"]):
            return readings["comma"]
        return readings.get(min(marks)) if len(marks) == 1 else None

    @cached_property
    def _unambiguous_figures(self) -> list[tuple[str, Decimal]]:
        """The numbers in the body that only one decimal mark can read, each after that mark."""
        counts = Counter(re.findall(NUMBER, self.body))
        figures = []
        for text, count in counts.items():
            readings = number_and_date_formats.numbers(text)
            if len(readings) == 1:
                figures += [*readings.items()] * count
        return figures

    @cached_property
    def _decimal_marks(self) -> Counter[str]:
        return Counter(mark for mark, _ in self._unambiguous_figures)

    @cached_property
    def _unambiguous_amounts(self) -> set[Decimal]:
        return {figure for _, figure in self._unambiguous_figures}

    def _is_printed_elsewhere(self, amount: Decimal) -> bool:
        """Return whether an unambiguous figure is this amount, or a hundredth of it.

        A dividend that is declared in cents is often worked in whole units in the example.
        """
        return not self._unambiguous_amounts.isdisjoint((amount, hundredth(amount)))


def _refuse_too_many_words(text: str) -> None:
    """Reading takes time for each word, so this bounds it more tightly than the length does."""
    if len(re.findall(r"[A-Za-z]+|[0-9]+|\S", text)) > MAX_WORDS:
        raise ExdateError(
            f"it has over the limit of {MAX_WORDS:,} words, figures and punctuation marks.",
            "limit_exceeded",
        )


def _as_one_plain_line(text: str) -> str:
    text = unicodedata.normalize("NFKC", text)
    if len(text) > MAX_CHARACTERS:  # One character may have become eighteen.
        raise ExdateError(TOO_LONG, "limit_exceeded")
    text = without_page_furniture(text)
    text = _with_words_rejoined(text)
    text = re.sub(_DASHES, "-", text)
    text = re.sub(_MARKUP, " ", text)
    if re.search(rf"(?<!\d)\d{{{MAX_DIGITS + 1}}}", text):
        raise ExdateError(
            f"it has a figure with over the limit of {MAX_DIGITS} digits.", "limit_exceeded"
        )
    return " ".join(text.split())


def _unhyphenated(text: str) -> str:
    return re.sub(r"(?<=[a-z])- (?=[a-z])", "", text)


def _sentences(text: str) -> list[str]:
    return _END_OF_SENTENCE.split(_unhyphenated(text).strip())


def _with_words_rejoined(text: str) -> str:
    """Rejoin the words that line breaks have split, such as "divi" and "dend".

    If more than two are split, the text was cut at a fixed width, perhaps inside figures too. Then
    every single line break is removed.
    """
    whole_words = {*re.findall(r"(?<= )[a-z]+(?=[ .,])", text.lower()), *_KEY_WORDS.split()}

    def splits_a_word(found: re.Match[str]) -> bool:
        left = found[1].lower()
        right = found[2].lower()
        return left + right in whole_words and not (left in whole_words and right in whole_words)

    if sum(map(splits_a_word, _LINE_BREAK.finditer(text))) > 2:
        return re.sub(r"(?<!\n)\n(?!\n)", "", text)
    return _LINE_BREAK.sub(lambda found: found[1] if splits_a_word(found) else found[0], text)


def find_all(pattern: str, text: str) -> list[str]:
    """Return the distinct matches of a pattern's one group, in order. Case does not count."""
    return list(dict.fromkeys(re.findall(pattern, text, re.IGNORECASE)))
