"""Accounts for all of a notice's text: finds each sentence that is not of a known kind.

No list of phrases can catch every way to call an action off or to change its terms. So the reader
also works the other way round. It knows the kinds of sentence that a notice is made of, which are
in `sentence_kinds`, and any other sentence is quoted for the operator to read.

Headings, tables and formulas have no full stops, and a PDF does not show where they end. So one
"sentence" may hold several of them. It is cut into clauses, and each clause must be known.
"""

import re
from collections.abc import Iterator
from itertools import dropwhile

from ...domain.actions import Action
from ...domain.actions.kinds import SpecialDividend
from .amounts import DECLARED_AMOUNT
from .contract_list import CONTRACT_ROW
from .date_mentions import DateMention, written_dates
from .example import FORMULA
from .page_furniture import PAGE_NOTE
from .ratios import RATIO_IN_WORDS
from .replacing import NOTICE_ID, without_replacements
from .sentence_kinds import HEADING_WORDS, SENTENCE_KINDS
from .wording import NUMBER, Wording

_JOB_TITLE = (
    r"(?:Chief|Head|Director|Manager|Operations)\b(?:[-&,: ]{1,3}(?:and|of|Information|Operating"
    r"|Executive|Risk|Officer|Operations|Clearing|Services|Post|Trade|JSE|Clear)\b){0,10}"
)
_PERSON = r"[A-Z][a-z]{1,20}(?: (?:van|der?|du|le|[A-Z][\w'-]{1,20})){1,3}?"
# What is not prose, and is known by its form alone.
_FIXED_FORMS = re.compile(
    "|".join(
        [
            # An address, with any pieces that the end of a line broke off.
            r"https?://\S*+(?: (?=\S{0,200}(?:%\d|\.pdf|>|/))\S++| (?:pdf|df|f)\b){0,4}",
            r"(?<![\w.@])(?:[\w.]{1,40}@|www\.)?jse\.co\.za",
            r"\+27[\d ]{9,13}",
            r"Private Bag \w+ \w+ \d{4}",
            r"Reg No:? \d{4}/\d{6}/\d\d",
            rf"(?:(?<=Surname: )|^){_PERSON} ?(?=Designation|{_JOB_TITLE})",
            rf"(?<!\w){_JOB_TITLE}(?<!Chief)(?<!Head)",
            CONTRACT_ROW,
        ]
    )
)
# A table's row, an address or a formula, where something new starts after it.
_BLOCK = re.compile(rf"(?>{_FIXED_FORMS.pattern}|(?i:{FORMULA.pattern}))(?=[ >$]{{1,3}}[A-Z\d])")
# What is passed over, even in the middle of a clause: a page's number, "i.e.", the number of the
# next paragraph, and the day of the week before a date.
_FILLER = re.compile(
    rf"{PAGE_NOTE}|\bPage \d+(?: of \d+)?|\b(?i:i\.e|e\.g)\.|(?<![^ \"\u201c])(?:\d\d?|[a-z])\.$"
    r"|\b(?i:(?:mon|tues|wednes|thurs|fri)day),? (?=\d)"
)
_END_OF_CLAUSE = re.compile(r"[:;\n]")
_LEGAL_FORMS = frozenset(("co", "corp", "group", "inc", "limited", "ltd", "plc", "pty"))
# The words that the notice's subject line may have.
_SUBJECT_WORDS = HEADING_WORDS | {
    "EXDATE",
    "action",
    "ex",
    "exdate",
    "ordinary",
    "reverse",
    "share",
}
_NEVER_IN_A_NAME = frozenset(
    ("no", "not", "amended", "corrected", "correction", "draft", "revised")
)
_RUN_TOGETHER = re.compile(r"(?<=[a-z]{2}|[A-Z]{2})(?=[A-Z][a-z]{2})")  # "ExchangeTel"
_WORD = re.compile(rf"<[A-Z]+>|\d{{1,2}}pm|{NUMBER}|[^\W\d_]+")


def unread_sentences(wording: Wording, action: Action) -> Iterator[str]:
    """Yield each sentence of a notice that is not of a kind that the reader knows."""
    checker = _SentenceChecker(wording, action)
    for sentence in wording.sentences:
        if unknown_part := checker.unknown_part(sentence):
            yield unknown_part


