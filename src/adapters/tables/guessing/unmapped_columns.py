"""The columns that no field claimed by its heading. Each is judged by its cells too.

One that looks as if it bears on the booking is read, or refuses the file. The rest are ignored,
and named in a warning until a layout says to ignore them.
"""

import re
from collections.abc import Collection
from dataclasses import dataclass

from ....domain.errors import quoted
from ...files import words
from ...files.headers import term_of, unit_of
from ...files.layout import STATEMENT, Hint, LayoutNeeded
from ..shapes import Shape
from .profiles import Profile

SECOND_QUANTITY = "rival"
"""Not a field, but a second quantity. It is harmless only while it equals the first."""

_PROSE = re.compile(r"comment|note|remark|memo|narrative|descr|text|detail|reason")
NAMES = re.compile(
    r"trader|dealer|user|desk|book|broker|name|venue|exchange|market|capacity|strategy|portfolio|"
    r"party|member|clearer|operator|\bby$|open close|\bo c\b|effect|order type|liquidity|origin$|"
    r"cust"
)
_THEIR_SIDE = re.compile(r"(party|cpty|contra|aggressor|broker|their|other).* (side|b s|direction)")
_LINK = re.compile(r"(linked|related|parent|ref|referenced) (trade|deal|exec)|exec ref")
_GONE = re.compile(r"\b(cancel|cxl|bust|void|delet|revers|reject|annul|supersed|inactive)")
_OF_SOMETHING_ELSE = re.compile("settle|account|client|confirm|allocation|pay|report")
_SELLING = re.compile(r"\b(sell|sold|sale|sld|short)\b")
_BUYING = re.compile(r"^(is )?(buy|long|bought|purchase)$")
_AN_OPTION = re.compile(r"(^| )\d+ ?(c|p|call|put)$|\d (call|put)\b|\b(call|put) \d")
_A_VARIANT = re.compile(r"\b(dn|quanto|mini|maxi|rodi|sabor)\b")
_GENERIC = re.compile(r"\b(action|activity|event|type|transaction|txn|operation|flag|ind\w*)\b")
_STATE = re.compile(r"\b(status|state)\b")
_SIDE = re.compile(r"\b(side|sign|direction|buy sell|b s|long short|short|sell|bs|writer)\b")
_LIVE = re.compile(r"^(is )?(active|live|valid)\b")
_STRIKE = re.compile(r"\b(strike|strk|exercise (price|px|level)|k$)")
_UNIT = re.compile(r"\b(currency|ccy|unit|units|quot\w+|denomination|scale|divisor)\b")
CHARGES = re.compile(r"fee|comm|brokerage|vat|tax|margin|base|report|account|value|amount|p l|pnl")
QUANTITY = re.compile(
    r"\b(qty|quantity|lots|contracts|volume|vol|units|filled|fill|traded|dealt|executed|done|"
    r"allocated|leaves|"
    r"remaining|unfilled|position|pos|holding|net$|balance|long|short|bought|sold)\b"
)
_OTHER_QUANTITY = re.compile(
    r"\b(opening|open interest|previous|prev|prior|sod|start|b f|change|limit|value|amount|cash|"
    r"margin|price|id|no|ref|date|implied|delta|shares|order|ordered|available|time)\b"
)
_OF_THE_DAY = re.compile(r"\b(volume|vol|bought|sold|traded|buy|sell)\b")
_OF_THE_POSITION = re.compile(r"\b(position|pos|holding|net|balance)\b")


