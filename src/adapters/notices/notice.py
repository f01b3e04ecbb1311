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
from ...domain.errors import ExdateError, some
from ...domain.kinds import Consolidation, SpecialDividend, Subdivision
from ..files import spellings
from .amounts import dividends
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
_CODE = r"((?-i:(?!THE\b|ALL\b)[A-Z0-9]{2,20}))"
_ID = r"(\d{1,4}[A-Z]? ?/ ?\d{4})(?![\d/])"
_COUNT = r"(\d+(?:[ ,]\d{3}(?!\w))*(?:\.\d+)?)"
_SHARES = r"(?:(?!additional|further|extra)\w+ ){0,3}?shares?"
_RATIOS = (
    rf"receive (?:[a-z]+ \()?{_COUNT}\)? {_SHARES} "
    rf"for (?:every|each) (?:[a-z]+ \()?{_COUNT}\)? {_SHARES}",
    rf"Resultant ?\( ?{_COUNT} ?\) ?/ ?Source ?\( ?{_COUNT} ?\)",
)


def read_notice(text: str, document: Document) -> Action:
    # We cannot know whether lines break between words or inside them, so we try both.
    readings = [_Reading(Wording(text, line_break), document) for line_break in (" ", "")]
    actions = [reading.action for reading in readings if reading.action]
    if actions and actions[0] == actions[-1]:
        return max(actions, key=lambda a: (a.document and len(a.document.contracts)) or 0)
    if actions:
        readings[0].problems.append("its terms depend on how the line breaks are read")
    raise min(readings, key=lambda reading: len(reading.problems) if not actions else 0).refusal()


class _Reading:
    def __init__(self, wording: Wording, document: Document) -> None:
        self._wording = wording
        self._terms: dict[str, object] = {}
        self._warnings: list[str] = []
        self.problems: list[str] = []
        self.action: Action | None = None
        self._read_heading()
        self._read_dates()
        self._read_kind()
        listed = self._contracts()
        if not self.problems:
            try:
                action = Action.from_terms(self._terms)
                close, fx, slips = check_example(wording, action)
            except ExdateError as error:
                self.problems.append(str(error).rstrip("."))
                return
            warnings = (*self._warnings, *slips)
            notes = replace(
                document, example_close=close, example_fx=fx, contracts=listed, warnings=warnings
            )
            self.action = replace(action, document=notes)

    def _settle(self, term: str, found: Iterable[object]) -> None:
        """A term must be stated, and the same way each time."""
        distinct = list(dict.fromkeys(found))
        if len(distinct) == 1 and distinct[0] is not None:
            self._terms[term] = distinct[0]
        elif None in distinct or not distinct:
            self.problems.append(f"{term} cannot be read for certain")
        else:
            self.problems.append(f"it gives {term} as {' and as '.join(map(str, distinct))}")

    def _contradicts(self, term: str, subject: object, body: object) -> None:
        self._terms.pop(term, None)
        self.problems.append(f"its subject contradicts its body: {term} {subject} against {body}")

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
            self.problems.append(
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
            self.problems.append(f"it announces a {kind}, whose terms must be given as TOML")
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

    def _ratios(self) -> list[tuple[Decimal, Decimal]]:
        return [
            (Decimal(re.sub("[ ,]", "", above)), Decimal(re.sub("[ ,]", "", below)))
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
                f"the notice lists contracts on {some(sorted(others))} too. They are not adjusted."
            )
        return tuple(dict.fromkeys(contract.code for contract in listed))

    def refusal(self) -> ExdateError:
        kind = KINDS.get(str(self._terms.get("kind")), Action)
        keys = ["id", "kind", "underlying", "ex_date", "ldt", *kind.required(), *self._terms]
        draft = "\n".join(_toml_line(key, self._terms.get(key)) for key in dict.fromkeys(keys))
        kinds = "" if "kind" in self._terms else f"\n# Kinds: {', '.join(KINDS)}"
        return ExdateError(
            f"{'; '.join(self.problems)}.\n"
            f"Check this draft against the notice, complete it, and announce it as a .toml file:"
            f"\n\n{draft}{kinds}\n"
        )


def _dates(pattern: str, text: str) -> list[date | None]:
    return [spellings.dates(found).get("dmy") for found in find_all(pattern, text)]


def _toml_line(key: str, value: object) -> str:
    if value is None:
        return f'{key} = ""  # to complete'
    text = (
        json.dumps(value)
        if isinstance(value, str)
        else format(value, "f" * isinstance(value, Decimal))
    )
    return f"{key} = {text}"
