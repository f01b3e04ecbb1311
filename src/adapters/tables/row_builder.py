"""Turns the values that were read from one row's cells into its record.

The values start as a dictionary by field. A few steps rewrite it in place, such as folding the side
into the quantity's sign, until it holds just the arguments of the record's constructor.
"""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any

from ...domain import contracts
from ...domain.arithmetic import exact_quotient, hundredth
from ...domain.errors import ExdateError, quoted
from ...domain.market import whole_unit_name
from ...domain.positions.entries import Trade
from ..files import words
from ..files.headers import term_of, unit_of
from ..files.layout import Hint, Layout, LayoutNeeded
from ..files.symbols import SymbolParts
from .attribute_columns import gather_attributes
from .column_readers import ColumnReader
from .contract_columns import ContractFields, contract_of
from .guessing.unmapped_columns import SECOND_QUANTITY
from .records import BUILDERS
from .shapes import Shape
from .symbol_columns import SymbolCompleter

ID_COMPONENT = "id_component"  # Stands in for a field: a column that a layout joins into the id.
CONTRACT_FIELDS = ("underlying", "expiry", "settlement", "strike", "right")
# Several columns may give one of these fields, so its value is a list.
_LIST_FIELDS = ("status", "right", "currency", "side", SECOND_QUANTITY, ID_COMPONENT)
_UNFILLED_QUANTITY = re.compile("(?i)leaves|remain|unfilled|open|cancel")  # As in "Leaves Qty".
_WORD_OF_HEADING = re.compile(r"[^\s_()\[\]]+")

FieldValues = dict[str, Any]


