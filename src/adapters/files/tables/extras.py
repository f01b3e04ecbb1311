"""The columns that no field claimed by its heading. Each is judged by its cells too.

One that looks as if it bears on the booking is read, or refuses the file. The rest are ignored,
and named in a warning until a layout says to ignore them.
"""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any

from ....domain.errors import quoted
from .. import spellings, words
from ..headers import term_of, unit_of
from ..layout import STATEMENT, Hint, Unsettled
from .columns import text_of
from .shapes import Shape

RIVAL = "rival"
"""Not a field, but a second quantity. It is harmless only while it equals the first."""

_DISTINCT = 50
_PROSE = re.compile(r"comment|note|remark|memo|narrative|descr|text|detail|reason")
_NAMES = re.compile(
    r"trader|dealer|user|desk|book|broker|name|venue|exchange|market|capacity|strategy|portfolio|"
    r"party|member|clearer|operator|\bby$|open close|\bo c\b|effect|order type|liquidity"
)
_GENERIC = re.compile(r"\b(action|activity|event|type|transaction|txn|operation|flag|ind\w*)\b")
_STATE = re.compile(r"\b(status|state)\b")
_SIDE = re.compile(r"\b(side|sign|direction|buy sell|b s|long short|short)\b")
_LIVE = re.compile(r"^(is )?(active|live|valid)\b")
_STRIKE = re.compile(r"\b(strike|strk|exercise (price|px|level)|k$)")
_UNIT = re.compile(r"\b(currency|ccy|unit|units|quot\w+|denomination|scale|divisor)\b")
_CHARGES = re.compile(r"fee|comm|brokerage|vat|tax|margin|base|report|account|value|amount|p l|pnl")
_QUANTITY = re.compile(
    r"\b(qty|quantity|lots|contracts|volume|vol|units|filled|executed|done|allocated|leaves|"
    r"remaining|unfilled|position|pos|holding|net$|balance|long|short|bought|sold)\b"
)
_OTHER_QUANTITY = re.compile(
    r"\b(opening|open interest|previous|prev|prior|sod|start|b f|change|limit|value|amount|cash|"
    r"margin|price|id|no|ref|date|implied|delta|shares|order|ordered)\b"
)
_OF_THE_DAY = re.compile(r"\b(volume|vol|bought|sold|traded|buy|sell)\b")
_OF_THE_POSITION = re.compile(r"\b(position|pos|holding|net|balance)\b")


@dataclass(slots=True)
class Profile:
    """What one column's cells are like."""

    name: str
    texts: dict[str, None] = field(default_factory=dict)  # The first distinct ones.
    alarms: dict[str, None] = field(default_factory=dict)  # Those that speak of cancelling.

    def take(self, cells: Iterable[Any]) -> None:
        distinct = [text for text in map(text_of, dict.fromkeys(cells)) if text]
        self.texts |= dict.fromkeys(distinct[: _DISTINCT * (len(self.texts) <= _DISTINCT) + 1])
        if words.NOT_LIVE.search(" ".join(distinct).lower().replace("_", " ")):
            alarms = [text for text in distinct if words.NOT_LIVE.search(words.plain(text))]
            self.alarms |= dict.fromkeys(sorted(alarms, key=len)[:_DISTINCT])

    @property
    def heading(self) -> str:
        return words.plain(self.name)

    @property
    def said(self) -> set[str]:
        return {words.plain(text) for text in self.texts}

    @property
    def figures(self) -> list[Any]:
        """Empty unless most cells are numbers."""
        found = [min(n.values()) for text in self.texts if (n := spellings.numbers(text))]
        return found if 2 * len(found) > len(self.texts) else []

    def sample(self) -> str:
        shown = ", ".join(map(quoted, list(self.texts)[:3]))
        return shown + ", ..." * (len(self.texts) > 3) or "empty"