@dataclass(frozen=True, slots=True)
class ExtraColumns:
    shape: Shape
    filled: dict[str, str]  # The heading that fills each field; empty for a constant.
    settled: Collection[str]  # The fields that the layout has spoken for.
    has_negatives: bool  # Among the quantities.
    has_options: bool
    has_corrections: bool
    has_closings: bool  # Some column says that a trade closes a position.

    def role(self, column: Profile) -> str | None:
        """The field that the column is read for, or None if it is ignored."""
        if self.shape.kind == "accounts" or not column.texts:
            return None
        one_ended = (
            self.shape.kind == "transfers"
            and not {"from_account", "to_account"} <= self.filled.keys()
        )
        if one_ended and re.search(
            r"acc|client|^(from|to)\b|source|dest|receiv|deliver", column.heading
        ):
            raise self._refusal(
                column, "to_account" if "from_account" in self.filled else "from_account"
            )
        if _THEIR_SIDE.search(column.heading):
            if self.is_unsigned:
                raise self._refusal(column, "side")
            return None
        if (
            self.has_corrections
            and _LINK.search(column.heading)
            and self.shape.takes("original_id")
        ):
            return None if "original_id" in self.filled else "original_id"
        if _GONE.search(column.heading) and not column.said <= words.NO:
            raise self._refusal(column, "status")
        self._refuse_other_contract(column)
        if _PROSE.search(column.heading) or NAMES.search(column.heading):
            return self._remark(column)
        for test in (self._status, self._side, self._contract, self._unit, self._figure):
            if role := test(column):
                return role
        return None

    def _remark(self, column: Profile) -> str | None:
        """Names and prose may mention anything. They count only where they say nothing else."""
        for text in column.alarms:
            if words.status(words.plain(text)) == "dead" or re.fullmatch(
                "(?i)cancel|bust|revers(ed|al)", text
            ):
                raise self._refusal(column, "status", text)
        if "price" in self.filled and not {"currency", "price_unit"} & {
            *self.filled,
            *self.settled,
        }:
            for text in column.texts:
                if re.search(r"(?i)\bin cents\b", text) and not CHARGES.search(text.lower()):
                    raise self._refusal(column, "currency", text)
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
        names_an_original = term_of(column.name) == "original_id" and not self.shape.takes(
            "original_id"
        )
        if names_an_original or (_LIVE.search(heading) and not said <= words.YES):
            raise self._refusal(column, "status")
        if _STATE.search(heading) and _OF_SOMETHING_ELSE.search(heading):
            return "status" if any(map(_GONE.search, said)) else None
        if _STATE.search(heading) and "status" not in self.filled:
            return "status"
        if (
            re.search("(exec|trans) type", heading)
            and not said <= {"f", "0", "n"}
            and max(map(len, said)) == 1
        ):
            return "side" if all(map(words.side, said)) else "status"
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
        if kind == "trades" and said <= words.LONGS | words.SHORTS and said != {"s"}:
            if self.is_unsigned and (
                said & words.SHORTS or self.has_closings
            ):  # It may be the position's.
                raise self._refusal(column, "side")
            return None
        is_evident = _GENERIC.search(column.heading) or _SIDE.search(column.heading)
        if all(sides.values()) and (is_evident or any(len(word) > 2 for word in said)):
            if (
                kind == "balances"
                and "kind" not in self.settled
                and said - words.LONGS - words.SHORTS
            ):
                raise LayoutNeeded(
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
            or any(_SELLING.search(word) for word in said)
            or said == {"+", "-"}
            or (_SIDE.search(column.heading) and not said <= words.NO)
            or (_BUYING.search(column.heading) and not said <= words.YES)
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

    def _refuse_other_contract(self, column: Profile) -> None:
        """Text that makes an option or a variant of what would be booked as a plain future."""
        if re.search("comment|note|remark|memo|strategy|book", column.heading):
            return
        for text in column.texts:
            word = words.plain(text)
            if not self.has_options and _AN_OPTION.search(word):
                raise self._refusal(column, "strike", text)
            flagged = _A_VARIANT.search(column.heading) and word in words.YES
            if "contract" not in self.filled and (
                flagged or (_A_VARIANT.search(word) and word != "dn")
            ):
                raise self._refusal(column, "contract", text)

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
        if "price" not in self.filled or CHARGES.search(column.heading):
            return None
        units = [words.unit(text) for text in column.texts]
        named = any(unit and len(text) > 1 for unit, text in zip(units, column.texts, strict=True))
        if (named or "basis" in column.heading) and (all(units) or _UNIT.search(column.heading)):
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
            is_settlement = re.search("sett|mtm|mark", heading) and not re.search(
                "prev|prior|date|change|vol", heading
            )
            if (
                is_settlement
                and term_of(self.filled["price"]) != "settlement_price"
                and "price" not in self.settled
            ):
                raise self._refusal(column, "price")
            return None
        by_volume = (
            kind in ("balances", STATEMENT) and term_of(self.filled.get("quantity", "")) == "volume"
        )
        if (
            by_volume
            and re.search(r"interest|eod|c f|clos|end|open$", heading)
            and "quantity" not in self.settled
        ):
            return SECOND_QUANTITY
        if not QUANTITY.search(heading) or _OTHER_QUANTITY.search(heading):
            return None
        if "quantity" in self.settled or any(figure != int(figure) for figure in figures):
            return None
        if kind in ("balances", STATEMENT):  # The day's turnover stands beside the position.
            return None if _OF_THE_DAY.search(heading) else SECOND_QUANTITY
        return None if _OF_THE_POSITION.search(heading) else SECOND_QUANTITY

    def _refusal(self, column: Profile, field: str, text: str | None = None) -> LayoutNeeded:
        shown = quoted(text) if text else column.sample()
        hints = [Hint("columns", field, column.name, "or, if it does not matter, put it in ignore")]
        if field in ("side", "status"):
            hints += [
                Hint(f"words.{field}", text, "", words.CHOICES[field])
                for text in list(column.texts)[:10]
            ]
        return LayoutNeeded(
            f"the column {quoted(column.name)} ({shown}) looks as if it gives the {field}, and "
            "cannot be read for certain.",
            "column_not_read",
            *hints,
        )
