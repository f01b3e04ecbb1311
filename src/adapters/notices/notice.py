"""Reads the terms of a JSE market notice.

Whatever the notice states twice must agree, and nothing is guessed. All problems are gathered into
one refusal, which ends with a TOML draft of the terms that could be read.

LDT, which some notices spell LTD, is the last day to trade before the ex-date.
"""

import json
import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import islice
from typing import NamedTuple

from ...domain.actions import KINDS, Action, Document
from ...domain.actions.kinds import Consolidation, SpecialDividend, Subdivision
from ...domain.actions.notice_checks import ExampleFactors, quotation, unread_text_warnings
from ...domain.errors import ExdateError, abbreviate_list, quoted
from ..files import number_and_date_formats
from .amounts import DeclaredDividend, dividends, quote_declaration, unexplained_amounts
from .calling_off import calling_off
from .contract_list import listed_contracts
from .date_mentions import date_mentions
from .example import check_example
from .other_values import other_values
from .ratios import ShareRatio, ratios_in
from .replacing import NOTICE_ID, Replacement, replacements_in, without_replacements
from .unread_text import unread_sentences
from .wording import DATE, EX_DATE, Wording, find_all

# The words by which a subject line names each kind of action.
_SUBJECTS = {
    "special_dividend": r"special (?:cash |and (?:cash|ordinary) )?dividend",
    "subdivision": r"sub[- ]*division|(?<!reverse )(?<!reverse share )(?<!reverse stock )split",
    "consolidation": r"consolidation|reverse (?:share |stock )?split",
    "capitalisation_issue": r"capitali[sz]ation|bonus issue|scrip",
    "capital_reduction": r"capital (?:reduction|repayment|return)|(?:reduction|return) of capital",
    "rights_issue": r"rights (?:issue|offer)",
    "merger": r"merger(?<!demerger)|amalgamation",
    "name_change": r"name change|change of name",
    "unbundling": r"unbundling|demerger|spin[- ]*off",
    "takeover": r"take[- ]*over|cash offer|buy[- ]*out",
}
_SPLIT_OR_CONSOLIDATION = r"\b(consolidation|sub[- ]*division|split)\b"
# A share code, such as AGL. It is in capitals, even where the pattern around it ignores case.
_CODE = r"((?-i:(?!THE\b|ALL\b)[A-Z0-9]{2,20}))"
_UNDERLYING_IN_BODY = (
    rf"made to (?:the )?{_CODE} positions",
    rf"where {_CODE} is the underlying",
    rf"\( ?{_CODE} ?\) (?:has declared|shareholders)",
)
_CODE_IN_SUBJECT = rf"\( ?{_CODE} ?(?:\)|-(?! ?date))"  # "(AGL)" or "(AGL - ", but not "(EX-DATE)".
_WHAT_IS_RECEIVED = r"receive ((?:\w+ \()?\d.{0,200}?)(?:\. |$)"  # To the end of the sentence.
_CODE_OF_SHARES = r"\b(\d*+[A-Z][A-Z0-9]*+) (?:ordinary )?shares?"  # "NEWCO shares"
_CLOSE_OF_BUSINESS = r"close of business on (?:\w+day,? )?"
_SENTENCES_QUOTED = 3
_PHRASES_SOUGHT = 8


class ReadNotice(NamedTuple):
    """The action that a notice announces, and what else the ledger needs to know of the notice."""

    action: Action
    replaces: tuple[str, ...]  # The numbers of the notices that it says it replaces.
    example_factors: ExampleFactors | None  # Set if its worked example does not follow.


def read_notice(text: str, document: Document, *, may_replace: bool) -> ReadNotice:
    """Return the action that a notice announces, or refuse it as `unclear_notice`.

    A notice that says that it replaces another is refused, unless `may_replace`.
    """
    return _NoticeReader(Wording(text)).read(document, may_replace=may_replace)


