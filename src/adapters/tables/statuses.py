"""Rows that may say that they amend or cancel an entry, or are not to be booked."""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from ...domain.corrections.commands import Amend, Cancel
from ...domain.errors import ExdateError
from ..files.headers import term_of
from ..files.layout import Layout
from .columns import ColumnReader
from .guessing.unmapped_columns import SECOND_QUANTITY
from .row_builder import ID_PART, OF_THE_CONTRACT, Named, RowBuilder
from .shapes import Shape

_GRAVEST_FIRST = ("skip", "rejected", "cancel", "dead", "amend", "part", "new")
_ACCOUNTS = ("account", "buyer", "seller", "from_account", "to_account")


def rows_for(
    shape: Shape, columns: Sequence[ColumnReader], layout: Layout, digest: str
) -> RowBuilder:
    """`digest` tells this table from any other."""
    if any(column.field in ("status", "original_id") for column in columns):
        return _RowsWithStatus(shape, columns, layout, digest)
    return RowBuilder(shape, columns, layout)


class _RowsWithStatus(RowBuilder):
    def __init__(
        self, shape: Shape, columns: Sequence[ColumnReader], layout: Layout, digest: str
    ) -> None:
        super().__init__(shape, columns, layout)
        self._digest = digest
        self._cancelled: set[str] = set()
        self._offsets: set[int] = set()  # Of the live rows, to know a row that offsets one.

    def is_bare(self, row: Sequence[Any]) -> bool:
        statuses = [v for f, v in zip(self._fields, row, strict=False) if f == "status"]
        return _gravest(statuses) in ("skip", "cancel", "dead", "rejected")

    def record(self, number: int, row: Sequence[Any]) -> Any:
        named = self._named(row)
        statuses, original = named.pop("status", ()), named.pop("original_id", None)
        status = _gravest(statuses)
        if status == "rejected" and (original or {"cancel", "amend"} & set(statuses)):
            raise self._unread(
                "status", "asks for a correction that was rejected. Take the row out"
            )
        status = "dead" if status == "rejected" else status
        id_field, heading = self._shape.id_field, self._headings.get("status")
        if status == "skip":
            return None
        if status == "part" and not self._knows_what_was_filled():
            raise self._unread("status", "says that it was partly filled, but not how much")
        if not id_field and status not in ("new", "part"):
            raise self._unread(
                "status", f"says that it is not live, and {self._shape.kind} have no id"
            )
        is_bare = status in ("cancel", "dead") and not all(
            named.get(field)
            for field in self._shape.required.split()[1:]
            if field in named and field != "price" and self._shape.needs_cell(field)
        )
        if status == "dead" and named.get("quantity") == 0:  # An order that was never filled.
            return None
        if original and ID_PART in named:
            original = self._joined(named[ID_PART], original)
        is_reversal = status in ("cancel", "dead") and not is_bare and self._as_booked(named)
        for step in self._steps:
            if not is_bare or step in (self._join_id, self._to_contracts):
                step(named)
        if not id_field:
            return self._build(**named)
        own = named[id_field]
        if status in ("new", "part"):
            if original and original != own and original not in self._cancelled:
                raise self._unread(
                    "original_id", f"names {original}, but nothing says cancel or amend"
                )
            self._offsets.add(_mark(named, -1))
            return self._build(**named)
        if not (own or original):
            raise ExdateError(f"{heading} says {status}, but the row has no id.", "invalid_value")
        named[id_field] = original or own
        source: Named = {"report_id": own if original and original != own else None}
        source["origin"] = f"{self._digest} {number}"
        if status == "amend":
            return Amend(self._build(**named), **source)
        self._cancelled.add(named[id_field])
        entry = None if is_bare else self._build(**named)
        # A dead row that offsets a live one may be there to cancel that one, under a new id.
        is_reversal = is_reversal or (not is_bare and _mark(named, 1) in self._offsets)
        must_exist = is_bare or is_reversal or status == "cancel" or bool(source["report_id"])
        kind = self._shape.kind.removesuffix("s")
        said = source | (_details(named) if is_bare else {})
        return Cancel(named[id_field], kind=kind, entry=entry, must_exist=must_exist, **said)

    def _as_booked(self, named: Named) -> bool:
        """A cancellation may lack a price, and often has the opposite sign. True if it had."""
        given = named.get("quantity")
        if given and ("side" in named or "buyer" in named):
            sells = -1 in named.get("side", ()) and self._sells_are_negative is not False
            named["quantity"] = (
                -abs(given) if sells and (given < 0 or self._sells_are_negative) else abs(given)
            )
        if named.get("price", 0) is None:
            named["price"] = Decimal(0)
        return bool(given != named.get("quantity"))

    def _knows_what_was_filled(self) -> bool:
        return "quantity" in self._layout.columns or any(
            column.field in ("quantity", SECOND_QUANTITY) and term_of(column.header) == "filled"
            for column in self._columns
        )


def _gravest(statuses: Sequence[str | None]) -> str:
    return next((status for status in _GRAVEST_FIRST if status in statuses), "new")


def _details(named: Named) -> Named:
    """What a cancellation says, short of a whole entry. A contract in parts may be incomplete."""
    return {
        "contract": named.get("contract") if named.keys().isdisjoint(OF_THE_CONTRACT) else None,
        "quantity": named.get("quantity"),
        "accounts": tuple(filter(None, map(named.get, _ACCOUNTS))),
    }


def _mark(named: Named, sign: int) -> int:
    sides = (named.get("buyer"), named.get("seller"))[::sign]
    quantity = str(
        named["quantity" if "quantity" in named else "amount"] * (1 if "buyer" in named else sign)
    )
    return hash((named.get("account"), sides, named.get("contract"), named.get("price"), quantity))
