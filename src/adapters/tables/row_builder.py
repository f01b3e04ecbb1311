"""From one row's values to its record."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

from ...domain import contracts
from ...domain.arithmetic import hundredth
from ...domain.errors import ExdateError, quoted
from ...domain.positions.entries import Trade
from ..files import words
from ..files.headers import term_of, unit_of
from ..files.layout import Hint, Layout, LayoutNeeded
from .columns import ColumnReader
from .contract_columns import Parts, contract_of
from .guessing.unmapped_columns import SECOND_QUANTITY
from .records import BUILDERS
from .shapes import Shape

ID_PART = "id_part"
_MAY_BE_SEVERAL = ("status", "right", "currency", "side", SECOND_QUANTITY, ID_PART)
OF_THE_CONTRACT = ("underlying", "expiry", "settlement", "strike", "right")

Named = dict[str, Any]


class RowBuilder:
    """Reads the rows of one pass, in order."""

    def __init__(self, shape: Shape, columns: Sequence[ColumnReader], layout: Layout) -> None:
        self._shape, self._columns, self._layout = shape, columns, layout
        self._fields = [column.field for column in columns]
        self._headings = {column.field: column.header for column in reversed(columns)}
        self._build = Trade if "buyer" in self._fields else BUILDERS[shape.kind]
        self._sells_are_negative: bool | None = None
        has = self._headings.keys()
        self._money = "amount" if "amount" in has else "price"
        priced = self._money in has and (
            "currency" in has or layout.price_unit or self._unit(self._money)
        )
        steps = (
            (self._join_id, ID_PART in has),
            (self._compose_contract, not has.isdisjoint(OF_THE_CONTRACT)),
            (self._sign, not has.isdisjoint(("side", "long", SECOND_QUANTITY))),
            (self._drop_expiring, layout.expiring_options and shape.kind == "prices"),
            (self._to_contracts, layout.quantity_unit == "shares"),
            (self._to_rand, priced or "currency" in has),
        )
        self._steps = [step for step, needed in steps if needed]
        places = {f: [n for n, its in enumerate(self._fields) if its == f] for f in _MAY_BE_SEVERAL}
        self._several = [(field, its) for field, its in places.items() if its]

    def record(self, number: int, row: Sequence[Any]) -> Any:
        """None for a row that is to be skipped."""
        named = self._named(row)
        for step in self._steps:
            step(named)
        return self._build(**named)

    def is_bare(self, row: Sequence[Any]) -> bool:
        """May this row do without the details that an entry needs?"""
        return False

    def _named(self, row: Sequence[Any]) -> Named:
        named = dict(zip(self._fields, row, strict=False))
        for field, places in self._several:
            named[field] = [*map(row.__getitem__, places)]
        return named

    def _unread(self, field: str, why: str) -> LayoutNeeded:
        heading = self._headings[field]
        hint = Hint("", "ignore", [heading], "only if the row is to be booked as it stands")
        return LayoutNeeded(f"{heading} {why}.", "column_not_read", hint)

    def _join_id(self, named: Named) -> None:
        parts = named.pop(ID_PART)
        if self._shape.id_field:
            named[self._shape.id_field] = self._joined(parts)

    def _joined(self, parts: Sequence[Any], original: str | None = None) -> str:
        """An original's id takes the place of the one part that fills no other field."""
        texts = ["" if part is None else str(part) for part in parts]
        if original:
            columns = [column for column in self._columns if column.field == ID_PART]
            others = {column.header for column in self._columns if column.field != ID_PART}
            own = [n for n, column in enumerate(columns) if column.header not in others]
            if len(own) != 1:
                raise self._unread("original_id", "cannot be matched to an id of several columns")
            texts[own[0]] = original
        return "/".join(texts)

    def _compose_contract(self, named: Named) -> None:
        code, strike = named.get("contract"), named.pop("strike", None)
        if strike and self._strike_unit(named, code) == "cents":
            strike = hundredth(strike)
        parts = Parts(
            code=code,
            underlying=named.pop("underlying", None),
            expiry=named.pop("expiry", None),
            settlement=named.pop("settlement", None),
            strike=strike,
            rights=[right for right in named.pop("right", ()) if right],
        )
        named["contract"] = contract_of(parts, self._headings)

    def _strike_unit(self, named: Named, code: str | None) -> str:
        if self._layout.strike_unit:
            return self._layout.strike_unit
        if unit := self._unit("strike"):
            return "cents" if unit.in_cents else "rand"
        if self._in_cents(named) and not (code and contracts.parse(code).strike):
            raise LayoutNeeded(
                f"the price is in cents, so {self._headings['strike']} could be in cents or in "
                f"rand.",
                "ambiguous_value",
                Hint("", "strike_unit", "", "rand or cents"),
            )
        return "rand"

    def _sign(self, named: Named) -> None:
        if "long" in named:
            long, short = named.pop("long"), named.pop("short")
            if long is None and short is None:
                raise ExdateError(
                    f"{self._headings['long']} and {self._headings['short']} are both empty.",
                    "invalid_value",
                )
            if (long or 0) < 0 or (long and short and self._shape.id_field):
                raise self._unread("long", "is negative, or stands beside a short")
            net = (long or 0) - abs(short or 0)
            if named.setdefault("quantity", net) not in (net, abs(net)):
                raise self._unread(
                    "long", f"and {self._headings['short']} give {net}, not {named['quantity']}"
                )
            if "side" not in named:
                named["quantity"] = net
        if SECOND_QUANTITY in named:
            self._check_rivals(named["quantity"], named.pop(SECOND_QUANTITY))
        if sides := {*filter(None, named.pop("side", ()))}:
            if len(sides) > 1:
                names = " and ".join(c.header for c in self._columns if c.field == "side")
                hint = Hint("", "ignore", [""], f"one of {names}")
                raise LayoutNeeded(f"{names} give opposite sides.", "column_not_read", hint)
            named["quantity"] = self._signed(named["quantity"], sides.pop())
        elif "side" in self._headings and named["quantity"]:
            raise ExdateError(f"{self._headings['side']} is empty.", "invalid_value")

    def _check_rivals(self, quantity: int, rivals: Sequence[int | None]) -> None:
        headings = [column.header for column in self._columns if column.field == SECOND_QUANTITY]
        for heading, rival in zip(headings, rivals, strict=True):
            nothing_left = not rival and term_of(heading) is None and _LEFT.search(heading)
            agrees = (
                rival == quantity
                or ("side" in self._headings and rival == -quantity)
                or rival == -quantity > 0
            )
            if rival is not None and not (agrees or nothing_left):
                first = self._headings.get("quantity", "Long less short")
                raise LayoutNeeded(
                    f'{heading} "{rival}" differs from {first} "{quantity}". Either could be the '
                    f"quantity.",
                    "column_not_read",
                    Hint(
                        "columns",
                        "quantity",
                        "" if _LEFT.search(heading) else heading,
                        f"{quoted(heading)} or {quoted(first)}",
                    ),
                )

    def _signed(self, quantity: int, side: int) -> int:
        """Sales may be written as negative, if all are. Among others, one might be a reversal."""
        if side < 0 and quantity and self._sells_are_negative is None:
            self._sells_are_negative = quantity < 0
        if quantity and (quantity < 0) != (side < 0 and self._sells_are_negative):
            other = "its side" if side > 0 else "the sales above it"
            raise ExdateError(
                f'the sign of quantity "{quantity}" does not agree with {other}.', "ambiguous_value"
            )
        return side * abs(quantity)

    def _drop_expiring(self, named: Named) -> None:
        contract = contracts.parse(named["contract"])
        if contract.strike and contract.expiry == named["date"]:
            named["price"] = None

    def _to_contracts(self, named: Named) -> None:
        size = named.get("size") if self._shape.kind == "prices" else named.pop("size", None)
        for field in ("quantity", "open_interest"):
            if not (shares := named.get(field)):
                continue
            if not size or (count := shares / Fraction(size)).denominator != 1:
                raise ExdateError(
                    f"{shares} shares are not a whole number of contracts of the size "
                    f"{size or 'that is missing'}.",
                    "invalid_value",
                )
            named[field] = int(count)

    def _to_rand(self, named: Named) -> None:
        in_cents, accepted = self._in_cents(named), self._layout.accepted_currency
        units = [
            (self._money, self._unit(self._money)),
            *(("currency", u) for u in named.pop("currency", ())),
        ]
        if named.get(self._money) is None:
            return
        for field, unit in units:
            if unit and unit.currency not in (None, accepted):
                raise LayoutNeeded(
                    f"{self._headings[field]} says that the price is in {unit.currency}, not "
                    f"{accepted}.",
                    "foreign_currency",
                    Hint(
                        "",
                        "currency",
                        unit.currency or "",
                        "its figures are then booked unconverted",
                    ),
                )
        if in_cents and self._layout.price_unit == "rand":
            raise ExdateError("the price is in cents, but the layout says rand.", "ambiguous_value")
        if in_cents:
            named[self._money] = hundredth(named[self._money])

    def _in_cents(self, named: Named) -> bool:
        units = [self._unit(self._money), *named.get("currency", ())]
        return self._layout.price_unit == "cents" or any(unit and unit.in_cents for unit in units)

    def _unit(self, field: str) -> Any:
        heading = self._headings.get(field, "")
        if field == "amount" and "%" in heading:
            raise ExdateError(f"{heading} is a rate, and an amount is needed.", "ambiguous_value")
        said = re.findall(r"[^\s_()\[\]]+", heading)[1:] if field == "amount" else ()
        return unit_of(heading) or next(filter(None, map(words.unit, said)), None)


_LEFT = re.compile("(?i)leaves|remain|unfilled|open|cancel")