class _NoticeReader:
    """Gathers one notice's terms. A problem refuses the notice, and a warning does not."""

    def __init__(self, wording: Wording) -> None:
        self._wording = wording
        # A term that is None is left blank in a refusal's draft, for the user to complete.
        self._terms: dict[str, object] = {}
        self._warnings: list[str] = []
        self._problems: list[str] = []

    @property
    def _own_id(self) -> str | None:
        notice_id = self._terms.get("id")
        return str(notice_id) if notice_id else None

    @cached_property
    def _replacements(self) -> list[Replacement]:
        """The notice's statements that it replaces others. The id must have been read first."""
        return replacements_in(self._wording.unhyphenated_text, self._own_id)

    @property
    def replaced_ids(self) -> tuple[str, ...]:
        """The numbers of the notices that this one says it replaces, once its id is read."""
        named = (notice_id for each in self._replacements for notice_id in each.notice_ids)
        return tuple(dict.fromkeys(named))

    def read(self, document: Document, *, may_replace: bool) -> ReadNotice:
        self._read_id()
        self._read_underlying()
        self._read_dates()
        self._read_kind()
        # Taken first, because each of the two checks may blank the kind in the draft.
        kind = self._terms.get("kind")
        self._check_not_called_off()
        self._check_no_further_terms(kind)
        self._check_no_other_values()
        self._check_no_doubtful_figures()
        if self._problems:
            raise self._refusal()
        if self._replacements and not may_replace:
            raise self._refusal_for_revise()
        action = Action.from_terms(self._terms)
        listed = self._listed_contracts()
        example = check_example(self._wording, action)
        unread = unread_text_warnings(unread_sentences(self._wording, action))
        warnings = (*self._warnings, *example.warnings, *unread)
        annotated = Document(
            document.name, document.sha256, example.close, example.fx, listed, warnings
        )
        return ReadNotice(replace(action, document=annotated), self.replaced_ids, example.factors)

    def _set_term(self, term: str, found: Iterable[object]) -> None:
        """Set a term if the notice states it, and in the same way each time. Else note a problem.

        `found` has a value for each mention, and None for a mention that could not be read.
        """
        distinct = list(dict.fromkeys(found))
        if len(distinct) == 1 and distinct[0] is not None:
            self._terms[term] = distinct[0]
        elif None in distinct or not distinct:
            source = quote_declaration(self._wording, term) if term.endswith("dividend") else ""
            self._problems.append(f"{term} cannot be read for certain{source}")
        else:
            self._problems.append(f"it gives {term} as {' and as '.join(map(str, distinct[:8]))}")

    def _note_contradiction(self, term: str, subject: object, body: object) -> None:
        self._terms.pop(term, None)
        self._problems.append(f"its subject contradicts its body: {term} {subject} against {body}")

    def _read_id(self) -> None:
        head = without_replacements(self._wording.head, own_id=None)
        ids = find_all(rf"(?:Number|NOTICE) ?(?:No\.?)? ?:? ?{NOTICE_ID}", head)
        if not ids:  # Take one without a label, unless it is the end of a longer number or a date.
            ids = find_all(rf"(?<![\d/.])(?<!\d ){NOTICE_ID}", head)
        self._set_term("id", (notice_id.replace(" ", "") for notice_id in ids))

    def _read_underlying(self) -> None:
        body = self._wording.body
        in_body = [code for pattern in _UNDERLYING_IN_BODY for code in find_all(pattern, body)]
        self._set_term("underlying", in_body)
        underlying = self._terms.get("underlying")
        in_subject = find_all(_CODE_IN_SUBJECT, self._wording.subject)
        if underlying and in_subject and underlying not in in_subject:
            self._note_contradiction("underlying", in_subject[-1], underlying)

    def _read_dates(self) -> None:
        subject = self._wording.subject
        body = self._wording.body
        self._set_term("ex_date", _dates(rf"{DATE} ?{EX_DATE}", body))
        for day in _dates(rf"{DATE} ?(?:{EX_DATE}|$)", subject):
            if day and self._terms.get("ex_date", day) != day:
                self._note_contradiction("ex_date", day, self._terms["ex_date"])
        self._set_term("ldt", self._mentions_of_ldt())

    def _mentions_of_ldt(self) -> list[date | None]:
        """Return each date that is marked "(LDT)", or at whose close the positions are taken."""
        mentions = _dates(rf"{DATE} ?\( ?L(?:DT|TD) ?\)", self._wording.body)
        for sentence in self._wording.sentences:
            if not re.search(_CLOSE_OF_BUSINESS, sentence, re.IGNORECASE):
                continue
            # A record date has a close of business too.
            others = {
                each.written.start() for each in date_mentions(sentence) if each.role == "other"
            }
            for found in re.finditer(rf"{_CLOSE_OF_BUSINESS}(?:{DATE}|(?=\d))", sentence, re.I):
                if found[1] is None and not others:
                    mentions.append(None)  # Something has come between the parts of the date.
                elif found[1] and found.start(1) not in others:
                    mentions += _dates(DATE, found[1])
        return mentions

    def _read_kind(self) -> None:
        """Read the kind of action from the subject, and then that kind's terms from the body."""
        # The company's name comes before "corporate action", and might have any word in it.
        topic = re.split("(?i)corporate action", self._wording.subject)[-1]
        kinds = [
            kind for kind, pattern in _SUBJECTS.items() if re.search(pattern, topic, re.IGNORECASE)
        ]
        if not kinds:
            self._problems.append("its subject names no known kind of action")
        elif len(kinds) > 1:
            self._problems.append(
                f"its subject names several actions ({', '.join(kinds)}), "
                "which need terms of their own"
            )
        else:
            self._terms["kind"] = kinds[0]
            self._read_terms_of(kinds[0], topic)

    def _read_terms_of(self, kind: str, topic: str) -> None:
        declared = dividends(self._wording)
        ratios = ratios_in(self._wording.body)
        kinds_in_body = [ratio.kind for ratio in ratios]
        if any(dividend.term == "special_dividend" for dividend in declared):
            kinds_in_body.append(SpecialDividend.kind)
        other_kinds = [other for other in kinds_in_body if other != kind]

        if kind not in (SpecialDividend.kind, Subdivision.kind, Consolidation.kind):
            self._problems.append(f"it announces a {kind}, whose terms must be given as TOML")
        elif other_kinds:
            self._note_contradiction("kind", kind, other_kinds[0])
        elif kind == SpecialDividend.kind:
            self._read_dividends(declared, topic)
        else:
            self._read_ratio(ratios)

    def _read_ratio(self, ratios: list[ShareRatio]) -> None:
        """Set the ratio if every mention gives the same one. 2 for 1 agrees with 4 for 2."""
        quotients = {
            Fraction(resultant) / Fraction(source) for resultant, source in ratios if source
        }
        if len(quotients) == 1:
            self._terms["resultant"], self._terms["source"] = ratios[0]
        else:
            # There is no ratio, or several. `_set_term` is called only to word that problem, and
            # its key is removed again because it is not a term of an action.
            mentions = (f"{resultant} / {source}" for resultant, source in ratios)
            self._set_term("resultant / source", mentions)
            self._terms.pop("resultant / source", None)

    def _read_dividends(self, declared: list[DeclaredDividend], topic: str) -> None:
        terms = ["special_dividend"]
        if self._has_a_cash_dividend(declared):
            terms.append("cash_dividend")
            self._terms["cash_dividend"] = None  # So that a draft asks for it.
            if not re.search("(?i)cash|ordinary|interim|final", topic):
                self._warnings.append(
                    "the body has a cash dividend that the subject does not name."
                )
        for term in terms:
            amounts = [dividend.amount for dividend in declared if dividend.term == term]
            self._set_term(term, amounts)
        self._terms["currency"] = None  # So that a draft asks for it.
        if currencies := [dividend.currency for dividend in declared if dividend.currency]:
            self._set_term("currency", currencies)

    def _has_a_cash_dividend(self, declared: list[DeclaredDividend]) -> bool:
        """Return whether the notice speaks of one, even if no amount for it was found."""
        if any(dividend.term == "cash_dividend" for dividend in declared):
            return True
        mentions = self._wording.mentions
        if mentions("special cash dividend"):
            return False
        return mentions("cash dividend") or mentions("ordinary dividend")

    def _check_not_called_off(self) -> None:
        if phrases := list(islice(calling_off(self._wording, self._own_id), _PHRASES_SOUGHT)):
            self._terms["kind"] = None  # So that the draft cannot be announced as it is.
            self._problems.append(
                f"it says {abbreviate_list(map(quoted, phrases))}, so it may call an action off. "
                "If it does, withdraw that action"
            )

    def _check_no_further_terms(self, kind: object) -> None:
        """Note any words which suggest that there is more to the action than was read."""
        body = self._wording.body
        phrases: list[str] = []
        if kind == SpecialDividend.kind:
            phrases = unexplained_amounts(self._wording) + find_all(_SPLIT_OR_CONSOLIDATION, body)
        elif kind in (Subdivision.kind, Consolidation.kind):
            underlying = str(self._terms.get("underlying"))
            for sentence in find_all(_WHAT_IS_RECEIVED, body):
                other_companies = set(re.findall(_CODE_OF_SHARES, sentence)) - {underlying}
                phrases += sorted(other_companies)
                phrases += find_all(r"in addition|additional|\bplus\b|\bcash\b", sentence)
        if phrases:
            self._terms["kind"] = None  # So that the draft cannot be announced as it is.
            self._problems.append(
                f"it also says {abbreviate_list(map(quoted, phrases))}, "
                "which this reader cannot weigh"
            )

    def _check_no_other_values(self) -> None:
        disputes = list(other_values(self._wording, self._terms))
        for sentence, terms in disputes[:_SENTENCES_QUOTED]:
            keys = " or ".join(terms)
            self._problems.append(
                f'it says "{quotation(sentence)}", which may give {keys} another value'
            )
        for dispute in disputes:
            self._terms.update(dict.fromkeys(dispute.terms))  # So that the draft asks for them.

    def _check_no_doubtful_figures(self) -> None:
        if places := self._wording.doubtful_figures:
            self._terms["kind"] = None  # So that the draft cannot be announced as it is.
            self._problems.append(
                f"it has {abbreviate_list(map(quoted, places))}, where what is raised or smaller "
                "may be a footnote mark or part of the figure"
            )

    def _listed_contracts(self) -> tuple[str, ...]:
        """Return the codes of the contracts in the body, and warn of any on another underlying."""
        listed = listed_contracts(self._wording.body)
        underlyings = {contract.underlying for contract in listed}
        if others := underlyings - {self._terms.get("underlying")}:
            self._warnings.append(
                f"the notice lists contracts on {abbreviate_list(sorted(others))} too. They "
                "are not adjusted."
            )
        return tuple(dict.fromkeys(contract.code for contract in listed))

    def _refusal(self) -> ExdateError:
        use = "announce it as a .toml file"
        if self._replacements:
            use = f"run {self._revise_command()} with it as a .toml file"
        return ExdateError(
            f"{'; '.join(self._problems)}.\n"
            f"Check this draft against the notice, complete it, and {use}:\n\n{self._draft()}\n",
            "unclear_notice",
        )

    def _refusal_for_revise(self) -> ExdateError:
        return ExdateError(
            f"it says {quoted(self._replacements[0].words)}, so it is not a new action. "
            f"Run: {self._revise_command()}\n"
            "If the ledger never had the earlier notice, check this draft against the new one, and "
            f"announce it as a .toml file:\n\n{self._draft()}\n",
            "unclear_notice",
        )

    def _revise_command(self) -> str:
        return f"revise {self.replaced_ids[0] if self.replaced_ids else 'ID'} FILE"

    def _draft(self) -> str:
        """Return the terms that could be read, as TOML."""
        kind = KINDS.get(str(self._terms.get("kind")), Action)
        keys = ["id", "kind", "underlying", "ex_date", "ldt", *kind.required(), *self._terms]
        draft = "\n".join(_toml_line(key, self._terms.get(key)) for key in dict.fromkeys(keys))
        kinds = "" if self._terms.get("kind") else f"\n# Kinds: {', '.join(KINDS)}"
        return f"{draft}{kinds}"


def _dates(pattern: str, text: str) -> list[date | None]:
    """Return the date of each distinct match, or None for one that is not a real date."""
    return [number_and_date_formats.dates(found).get("dmy") for found in find_all(pattern, text)]


def _toml_line(key: str, value: object) -> str:
    if value is None:
        return f'{key} = ""  # to complete'
    if isinstance(value, Decimal):
        return f"{key} = {value:f}"
    return f"{key} = {json.dumps(value) if isinstance(value, str) else value}"
