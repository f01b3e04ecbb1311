"""Reads a JSE market notice. Whatever it states twice must agree, and nothing is guessed."""

import json
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import date
from decimal import Decimal
from fractions import Fraction

from ...domain import contracts
from ...domain.actions import KINDS, Action, Document
from ...domain.actions.kinds import Consolidation, SpecialDividend, Subdivision
from ...domain.errors import ExdateError, abbreviate_list, quoted
from ..files import number_and_date_formats
from .amounts import dividends, unexplained, wording_of
from .calling_off import calling_off
from .example import check_example
from .wording import DATE, EX_DATE, Wording, find_all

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
_CONVERSION = r"\b(consolidation|sub[- ]*division|split)\b"
_CODE = r"((?-i:(?!THE\b|ALL\b)[A-Z0-9]{2,20}))"
_ID = r"(\d{1,4}[A-Z]? ?/ ?\d{4})(?![\d/])"
_COUNT = r"(\d+(?:[ ,]\d{3}(?!\w))*(?:\.\d+)?)"
_SHARES = r"(?:(?!additional|further|extra|\d+ )\w+ ){0,3}?shares?"
_RATIOS = (
    rf"receive (?:[a-z]+ \()?{_COUNT}\)? {_SHARES} "
    rf"for (?:every|each) (?:[a-z]+ \()?{_COUNT}\)? {_SHARES}",
    rf"receive (?:[a-z]+ \()?{_COUNT}\)? {_SHARES} "
    rf"for (?:every|each) (?:one )?(?:existing |ordinary |(?-i:\d*[A-Z][A-Z0-9]*) )*share\b()",
    rf"Resultant ?\( ?{_COUNT} ?\) ?/ ?Source ?\( ?{_COUNT} ?\)",
)


def read_notice(text: str, document: Document) -> Action:
    return _Reading(Wording(text)).action(document)


