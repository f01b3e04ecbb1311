"""Builds records from tables whose rows may amend or cancel an entry, or are not to be booked.

A status column's words are read as one of these:

    new       an ordinary entry
    part      a partly filled order, booked only if a column says how much was filled
    amend     new details for an entry
    cancel    an instruction to cancel an entry, which must exist
    dead      this row's own entry is not live; it is cancelled if it was ever recorded
    rejected  as dead, unless what was rejected is itself a correction
    skip      a row that the layout says not to book
"""

from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from ...domain.corrections.commands import Amend, Cancel
from ...domain.errors import ExdateError
from ..files.headers import term_of
from ..files.layout import Layout
from .column_readers import ColumnReader
from .guessing.unmapped_columns import SECOND_QUANTITY
from .row_builder import CONTRACT_FIELDS, ID_COMPONENT, FieldValues, RowBuilder
from .shapes import Shape

# Where several columns give a row's status, the earliest of these wins.
_STATUS_PRECEDENCE = ("skip", "rejected", "cancel", "dead", "amend", "part", "new")
_LIVE = ("new", "part")
_CANCELLING = ("cancel", "dead")
_ACCOUNTS = ("account", "buyer", "seller", "from_account", "to_account")


def row_builder_for(
    shape: Shape, columns: Sequence[ColumnReader], layout: Layout, origin: str
) -> RowBuilder:
    """Return a builder for one pass over a table. `origin` tells this table from any other."""
    if any(column.field in ("status", "original_id") for column in columns):
        return _StatusRowBuilder(shape, columns, layout, origin)
    return RowBuilder(shape, columns, layout)