class RowBuilder:
    """Builds one table's records. It remembers earlier rows, so each pass needs a new one."""

    def __init__(self, shape: Shape, columns: Sequence[ColumnReader], layout: Layout) -> None:
        self._shape = shape
        self._columns = columns
        self._layout = layout
        self._fields = [column.field for column in columns]
        # Reversed, so that the first of several columns for a field gives its heading.
        self._headings = {column.field: column.header for column in reversed(columns)}
        # With a buyer and a seller, the fields are a trade's own, so a call is saved on each row.
        self._build = Trade if "buyer" in self._fields else BUILDERS[shape.kind]
        self._sells_are_negative: bool | None = None  # Decided by the first sale.
        self._money_field = "amount" if "amount" in self._fields else "price"
        has_symbols = bool(layout.symbols) and "contract" in self._fields
        self._symbols = SymbolCompleter(layout, self._headings) if has_symbols else None
        self._steps = self._needed_steps()
        self._list_fields = [
            (field, [index for index, column in enumerate(columns) if column.field == field])
            for field in _LIST_FIELDS
            if field in self._fields
        ]

    def _needed_steps(self) -> list[Callable[[FieldValues], None]]:
        """Choose the steps once for the table, so that a row pays only for those that it needs."""
        present = set(self._fields)
        layout = self._layout
        steps: list[Callable[[FieldValues], None]] = []
        if self._symbols:
            steps.append(self._complete_symbol)
        if ID_COMPONENT in present:
            steps.append(self._join_id)
        if not self._symbols and not present.isdisjoint(CONTRACT_FIELDS):
            steps.append(self._compose_contract)
        if not present.isdisjoint(("side", "long", SECOND_QUANTITY)):
            steps.append(self._sign_quantity)
        if "actual_expiry" in present:
            steps.append(self._drop_expiry_that_the_code_has)
        if layout.expiring_options and self._shape.kind == "prices":
            steps.append(self._drop_price_of_expiring_option)
        if layout.price_per == "contract" and "size" in present:
            steps.append(self._to_price_of_one_unit)
        if layout.quantity_unit == "shares":
            steps.append(self._to_contracts)
        if "currency" in present or (
            self._money_field in present and (layout.price_unit or self._unit(self._money_field))
        ):
            steps.append(self._convert_price)
        if layout.attributes:
            steps.append(partial(gather_attributes, layout.attributes))
        return steps

    def record(self, number: int, row: Sequence[Any]) -> Any:
        """Return the record for line `number`, or None to skip it. `row` has a value per column."""
        fields = self._values_by_field(row)
        for step in self._steps:
            step(fields)
        return self._build(**fields)

    def may_lack_details(self, row: Sequence[Any]) -> bool:
        """Return whether the row's status lets it leave required cells empty."""
        return False

    def _values_by_field(self, row: Sequence[Any]) -> FieldValues:
        fields = dict(zip(self._fields, row, strict=False))
        for field, indexes in self._list_fields:
            fields[field] = [*map(row.__getitem__, indexes)]
        return fields

    def _column_refusal(self, field: str, why: str) -> LayoutNeeded:
        heading = self._headings[field]
        hint = Hint("", "ignore", [heading], "only if the row is to be booked as it is")
        return LayoutNeeded(f"{heading} {why}.", "column_not_read", hint)

    def _join_id(self, fields: FieldValues) -> None:
        components = fields.pop(ID_COMPONENT)
        if self._shape.id_field:
            fields[self._shape.id_field] = self._joined(components)

    def _joined(self, components: Sequence[Any], original: str | None = None) -> str:
        """Join an id's components, as in "2022-03-14/D7".

        With `original`, return the id of the entry that the row corrects: "2022-03-14/D5" for "D5".
        It replaces the one component whose column is not also read for a field.
        """
        texts = ["" if component is None else str(component) for component in components]
        if original:
            id_columns = [column for column in self._columns if column.field == ID_COMPONENT]
            others = {column.header for column in self._columns if column.field != ID_COMPONENT}
            id_only = [i for i, column in enumerate(id_columns) if column.header not in others]
            if len(id_only) != 1:
                why = "cannot be matched to an id of several columns"
                raise self._column_refusal("original_id", why)
            texts[id_only[0]] = original
        return "/".join(texts)

    def _compose_contract(self, fields: FieldValues) -> None:
        given = self._take_contract_fields(fields, fields.get("contract"))
        fields["contract"] = contract_of(given, self._headings)

    def _complete_symbol(self, fields: FieldValues) -> None:
        """Put the contract's code in place of a symbol, in the row's id too. It may be repeated."""
        symbol = fields["contract"]
        if not (self._symbols and symbol):  # A cancellation may leave it out.
            return
        is_taken_apart = isinstance(symbol, SymbolParts)
        if is_taken_apart and symbol.strike and not symbol.has_divisor:
            self._refuse_strike_of_unknown_unit(fields, f"the strike in {quoted(symbol.symbol)}")
        given = self._take_contract_fields(fields, None if is_taken_apart else symbol)
        code = fields["contract"] = self._symbols.contract_of(symbol, given)
        if ID_COMPONENT in fields:
            fields[ID_COMPONENT] = [
                code if isinstance(component, SymbolParts) else component
                for component in fields[ID_COMPONENT]
            ]

    def _take_contract_fields(self, fields: FieldValues, code: str | None) -> ContractFields:
        """Take the parts of a contract out of a row's fields, and return them with its `code`."""
        strike = fields.pop("strike", None)
        if strike and self._strike_is_in_cents(fields, code):
            strike = hundredth(strike)
        return ContractFields(
            code=code,
            underlying=fields.pop("underlying", None),
            expiry=fields.pop("expiry", None),
            settlement=fields.pop("settlement", None),
            strike=strike,
            rights=tuple(filter(None, fields.pop("right", ()))),
        )

    def _strike_is_in_cents(self, fields: FieldValues, code: str | None) -> bool:
        if self._layout.strike_unit:
            return self._layout.strike_unit == "cents"
        if unit := self._unit("strike"):
            return unit.in_cents
        if not (code and contracts.parse(code).strike):
            self._refuse_strike_of_unknown_unit(fields, self._headings["strike"])
        return False

    def _refuse_strike_of_unknown_unit(self, fields: FieldValues, strike_name: str) -> None:
        if not self._layout.strike_unit and self._in_cents(fields):
            raise LayoutNeeded(
                f"the price is in cents, so {strike_name} could be in cents or in "
                f"{whole_unit_name(self._layout.market.currency)}.",
                "ambiguous_value",
                Hint("", "strike_unit", "", "whole or cents"),
            )

    def _sign_quantity(self, fields: FieldValues) -> None:
        """Fold long and short, or a side, into one quantity that is negative for a sale."""
        if "long" in fields:
            self._net_long_and_short(fields)
        if SECOND_QUANTITY in fields:
            self._check_second_quantities(fields["quantity"], fields.pop(SECOND_QUANTITY))
        if sides := {*filter(None, fields.pop("side", ()))}:
            if len(sides) > 1:
                names = " and ".join(c.header for c in self._columns if c.field == "side")
                hint = Hint("", "ignore", [""], f"one of {names}")
                raise LayoutNeeded(f"{names} give opposite sides.", "column_not_read", hint)
            fields["quantity"] = self._signed(fields["quantity"], sides.pop())
        elif "side" in self._headings and fields["quantity"]:
            raise ExdateError(f"{self._headings['side']} is empty.", "invalid_value")

    def _net_long_and_short(self, fields: FieldValues) -> None:
        long = fields.pop("long")
        short = fields.pop("short")
        if long is None and short is None:
            raise ExdateError(
                f"{self._headings['long']} and {self._headings['short']} are both empty.",
                "invalid_value",
            )
        # A position may be both long and short. An entry with an id, such as a trade, may not.
        if (long or 0) < 0 or (long and short and self._shape.id_field):
            raise self._column_refusal("long", "is negative, or the row has a short quantity too")
        net = (long or 0) - abs(short or 0)
        quantity = fields.setdefault("quantity", net)
        if quantity not in (net, abs(net)):
            why = f"and {self._headings['short']} give {net}, not {quantity}"
            raise self._column_refusal("long", why)
        if "side" not in fields:
            fields["quantity"] = net

    def _check_second_quantities(self, quantity: int, others: Sequence[int | None]) -> None:
        """Refuse the row if another column that looks like its quantity gives another figure."""
        headings = [column.header for column in self._columns if column.field == SECOND_QUANTITY]
        for heading, other in zip(headings, others, strict=True):
            if other is None or other == quantity:
                continue
            if other == -quantity and ("side" in self._headings or other > 0):
                continue  # One of the two columns is unsigned.
            is_unfilled = _UNFILLED_QUANTITY.search(heading)
            if other == 0 and is_unfilled and term_of(heading) is None:
                continue  # The order was filled in full.
            first = self._headings.get("quantity", "Long less short")
            choices = f"{quoted(heading)} or {quoted(first)}"
            raise LayoutNeeded(
                f'{heading} "{other}" differs from {first} "{quantity}". Either could be the '
                "quantity.",
                "column_not_read",
                Hint("columns", "quantity", "" if is_unfilled else heading, choices),
            )

    def _signed(self, quantity: int, side: int) -> int:
        """Return `quantity` with the sign of `side`, which is 1 to buy and -1 to sell.

        A table may write its sales as negative, but then it must write all of them so. A row whose
        sign differs from the rest might be a reversal, and is refused.
        """
        if not quantity:
            return 0
        if side < 0 and self._sells_are_negative is None:
            self._sells_are_negative = quantity < 0
        should_be_negative = side < 0 and self._sells_are_negative
        if (quantity < 0) != should_be_negative:
            other = "its side" if side > 0 else "the sales above it"
            raise ExdateError(
                f'the sign of quantity "{quantity}" does not agree with {other}.', "ambiguous_value"
            )
        return side * abs(quantity)

    def _drop_price_of_expiring_option(self, fields: FieldValues) -> None:
        contract = contracts.parse(fields["contract"])
        if contract.strike and fields["date"] in (contract.expiry, fields.get("actual_expiry")):
            fields["price"] = None

    def _drop_expiry_that_the_code_has(self, fields: FieldValues) -> None:
        """Most rows only repeat their code's expiry, which is no figure to record."""
        if fields["actual_expiry"] == contracts.parse(fields["contract"]).expiry:
            del fields["actual_expiry"]

    def _to_price_of_one_unit(self, fields: FieldValues) -> None:
        """Divide the price of a whole contract by the contract's size."""
        is_needed_later = self._shape.kind == "prices" or self._layout.quantity_unit == "shares"
        size = fields.get("size") if is_needed_later else fields.pop("size", None)
        if not (price := fields.get("price")):
            return
        if not size:
            raise ExdateError(
                f"the price is for a whole contract, and {self._headings['size']} gives no size to "
                "divide it by.",
                "invalid_value",
            )
        if (price_of_one_unit := exact_quotient(price, size)) is None:
            raise ExdateError(
                f"the price {price:f} of a contract does not divide exactly by its size {size:f}.",
                "invalid_value",
            )
        fields["price"] = price_of_one_unit

    def _to_contracts(self, fields: FieldValues) -> None:
        """Convert quantities from shares to contracts. Only a price's record keeps the size."""
        size = fields.get("size") if self._shape.kind == "prices" else fields.pop("size", None)
        for field in ("quantity", "open_interest"):
            if not (shares := fields.get(field)):
                continue
            if not size or (count := shares / Fraction(size)).denominator != 1:
                raise ExdateError(
                    f"{shares} shares are not a whole number of contracts of the size "
                    f"{size or 'that is missing'}.",
                    "invalid_value",
                )
            fields[field] = int(count)

    def _convert_price(self, fields: FieldValues) -> None:
        """Convert a price or amount from cents, and refuse one in a foreign currency."""
        in_cents = self._in_cents(fields)
        accepted = self._layout.accepted_currency
        stated_units = [(self._money_field, self._unit(self._money_field))]
        stated_units += [("currency", unit) for unit in fields.pop("currency", ())]
        if fields.get(self._money_field) is None:
            return
        for field, unit in stated_units:
            if unit and unit.currency not in (None, accepted):
                comment = "its figures are then booked unconverted"
                raise LayoutNeeded(
                    f"{self._headings[field]} says that the price is in {unit.currency}, not "
                    f"{accepted}.",
                    "foreign_currency",
                    Hint("", "currency", unit.currency or "", comment),
                )
        if in_cents and self._layout.price_unit == "rand":  # Whole units, in any currency.
            raise ExdateError(
                "the price is in cents, but the layout says whole units.", "ambiguous_value"
            )
        if in_cents:
            fields[self._money_field] = hundredth(fields[self._money_field])

    def _in_cents(self, fields: FieldValues) -> bool:
        units = [self._unit(self._money_field), *fields.get("currency", ())]
        return self._layout.price_unit == "cents" or any(unit and unit.in_cents for unit in units)

    def _unit(self, field: str) -> words.UnitOfMeasure | None:
        """Return the unit that a field's heading states, as in "Price (ZAc)".

        Refuse an amount whose heading has "%".
        """
        heading = self._headings.get(field, "")
        if field != "amount":
            return unit_of(heading)
        if "%" in heading:
            raise ExdateError(f"{heading} is a rate, and an amount is needed.", "ambiguous_value")
        later_words = _WORD_OF_HEADING.findall(heading)[1:]  # As in "Dividend cents per share".
        return unit_of(heading) or next(filter(None, map(words.unit, later_words)), None)