class _SentenceChecker:
    """Tells which of one notice's sentences are known. It must be given them in order."""

    def __init__(self, wording: Wording, action: Action) -> None:
        self._action = action
        self._letterhead = set(wording.sentences_of_the_head)
        self._subject = set(wording.sentences_of_the_subject)
        # In the subject, the company's name ends with its code, which is written as "(AGL)" or as
        # "(9618I - HONG KONG EQUITY)".
        self._code_in_brackets = re.compile(rf"\( ?{re.escape(action.underlying)}\b[^()]{{0,40}}\)")
        name, *after_the_code = self._code_in_brackets.split(wording.subject, maxsplit=1)
        name_words = set(re.findall(r"[^\W_]+", name.lower())) if after_the_code else set()
        self._company_words = (name_words - _NEVER_IN_A_NAME) | _LEGAL_FORMS
        self._figures_worked_out: set[str] = set()  # By label, such as "adjusted price".

    def unknown_part(self, sentence: str) -> str | None:
        """Return a sentence that is not known, without any table or formula that ran into it."""
        worked_out_before = set(self._figures_worked_out)
        if self._knows(sentence, sentence):
            return None
        # The sentence is now read again, piece by piece. Its formulas must not count as repeats.
        self._figures_worked_out = worked_out_before
        start = 0
        for block in _BLOCK.finditer(sentence):
            if not self._knows(sentence[start : block.end()], sentence):
                break
            start = block.end()
        return sentence[start:].strip(" >$") or sentence

    def _knows(self, part: str, sentence: str) -> bool:
        clauses = dict.fromkeys(_END_OF_CLAUSE.split(self._with_stand_ins(part)))
        return all(self._knows_clause(self._words_of(clause), sentence) for clause in clauses)

    def _with_stand_ins(self, sentence: str) -> str:
        """Return a sentence with a name such as <RATIO> in place of each thing that was read."""
        action = self._action
        text = without_replacements(sentence, action.id, " <REPLACES> ")
        text = _FILLER.sub(" ", text)
        text = FORMULA.sub(self._stand_in_for_formula, text)
        text = _FIXED_FORMS.sub("\n", text)
        if isinstance(action, SpecialDividend):
            text = DECLARED_AMOUNT.sub(" <DIVIDEND> ", text)
            text = re.sub(rf"\b{re.escape(action.currency)}(?= ?/)", " <CURRENCY> ", text)
        else:
            text = RATIO_IN_WORDS.sub(" <RATIO> ", text)
        text = self._with_stand_ins_for_dates(text)
        text = re.sub(rf"(?<!\d){NOTICE_ID}", self._stand_in_for_id, text)
        text = self._code_in_brackets.sub(" <CODE> ", text)
        return re.sub(rf"\b{re.escape(action.underlying)}\b", " <CODE> ", text)

    def _stand_in_for_formula(self, formula: re.Match[str]) -> str:
        """Return a line break, which ends a clause, in place of a formula that is accounted for.

        Only the first formula that works a figure out in numbers, such as "Adjusted price = 779.00
        - 17.70", is checked against the terms. A second for the same figure is returned as it is,
        so that its sentence is quoted.
        """
        label, _, working = formula[0].lower().partition("=")
        if re.match(r" ?r? ?\d", working):
            if label.strip() in self._figures_worked_out:
                return formula[0]
            self._figures_worked_out.add(label.strip())
        return "\n"

    def _stand_in_for_id(self, notice_id: re.Match[str]) -> str:
        return " " if notice_id[0].replace(" ", "") == self._action.id else notice_id[0]

    def _with_stand_ins_for_dates(self, text: str) -> str:
        parts = []
        position = 0
        for written in written_dates(text):
            mention = DateMention(written, None)
            stand_in = "<DATE>"
            if mention.may_be(self._action.ex_date):
                stand_in = "<EXDATE>"
            elif mention.may_be(self._action.ldt):
                stand_in = "<LDT>"
            parts += [text[position : written.start()], stand_in]
            position = written.end()
        return " ".join([*parts, text[position:]])

    def _words_of(self, clause: str) -> list[str]:
        words = []
        for word in _WORD.findall(_RUN_TOGETHER.sub(" ", clause)):
            if word.startswith("<"):
                words.append(word.strip("<>"))
            elif word == "0":
                words.append("zero")
            else:
                words.append("NUMBER" if word[-1].isdigit() else word.lower())
        return words

    def _knows_clause(self, words: list[str], sentence: str) -> bool:
        if sentence in self._subject:
            return self._is_within(words, _SUBJECT_WORDS) or "REPLACES" in words
        headings = HEADING_WORDS
        if sentence in self._letterhead:
            headings |= {"DATE", "EXDATE", "LDT"}  # The notice's own date.
        prose = list(dropwhile(lambda word: self._is_within([word], headings), words))
        if not prose:
            return True
        text = " ".join(words)
        return any(
            self._is_within(prose, kind.vocabulary) and kind.cue.search(text)
            for kind in SENTENCE_KINDS.values()
        )

    def _is_within(self, words: list[str], vocabulary: frozenset[str]) -> bool:
        company = self._company_words if "COMPANY" in vocabulary else ()
        return all(word in vocabulary or word in company for word in words)