@dataclass(frozen=True, slots=True)
class Judge:
    shape: Shape
    filled: dict[str, str]  # The heading that fills each field; empty for a constant.
    settled: Collection[str]  # The fields that the layout has spoken for.
    has_negatives: bool  # Among the quantities.

    def role(self, column: Profile) -> str | None:
        """The field that the column is read for, or None if it is ignored."""
        if self.shape.kind == "accounts" or not column.texts:
            return None
        if _PROSE.search(column.heading) or _NAMES.search(column.heading):
            return self._remark(column)
        for test in (self._status, self._side, self._contract, self._unit, self._figure):
            if role := test(column):
                return role
        return None

    def _remark(self, column: Profile) -> str | None:
        """Names and prose may mention anything. They count only where they say nothing else."""
        for text in column.alarms:
            verdict = re.sub(r"^(trade|deal) | (by|on|at|per|as|due) .*", "", words.plain(text))
            if words.STATUS.get(verdict) in ("cancel", "dead"):
                raise self._refusal(column, "status", text)
        said = column.said
        if all(len(word) > 2 and words.side(word) for word in said):
            return self._side(column)
        if _PROSE.search(column.heading) and self.is_unsigned:
            openings = {word.split()[0] for word in said}
            if all(len(word) > 2 and words.side(word) for word in openings) and -1 in map(
                words.side, openings
            ):
                raise self._refusal(column, "side")
        if "open" in column.heading or column.heading in ("o c", "position effect"):
            by_position = self.shape.kind == "trades" and self.filled.get("long_short")
            if by_position and said & words.CLOSING:  # To close a long is to sell.
                raise self._refusal(column, "side")
        return None

    def _status(self, column: Profile) -> str | None:
        said, heading = column.said, column.heading
        if words.NOT_LIVE.search(heading) and not said <= words.NO:
            if not (re.search("amend|correct", heading) and "status" in self.filled):
                raise self._refusal(column, "status")
        elif (_LIVE.search(heading) and not said <= words.YES) or (
            term_of(column.name) == "original_id" and not self.shape.takes("original_id")
        ):
            raise self._refusal(column, "status")
        if _STATE.search(heading) and "status" not in self.filled:
            return (
                None
                if re.search("settle|account|client", heading) and not column.alarms
                else "status"
            )
        if column.alarms or (self.shape.kind == "trades" and said & words.NOT_TRADES):
            return "status"
        abbreviated = _GENERIC.search(heading) and "n" in said and said & {"c", "x", "d", "a", "r"}
        return "status" if abbreviated else None

    def _side(self, column: Profile) -> str | None:
        said, kind = column.said, self.shape.kind
        sides = {word: words.side(word, kind) for word in said}
        if not self.shape.takes("side"):
            if kind == "prices" and all(sides.values()) and any(len(word) > 1 for word in said):
                raise self._refusal(column, "side")
            return None
        is_evident = _GENERIC.search(column.heading) or _SIDE.search(column.heading)
        if all(sides.values()) and (is_evident or any(len(word) > 2 for word in said)):
            if (
                kind == "balances"
                and "kind" not in self.settled
                and said - words.LONGS - words.SHORTS
            ):
                raise Unsettled(
                    f"{quoted(column.name)} holds purchases and sales ({column.sample()}), but "
                    "there is no trade id. If these are balances, say so with --kind.",
                    "ambiguous_table",
                    Hint("", "kind", "trades"),
                    Hint("", "id", [""], "the headings that tell one trade from another"),
                )
            return "side"
        if not self.is_unsigned:
            return None
        sells = {word for word, side in sides.items() if side == -1} | (said & words.MAY_BE_SALES)
        signs = {"-1", "1", "+1"} >= column.texts.keys() and "-1" in column.texts
        is_pair = len(said) == 2 and re.search("action|transaction", column.heading)
        if (
            (sells - {"-"} and (len(said) < 10 or any(len(word) > 2 for word in sells)))
            or signs
            or said == {"+", "-"}
            or (_SIDE.search(column.heading) and not said <= words.NO)
            or (
                is_pair
                and not said & words.STATUS.keys()
                and not any(map(str.isdigit, "".join(said)))
            )
        ):
            raise self._refusal(column, "side")
        return None

    @property
    def is_unsigned(self) -> bool:
        """Would every row be booked as a purchase?"""
        signed = self.has_negatives or {"side", "long"} & self.filled.keys()
        return self.shape.takes("side") and not signed

    def _contract(self, column: Profile) -> str | None:
        said, heading = column.said, column.heading
        if _STRIKE.search(heading) and any(column.figures):
            if "strike" in self.filled:
                raise self._refusal(column, "strike")
            return "strike"
        rights = {words.RIGHTS.get(word) for word in said}
        in_words = any(len(word) > 2 and words.RIGHTS.get(word) for word in said)
        if None not in rights and (in_words or {"C", "P"} <= rights):
            return "right"
        if said & {"call", "put", "calls", "puts", "option", "options", "cfd"} and len(said) < 10:
            return "right"
        if said <= words.SETTLEMENTS.keys() and said & {"phy", "csh", "physical"}:
            return None if "settlement" in self.filled else "settlement"
        return None

    def _unit(self, column: Profile) -> str | None:
        if "price" not in self.filled or _CHARGES.search(column.heading):
            return None
        units = [words.unit(text) for text in column.texts]
        named = any(unit and len(text) > 1 for unit, text in zip(units, column.texts, strict=True))
        if named and (all(units) or _UNIT.search(column.heading)):
            return "currency"
        if re.search("currency|ccy", column.heading) or (
            _UNIT.search(column.heading) and all(units)
        ):
            return "currency"
        if re.search("scale|divisor|price (factor|multiplier)", column.heading) and set(
            column.figures
        ) != {1}:
            raise self._refusal(column, "currency")
        return None

    def _figure(self, column: Profile) -> str | None:
        figures, heading, kind = column.figures, column.heading, self.shape.kind
        if not figures or unit_of(column.name):
            return None
        if kind == "prices":
            is_settlement = re.search("settl|mtm|mark", heading) and not re.search(
                "prev|prior|date|change|vol", heading
            )
            if (
                is_settlement
                and term_of(self.filled["price"]) != "settlement_price"
                and "price" not in self.settled
            ):
                raise self._refusal(column, "price")
            return None
        if not _QUANTITY.search(heading) or _OTHER_QUANTITY.search(heading):
            return None
        if "quantity" in self.settled or any(figure != int(figure) for figure in figures):
            return None
        if kind in ("balances", STATEMENT):  # The day's turnover stands beside the position.
            return None if _OF_THE_DAY.search(heading) else RIVAL
        return None if _OF_THE_POSITION.search(heading) else RIVAL

    def _refusal(self, column: Profile, field: str, text: str | None = None) -> Unsettled:
        shown = quoted(text) if text else column.sample()
        hints = [Hint("columns", field, column.name, "or, if it does not matter, put it in ignore")]
        if field in _CHOICES:
            hints += [
                Hint(f"words.{field}", text, "", _CHOICES[field])
                for text in list(column.texts)[:10]
            ]
        return Unsettled(
            f"the column {quoted(column.name)} ({shown}) looks as if it gives the {field}, and "
            "cannot be read for certain.",
            "column_not_read",
            *hints,
        )


_CHOICES = {"side": "buy or sell", "status": "new, amend, cancel or skip"}