class _Reading:
    def __init__(self, wording: Wording) -> None:
        self._wording = wording
        self._terms: dict[str, object] = {}
        self._warnings: list[str] = []
        self._problems: list[str] = []

    def action(self, document: Document) -> Action:
        self._read_heading()
        self._read_dates()
        self._read_kind()
        self._look_for_more()
        if self._problems:
            raise self._refusal()
        action, listed = Action.from_terms(self._terms), self._contracts()
        close, fx, mistakes = check_example(self._wording, action)
        notes = Document(
            document.name, document.sha256, close, fx, listed, (*self._warnings, *mistakes)
        )
        return replace(action, document=notes)

    def _settle(self, term: str, found: Iterable[object]) -> None:
        """A term must be stated, and the same way each time."""
        distinct = list(dict.fromkeys(found))
        if len(distinct) == 1 and distinct[0] is not None:
            self._terms[term] = distinct[0]
        elif None in distinct or not distinct:
            source = wording_of(self._wording, term) if term.endswith("dividend") else ""
            self._problems.append(f"{term} cannot be read for certain{source}")
        else:
            self._problems.append(f"it gives {term} as {' and as '.join(map(str, distinct))}")

    def _contradicts(self, term: str, subject: object, body: object) -> None:
        self._terms.pop(term, None)
        self._problems.append(f"its subject contradicts its body: {term} {subject} against {body}")

    def _read_heading(self) -> None:
        head, subject, body = self._wording.head, self._wording.subject, self._wording.body
        ids = find_all(rf"(?:Number|NOTICE) ?(?:No\.?)? ?:? ?{_ID}", head)
        ids = ids or find_all(rf"(?<![\d/.])(?<!\d ){_ID}", head)
        self._settle("id", (id.replace(" ", "") for id in ids))
        patterns = (
            rf"made to (?:the )?{_CODE} positions",
            rf"where {_CODE} is the underlying",
            rf"\( ?{_CODE} ?\) (?:has declared|shareholders)",
        )
        self._settle(
            "underlying", (code for pattern in patterns for code in find_all(pattern, body))
        )
        named = find_all(rf"\( ?{_CODE} ?(?:\)|-(?! ?date))", subject)
        if named and self._terms.get("underlying", named[0]) not in named:
            self._contradicts("underlying", named[-1], self._terms["underlying"])

    def _read_dates(self) -> None:
        subject, body = self._wording.subject, self._wording.body
        self._settle("ex_date", _dates(rf"{DATE} ?{EX_DATE}", body))
        for day in _dates(rf"{DATE} ?(?:{EX_DATE}|$)", subject):
            if day and self._terms.get("ex_date", day) != day:
                self._contradicts("ex_date", day, self._terms["ex_date"])
        mentioned = _dates(rf"{DATE} ?\( ?L(?:DT|TD) ?\)", body)
        stated = _dates(rf"close of business on (?:\w+day,? )?{DATE}", body)
        self._settle("ldt", stated or mentioned)
        self._warnings += [
            f"the notice also gives {day} as LDT, apart from {self._terms.get('ldt')}."
            for day in dict.fromkeys(mentioned)
            if day and day != self._terms.get("ldt")
        ]

    def _read_kind(self) -> None:
        topic = re.split("(?i)corporate action", self._wording.subject)[-1]
        kinds = [
            kind for kind, pattern in _SUBJECTS.items() if re.search(pattern, topic, re.IGNORECASE)
        ]
        if len(kinds) != 1:
            named = f"several actions ({', '.join(kinds)}), which need terms of their own"
            self._problems.append(
                f"its subject names {named if kinds else 'no known kind of action'}"
            )
            return
        kind = self._terms["kind"] = kinds[0]
        declared, ratios = list(dividends(self._wording)), self._ratios()
        in_body = [
            Subdivision.kind if above > below else Consolidation.kind for above, below in ratios
        ]
        in_body += [term for term, _, _ in declared if term == SpecialDividend.kind]
        if kind not in (SpecialDividend.kind, Subdivision.kind, Consolidation.kind):
            self._problems.append(f"it announces a {kind}, whose terms must be given as TOML")
        elif other := next((other for other in in_body if other != kind), None):
            self._contradicts("kind", kind, other)
        elif kind == SpecialDividend.kind:
            self._read_dividends(declared, topic)
        elif len({Fraction(above) / Fraction(below) for above, below in ratios if below}) == 1:
            self._terms["resultant"], self._terms["source"] = ratios[0]
        else:
            self._settle("resultant / source", (f"{above} / {below}" for above, below in ratios))
            self._terms.pop("resultant / source", None)

    def _read_dividends(
        self, declared: list[tuple[str, Decimal | None, str | None]], topic: str
    ) -> None:
        terms = ["special_dividend"]
        mentioned = any(self._wording.mentions(f"{word} dividend") for word in ("cash", "ordinary"))
        if any(term == "cash_dividend" for term, _, _ in declared) or (
            mentioned and not self._wording.mentions("special cash dividend")
        ):
            terms.append("cash_dividend")
            self._terms["cash_dividend"] = None  # So that a draft asks for it.
            if not re.search("(?i)cash|ordinary|interim|final", topic):
                self._warnings.append(
                    "the body has a cash dividend that the subject does not name."
                )
        for term in terms:
            self._settle(term, (amount for its_term, amount, _ in declared if its_term == term))
        self._terms["currency"] = None
        if any(currency for _, _, currency in declared):
            self._settle("currency", (currency for _, _, currency in declared if currency))

    def _look_for_more(self) -> None:
        """Words that would change the meaning of what was read."""
        wording, kind = self._wording, self._terms.get("kind")
        found: list[str] = []
        if called_off := list(calling_off(wording)):
            self._terms["kind"] = None
            self._problems.append(
                f"it says {abbreviate_list(map(quoted, called_off))}, so it may call an action "
                "off. If it "
                f"does, "
                "withdraw that action"
            )
        if kind == SpecialDividend.kind:
            found += unexplained(wording) + find_all(_CONVERSION, wording.body)
        elif kind in (Subdivision.kind, Consolidation.kind):
            for sentence in find_all(r"receive ((?:\w+ \()?\d.{0,200}?)(?:\. |$)", wording.body):
                codes = set(
                    re.findall(r"\b([A-Z0-9]*[A-Z][A-Z0-9]*) (?:ordinary )?shares?", sentence)
                )
                found += sorted(codes - {str(self._terms.get("underlying"))})
                found += find_all(r"in addition|additional|\bplus\b|\bcash\b", sentence)
        if found:
            self._terms["kind"] = None
            self._problems.append(
                f"it also says {abbreviate_list(map(quoted, found))}, which this reader cannot "
                "weigh"
            )

    def _ratios(self) -> list[tuple[Decimal, Decimal]]:
        return [
            (Decimal(re.sub("[ ,]", "", above)), Decimal(re.sub("[ ,]", "", below) or 1))
            for pattern in _RATIOS
            for above, below in re.findall(pattern, self._wording.body, re.IGNORECASE)
        ]

    def _contracts(self) -> tuple[str, ...]:
        # "CFD" is both a word of a code and the instrument type printed after it.
        word = rf"(?:CFD (?:RODI|SABOR)|(?!CFD)(?:{contracts.WORD}))"
        listed = []
        for code in re.finditer(
            rf"\b\d\d[A-Z]{{3}}\d\d [A-Z0-9]+(?: {word}\b)*", self._wording.body
        ):
            with suppress(ExdateError):
                listed.append(contracts.parse(code[0]))
        if others := {c.underlying for c in listed} - {self._terms.get("underlying")}:
            self._warnings.append(
                f"the notice lists contracts on {abbreviate_list(sorted(others))} too. They "
                "are not adjusted."
            )
        return tuple(dict.fromkeys(contract.code for contract in listed))

    def _refusal(self) -> ExdateError:
        kind = KINDS.get(str(self._terms.get("kind")), Action)
        keys = ["id", "kind", "underlying", "ex_date", "ldt", *kind.required(), *self._terms]
        draft = "\n".join(_toml_line(key, self._terms.get(key)) for key in dict.fromkeys(keys))
        kinds = "" if self._terms.get("kind") else f"\n# Kinds: {', '.join(KINDS)}"
        return ExdateError(
            f"{'; '.join(self._problems)}.\n"
            f"Check this draft against the notice, complete it, and announce it as a .toml file:"
            f"\n\n{draft}{kinds}\n",
            "unclear_notice",
        )


def _dates(pattern: str, text: str) -> list[date | None]:
    return [number_and_date_formats.dates(found).get("dmy") for found in find_all(pattern, text)]


def _toml_line(key: str, value: object) -> str:
    if value is None:
        return f'{key} = ""  # to complete'
    if isinstance(value, Decimal):
        return f"{key} = {value:f}"
    return f"{key} = {json.dumps(value) if isinstance(value, str) else value}"