class _StatusRowBuilder(RowBuilder):
    def __init__(
        self, shape: Shape, columns: Sequence[ColumnReader], layout: Layout, origin: str
    ) -> None:
        super().__init__(shape, columns, layout)
        self._origin = origin
        self._id_field = shape.id_field
        self._cancelled_ids: set[str] = set()
        # For each live row so far, the hash of a row that would offset it.
        self._opposites_of_live_rows: set[int] = set()

    def may_lack_details(self, row: Sequence[Any]) -> bool:
        statuses = [
            value for field, value in zip(self._fields, row, strict=False) if field == "status"
        ]
        return _prevailing(statuses) in ("skip", "rejected", *_CANCELLING)

    def record(self, number: int, row: Sequence[Any]) -> Any:
        fields = self._values_by_field(row)
        original_id = fields.pop("original_id", None)
        status = self._checked_status(fields.pop("status", ()), original_id)
        was_never_filled = status == "dead" and fields.get("quantity") == 0
        if status == "skip" or was_never_filled:
            return None
        if self._symbols:  # The contract may be a part of the original's id.
            self._complete_symbol(fields)
        if original_id and ID_COMPONENT in fields:
            original_id = self._joined(fields[ID_COMPONENT], original_id)
        if status in _CANCELLING:
            return self._cancellation(number, fields, status, original_id)

        for step in self._steps:
            step(fields)
        if not self._id_field:
            return self._build(**fields)
        if status == "amend":
            provenance = self._point_at_original(number, fields, status, original_id)
            return Amend(self._build(**fields), **provenance)
        # A new row may name an original only to rebook one that a row above it cancelled.
        names_another = original_id and original_id != fields[self._id_field]
        if names_another and original_id not in self._cancelled_ids:
            why = f"names {original_id}, but nothing says cancel or amend"
            raise self._column_refusal("original_id", why)
        self._opposites_of_live_rows.add(_hash_for_offsetting(fields, sign=-1))
        return self._build(**fields)

    def _checked_status(self, statuses: Sequence[str | None], original_id: str | None) -> str:
        """Return the row's one status, or refuse a status that this table cannot act on."""
        status = _prevailing(statuses)
        if status == "rejected":
            if original_id or "cancel" in statuses or "amend" in statuses:
                why = "asks for a correction that was rejected. Take the row out"
                raise self._column_refusal("status", why)
            status = "dead"
        if status == "part" and not self._knows_what_was_filled():
            why = "says that it was partly filled, but not how much"
            raise self._column_refusal("status", why)
        if not self._id_field and status not in ("skip", *_LIVE):
            why = f"says that it is not live, and {self._shape.kind} have no id"
            raise self._column_refusal("status", why)
        return status

    def _cancellation(
        self, number: int, fields: FieldValues, status: str, original_id: str | None
    ) -> Cancel:
        is_complete = self._gives_a_whole_entry(fields)
        had_opposite_sign = is_complete and self._restore_as_booked(fields)
        for step in self._steps:
            if is_complete or step in (self._join_id, self._to_contracts):
                step(fields)
        provenance = self._point_at_original(number, fields, status, original_id)
        entry_id = fields[self._id_field or ""]
        self._cancelled_ids.add(entry_id)
        kind = self._shape.kind.removesuffix("s")  # A table of "trades" cancels a "trade".
        if not is_complete:
            details = _partial_details(fields)
            return Cancel(entry_id, kind=kind, entry=None, must_exist=True, **provenance, **details)

        entry = self._build(**fields)
        # A dead row may describe an entry that was never recorded. But one that offsets a live row
        # may be there to cancel that row under a new id, and must not be passed over in silence.
        is_reversal = (
            had_opposite_sign
            or _hash_for_offsetting(fields, sign=1) in self._opposites_of_live_rows
        )
        # A row with a `report_id` names another entry, so it too is an instruction to cancel.
        must_exist = is_reversal or status == "cancel" or bool(provenance["report_id"])
        return Cancel(entry_id, kind=kind, entry=entry, must_exist=must_exist, **provenance)

    def _gives_a_whole_entry(self, fields: FieldValues) -> bool:
        """Return whether every required cell is filled, apart from the id and the price."""
        _id_field, *required = self._shape.required.split()
        return all(
            fields[field]
            for field in required
            if field in fields and field != "price" and self._shape.needs_cell(field)
        )

    def _point_at_original(
        self, number: int, fields: FieldValues, status: str, original_id: str | None
    ) -> FieldValues:
        """Put the corrected entry's id in `fields`. Return two arguments of the correction.

        They are `report_id`, the row's own id if that is not the entry's, and `origin`, the row's
        place in its file.
        """
        assert self._id_field, "only a table with ids can hold a correction"
        row_id = fields[self._id_field]
        if not (row_id or original_id):
            heading = self._headings.get("status")
            raise ExdateError(f"{heading} says {status}, but the row has no id.", "invalid_value")
        fields[self._id_field] = original_id or row_id
        report_id = row_id if original_id and original_id != row_id else None
        return {"report_id": report_id, "origin": f"{self._origin} {number}"}

    def _restore_as_booked(self, fields: FieldValues) -> bool:
        """Make a cancellation's fields look like the entry's. Return whether the sign changed.

        A cancellation may lack a price, and often has the opposite sign to what it cancels: "Buy,
        -10" cancels "Buy, 10". The quantity gets the sign that a live row of its side would have.
        """
        given = fields.get("quantity")
        if given and ("side" in fields or "buyer" in fields):
            is_sale = -1 in fields.get("side", ())
            sales_are_negative = self._sells_are_negative
            if sales_are_negative is None:  # No sale has been read yet, so go by this row.
                sales_are_negative = given < 0
            fields["quantity"] = -abs(given) if is_sale and sales_are_negative else abs(given)
        if "price" in fields and fields["price"] is None:
            fields["price"] = Decimal(0)  # A cancellation's price of 0 is not compared.
        return bool(given != fields.get("quantity"))

    def _knows_what_was_filled(self) -> bool:
        """Return whether a heading such as "Filled Qty" is read, or the layout chose the column."""
        return "quantity" in self._layout.columns or any(
            column.field in ("quantity", SECOND_QUANTITY) and term_of(column.header) == "filled"
            for column in self._columns
        )


def _prevailing(statuses: Sequence[str | None]) -> str:
    for status in _STATUS_PRECEDENCE:
        if status in statuses:
            return status
    return "new"


def _partial_details(fields: FieldValues) -> FieldValues:
    """Return what an incomplete cancellation does say, to be checked against the entry."""
    # A contract that is spread over several columns may be incomplete, so it is left out.
    is_whole_code = fields.keys().isdisjoint(CONTRACT_FIELDS)
    return {
        "contract": fields.get("contract") if is_whole_code else None,
        "quantity": fields.get("quantity"),
        "accounts": tuple(filter(None, map(fields.get, _ACCOUNTS))),
    }


def _hash_for_offsetting(fields: FieldValues, sign: int) -> int:
    """Hash a row's details, or with a `sign` of -1 those of a row that would offset it.

    A row with a buyer and a seller is offset by swapping them. Any other is offset by the opposite
    quantity or amount.
    """
    buyer = fields.get("buyer")
    seller = fields.get("seller")
    parties = (buyer, seller) if sign > 0 else (seller, buyer)
    size = fields["quantity" if "quantity" in fields else "amount"]
    signed_size = size * (1 if "buyer" in fields else sign)
    # The size is hashed as text because hash(-1) == hash(-2).
    account = fields.get("account")
    return hash((account, parties, fields.get("contract"), fields.get("price"), str(signed_size)))
