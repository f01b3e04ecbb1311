"""Judges each unmapped column, which is one that fills no field, by its heading and its cells.

One that looks as if it affects the booking is read, or refuses the file. The rest are ignored,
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
from .profiles import ColumnProfile

SECOND_QUANTITY = "second_quantity"
"""Not a field, but a second quantity. It is harmless only while it equals the first."""

_MOST_WORDS_DRAFTED = 20  # A column with more distinct texts is not one of sides or statuses.

# The patterns are matched against text in lower case, with spaces for punctuation: "b s" is "B/S".
_PROSE_HEADING = re.compile(r"comment|note|remark|memo|narrative|descr|text|detail|reason")
NAME_HEADING = re.compile(
    r"trader|dealer|user|desk|book|broker|name|venue|exchange|market|capacity|strategy|portfolio|"
    r"party|member|clearer|operator|\bby$|open close|\bo c\b|effect|order type|liquidity|origin$|"
    r"cust"
)
_COUNTERPARTY_SIDE = re.compile(
    r"(party|cpty|contra|aggressor|broker|their|other).* (side|b s|direction)"
)
_LINKED_TRADE = re.compile(r"(linked|related|parent|ref|referenced) (trade|deal|exec)|exec ref")
_CANCELLED = re.compile(r"\b(cancel|cxl|bust|void|delet|revers|reject|annul|supersed|inactive)")
# A status that is not the trade's own, as in "Settlement Status".
_OF_SOMETHING_ELSE = re.compile("settle|account|client|confirm|allocation|pay|report")
_SELLING = re.compile(r"\b(sell|sold|sale|sld|short)\b")
_BUYING = re.compile(r"^(is )?(buy|long|bought|purchase)$")
# As in "700 C", "700 call" or "put 700".
_AN_OPTION = re.compile(r"(^| )\d+ ?(c|p|call|put)$|\d (call|put)\b|\b(call|put) \d")
# A variant of a contract, such as a dividend-neutral future.
_A_VARIANT = re.compile(r"\b(dn|quanto|mini|maxi|rodi|sabor)\b")
_GENERIC_HEADING = re.compile(
    r"\b(action|activity|event|type|transaction|txn|operation|flag|ind\w*)\b"
)
_STATUS_HEADING = re.compile(r"\b(status|state)\b")
_SIDE_HEADING = re.compile(
    r"\b(side|sign|direction|buy sell|b s|long short|short|sell|bs|writer)\b"
)
_LIVE = re.compile(r"^(is )?(active|live|valid)\b")
_STRIKE = re.compile(r"\b(strike|strk|exercise (price|px|level)|k$)")
_UNIT = re.compile(r"\b(currency|ccy|unit|units|quot\w+|denomination|scale|divisor)\b")
MONEY_HEADING = re.compile(
    r"fee|comm|brokerage|vat|tax|margin|base|report|account|value|amount|p l|pnl"
)
QUANTITY_HEADING = re.compile(
    r"\b(qty|quantity|lots|contracts|volume|vol|units|filled|fill|traded|dealt|executed|done|"
    r"allocated|leaves|"
    r"remaining|unfilled|position|pos|holding|net$|balance|long|short|bought|sold)\b"
)
# A figure that is not the row's own quantity, as in "Previous Position" or "Order Qty".
_OTHER_QUANTITY = re.compile(
    r"\b(opening|open interest|previous|prev|prior|sod|start|b f|change|limit|value|amount|cash|"
    r"margin|price|id|no|ref|date|implied|delta|shares|order|ordered|available|time)\b"
)
_TURNOVER_HEADING = re.compile(r"\b(volume|vol|bought|sold|traded|buy|sell)\b")
_POSITION_HEADING = re.compile(r"\b(position|pos|holding|net|balance)\b")
_ACCOUNT_HEADING = re.compile(r"acc|client|^(from|to)\b|source|dest|receiv|deliver")
_SCALE_HEADING = re.compile("scale|divisor|price (factor|multiplier)")
_CLOSING_POSITION_HEADING = re.compile(r"interest|eod|c f|clos|end|open$")


def _are_sides_in_full(texts: set[str]) -> bool:
    """Return whether each text is a side that is spelt out, such as "buy" and not "b"."""
    return all(len(text) > 2 and words.side(text) for text in texts)


@dataclass(frozen=True, slots=True)
class UnmappedColumns:
    """What is known of a table, by which each of its unmapped columns is judged.

    Attributes:
        shape: The kind of table, with its fields.
        filled: The heading that fills each field; empty for a constant. It has "long_short" too if
            the sides are worded as long and short. The caller adds each role as it is given.
        stated_by_layout: The fields under the layout's [columns], and "kind" and "price_unit" if
            it gives them. These are not doubted.
        has_negatives: Whether any quantity is negative.
        has_options: Whether there is a column of strikes, or the code of an option.
        has_corrections: Whether some cell has a word such as "cancelled" or "amended".
        has_closings: Whether some column says that a trade closes a position.
    """

    shape: Shape
    filled: dict[str, str]
    stated_by_layout: Collection[str]
    has_negatives: bool
    has_options: bool
    has_corrections: bool
    has_closings: bool

    def role(self, column: ColumnProfile) -> str | None:
        """Return the field that the column is read for, or None if it is ignored.

        Raise `LayoutNeeded` if it seems to affect the booking, but cannot be read for certain.
        """
        field = self._guess_field(column)
        if field and not self._rows_can_use(field, column):
            given = "a quantity" if field == SECOND_QUANTITY else f"a {field}"
            raise LayoutNeeded(
                f"the column {quoted(column.name)} ({column.sample()}) looks as if it gives "
                f"{given}, which this table of {self.shape.kind} cannot use. It may change what "
                "the rows mean.",
                "column_not_read",
                Hint("", "ignore", [column.name], "only if the rows are to be booked as they are"),
            )
        return field

    def _rows_can_use(self, field: str, column: ColumnProfile) -> bool:
        """Return whether this shape's rows can act on a column that seems to give `field`."""
        if self.shape.takes(field):
            return True
        if field == "status":  # In any table, a row that is not live is refused by itself.
            return True
        if field == SECOND_QUANTITY:
            return self.shape.takes("quantity")
        if field == "side":  # Purchases leave an unsigned quantity as it is.
            only_purchases = all(words.side(text) == 1 for text in column.plain_texts)
            return self.shape.takes("quantity") and only_purchases
        return False

    def _guess_field(self, column: ColumnProfile) -> str | None:
        """Return the field that the column seems to give, even if the shape has no such field."""
        if self.shape.kind == "accounts" or not column.texts:
            return None
        heading = column.heading
        self._refuse_other_account_of_transfer(column)
        if _COUNTERPARTY_SIDE.search(heading):
            if self.is_unsigned:
                raise self._refusal(column, "side")
            return None
        may_link = self.has_corrections and self.shape.takes("original_id")
        if may_link and _LINKED_TRADE.search(heading):
            return None if "original_id" in self.filled else "original_id"
        if _CANCELLED.search(heading) and not column.plain_texts <= words.NO:
            raise self._refusal(column, "status")
        self._refuse_other_contract(column)
        if _PROSE_HEADING.search(heading) or NAME_HEADING.search(heading):
            return self._judge_names_or_prose(column)
        # Each of these returns a field, refuses the file, or returns None to let the next one try.
        for test in (
            self._as_status,
            self._as_side,
            self._as_part_of_contract,
            self._as_currency,
            self._as_price_or_quantity,
        ):
            if role := test(column):
                return role
        return None

    def _refuse_other_account_of_transfer(self, column: ColumnProfile) -> None:
        """Refuse a likely second account in transfers that would be booked with only one."""
        has_both_accounts = "from_account" in self.filled and "to_account" in self.filled
        if self.shape.kind != "transfers" or has_both_accounts:
            return
        if _ACCOUNT_HEADING.search(column.heading):
            missing = "to_account" if "from_account" in self.filled else "from_account"
            raise self._refusal(column, missing)

    def _judge_names_or_prose(self, column: ColumnProfile) -> str | None:
        """Judge names or prose. They may mention anything, so only a plain statement counts."""
        for text in column.status_like_texts:
            says_only_cancel = re.fullmatch("(?i)cancel|bust|revers(ed|al)", text)
            if says_only_cancel or words.status(words.plain(text)) in ("dead", "rejected"):
                raise self._refusal(column, "status", text)
        unit_is_given = {"currency", "price_unit"} & {*self.filled, *self.stated_by_layout}
        if "price" in self.filled and not unit_is_given:
            for text in column.texts:
                if re.search(r"(?i)\bin cents\b", text) and not MONEY_HEADING.search(text.lower()):
                    raise self._refusal(column, "currency", text)
        texts = column.plain_texts
        if _are_sides_in_full(texts):
            return self._as_side(column)
        if _PROSE_HEADING.search(column.heading) and self.is_unsigned:
            first_words = {text.split()[0] for text in texts}  # As in "Sold 5 AGL".
            if _are_sides_in_full(first_words) and -1 in map(words.side, first_words):
                raise self._refusal(column, "side")
        if "open" in column.heading or column.heading in ("o c", "position effect"):
            sides_are_positions = self.shape.kind == "trades" and self.filled.get("long_short")
            if sides_are_positions and texts & words.CLOSING:  # To close a long is to sell.
                raise self._refusal(column, "side")
        return None

    def _as_status(self, column: ColumnProfile) -> str | None:
        """Return "status" if the column seems to say whether each row is live or a correction.

        Return "side" for the one look-alike: a column such as "Exec Type" that holds only B and S.
        """
        texts = column.plain_texts
        heading = column.heading
        if term_of(column.name) == "original_id" and not self.shape.takes("original_id"):
            raise self._refusal(column, "status")
        if _LIVE.search(heading) and not texts <= words.YES:
            raise self._refusal(column, "status")
        if _STATUS_HEADING.search(heading):
            if _OF_SOMETHING_ELSE.search(heading):
                return "status" if any(map(_CANCELLED.search, texts)) else None
            if "status" not in self.filled:
                return "status"
        # In FIX's one-character codes, "F", "0" and "N" all mean an ordinary trade.
        has_unusual_codes = not texts <= {"f", "0", "n"} and max(map(len, texts)) == 1
        if has_unusual_codes and re.search("(exec|trans) type", heading):
            return "side" if all(map(words.side, texts)) else "status"
        if column.status_like_texts or (self.shape.kind == "trades" and texts & words.NOT_TRADES):
            return "status"
        # N for new, beside a letter such as C for cancel or A for amend.
        has_initials = "n" in texts and texts & {"c", "x", "d", "a", "r"}
        return "status" if has_initials and _GENERIC_HEADING.search(heading) else None

    def _as_side(self, column: ColumnProfile) -> str | None:
        """Return "side" if the cells are all sides. Refuse a column that may hide sales."""
        texts = column.plain_texts
        kind = self.shape.kind
        all_are_sides = all(words.side(text, kind) for text in texts)
        if not self.shape.takes("side"):
            if kind == "prices" and all_are_sides and any(len(text) > 1 for text in texts):
                raise self._refusal(column, "side")
            return None
        if kind == "trades" and texts <= words.LONGS | words.SHORTS and texts != {"s"}:
            # Long or short may describe the position, and not the trade. "S" alone may be "sell".
            if self.is_unsigned and (texts & words.SHORTS or self.has_closings):
                raise self._refusal(column, "side")
            return None
        heading_fits = _GENERIC_HEADING.search(column.heading) or _SIDE_HEADING.search(
            column.heading
        )
        if all_are_sides and (heading_fits or any(len(text) > 2 for text in texts)):
            has_buys_or_sells = texts - words.LONGS - words.SHORTS
            if kind == "balances" and "kind" not in self.stated_by_layout and has_buys_or_sells:
                raise LayoutNeeded(
                    f"{quoted(column.name)} holds purchases and sales ({column.sample()}), but "
                    "there is no trade id. If these are balances, say so with --kind.",
                    "ambiguous_table",
                    Hint("", "kind", "trades"),
                    Hint("", "id", [""], "the headings that tell one trade from another"),
                )
            return "side"
        if self.is_unsigned and self._may_mark_sales(column):
            raise self._refusal(column, "side")
        return None

    def _may_mark_sales(self, column: ColumnProfile) -> bool:
        """Return whether a column that cannot be read as sides may still mark some sales."""
        texts = column.plain_texts
        heading = column.heading
        sales = {text for text in texts if words.side(text, self.shape.kind) == -1}
        sales |= texts & words.MAY_BE_SALES
        # Among many codes, a short one such as "S" may occur by chance.
        if sales - {"-"} and (len(texts) < 10 or any(len(text) > 2 for text in sales)):
            return True
        if any(map(_SELLING.search, texts)):
            return True
        holds_unit_signs = "-1" in column.texts and column.texts.keys() <= {"-1", "1", "+1"}
        if holds_unit_signs or texts == {"+", "-"}:
            return True
        if _SIDE_HEADING.search(heading) and not texts <= words.NO:
            return True
        if _BUYING.search(heading) and not texts <= words.YES:
            return True
        # Two unknown words under "Action" may be buy and sell in another language.
        if len(texts) == 2 and re.search("action|transaction", heading):
            has_digits = any(map(str.isdigit, "".join(texts)))
            return not has_digits and texts.isdisjoint(words.STATUS)
        return False

    @property
    def is_unsigned(self) -> bool:
        """Whether every row would be booked as a purchase."""
        signed = self.has_negatives or {"side", "long"} & self.filled.keys()
        return self.shape.takes("side") and not signed

    def _refuse_other_contract(self, column: ColumnProfile) -> None:
        """Refuse text that makes an option or a variant of what would be booked as a future."""
        if re.search("comment|note|remark|memo|strategy|book", column.heading):
            return
        for text in column.texts:
            word = words.plain(text)
            if not self.has_options and _AN_OPTION.search(word):
                raise self._refusal(column, "strike", text)
            # A bare "DN" is let through, because it can be read as the field `right`.
            flagged = _A_VARIANT.search(column.heading) and word in words.YES
            if "contract" not in self.filled and (
                flagged or (_A_VARIANT.search(word) and word != "dn")
            ):
                raise self._refusal(column, "contract", text)

    def _as_part_of_contract(self, column: ColumnProfile) -> str | None:
        """Return "strike", "right" or "settlement" if the column gives that part of a contract."""
        texts = column.plain_texts
        heading = column.heading
        if _STRIKE.search(heading) and any(column.figures):
            if "strike" in self.filled:
                raise self._refusal(column, "strike")
            return "strike"
        rights = {words.RIGHTS.get(word) for word in texts}
        in_words = any(len(word) > 2 and words.RIGHTS.get(word) for word in texts)
        if None not in rights and (in_words or {"C", "P"} <= rights):
            return "right"
        if texts & {"call", "put", "calls", "puts", "option", "options", "cfd"} and len(texts) < 10:
            return "right"
        if texts <= words.SETTLEMENTS.keys() and texts & {"phy", "csh", "physical"}:
            return None if "settlement" in self.filled else "settlement"
        return None

    def _as_currency(self, column: ColumnProfile) -> str | None:
        """Return "currency" if the column gives the unit of the price or amount.

        Refuse a scale other than 1.
        """
        if "amount" in self.filled:
            return self._as_unit_of_amount(column)
        if "price" not in self.filled or MONEY_HEADING.search(column.heading):
            return None
        units = [words.unit(text) for text in column.texts]
        names_a_unit = any(
            unit and len(text) > 1 for unit, text in zip(units, column.texts, strict=True)
        )
        if (names_a_unit or "basis" in column.heading) and (
            all(units) or _UNIT.search(column.heading)
        ):
            return "currency"
        if re.search("currency|ccy", column.heading) or (
            _UNIT.search(column.heading) and all(units)
        ):
            return "currency"
        if _SCALE_HEADING.search(column.heading) and set(column.figures) != {1}:
            raise self._refusal(column, "currency")
        return None

    def _as_unit_of_amount(self, column: ColumnProfile) -> str | None:
        """Return "currency" if the column names an amount's currency. Refuse cents or a scale.

        Cents are not converted on a guess: beside a dividend, they may be the share price's unit.
        """
        heading = column.heading.replace("amount", "")  # "Amount Unit" is the amount's own.
        if MONEY_HEADING.search(heading):
            return None
        if _SCALE_HEADING.search(heading) and set(column.figures) != {1}:
            raise self._refusal(column, "currency")
        units = [words.unit(text) for text in column.texts if len(text) > 1]
        if any(unit and unit.in_cents for unit in units):
            if "price_unit" in self.stated_by_layout:
                return None
            raise self._refusal(column, "currency")
        return "currency" if units and all(units) and _UNIT.search(heading) else None

    def _as_price_or_quantity(self, column: ColumnProfile) -> str | None:
        """Judge a column of numbers, which may be a better price or quantity than the one taken."""
        figures = column.figures
        heading = column.heading
        kind = self.shape.kind
        if not figures or unit_of(column.name):
            return None
        if kind == "prices":
            is_other_figure = re.search("prev|prior|date|change|vol", heading)
            is_settlement = re.search("sett|mtm|mark", heading) and not is_other_figure
            if (
                is_settlement
                and term_of(self.filled["price"]) != "settlement_price"
                and "price" not in self.stated_by_layout
            ):
                raise self._refusal(column, "price")
            return None
        if "quantity" in self.stated_by_layout:
            return None
        holds_positions = kind in ("balances", STATEMENT)
        quantity_is_volume = term_of(self.filled.get("quantity", "")) == "volume"
        if holds_positions and quantity_is_volume and _CLOSING_POSITION_HEADING.search(heading):
            return SECOND_QUANTITY
        if not QUANTITY_HEADING.search(heading) or _OTHER_QUANTITY.search(heading):
            return None
        if any(figure != int(figure) for figure in figures):
            return None
        if holds_positions:  # The day's turnover is often shown beside the position.
            return None if _TURNOVER_HEADING.search(heading) else SECOND_QUANTITY
        return None if _POSITION_HEADING.search(heading) else SECOND_QUANTITY

    def _refusal(self, column: ColumnProfile, field: str, text: str | None = None) -> LayoutNeeded:
        """Return the error to raise for a column that may give `field`, quoting `text` if given."""
        shown = quoted(text) if text else column.sample()
        return LayoutNeeded(
            f"the column {quoted(column.name)} ({shown}) looks as if it gives the {field}, and "
            "cannot be read for certain.",
            "column_not_read",
            *self._hints_for(column, field),
        )

    def _hints_for(self, column: ColumnProfile, field: str) -> list[Hint]:
        """Return the lines of a layout that would read a column for `field`, or else ignore it."""
        if not self._could_be_read_for(column, field):
            comment = "only if the rows are to be booked as they are"
            hints = [Hint("", "ignore", [column.name], comment)]
            if field == "currency":
                hints.append(Hint("", "price_unit", "", "whole or cents"))
            return hints
        hints = [Hint("columns", field, column.name, "or, if it does not matter, put it in ignore")]
        if field in ("side", "status"):
            choices = words.CHOICES[field]
            hints += [Hint(f"words.{field}", text, "", choices) for text in column.texts]
        if field == "price":  # The column that was taken as the price is then left over.
            hints.append(Hint("", "ignore", [self.filled["price"]]))
        return hints

    def _could_be_read_for(self, column: ColumnProfile, field: str) -> bool:
        """Return whether a layout that maps a column to `field` could read the table."""
        if field in ("from_account", "to_account", "price"):
            return True
        if not self.shape.takes(field) or field == "contract":
            return False
        if field == "currency":
            return all(map(words.unit, column.texts))
        if field == "strike":
            return bool(column.figures) and "strike" not in self.filled
        return field not in self.filled and len(column.texts) <= _MOST_WORDS_DRAFTED
