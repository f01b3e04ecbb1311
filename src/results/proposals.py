"""What a proposed write would do: line by line, and added up."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Literal

from ..domain.json_form import JsonForm
from ..domain.positions.attributes import NO_ATTRIBUTES

__all__ = ["ProposalLine", "ProposalTotal"]

ProposedChange = Literal["new", "amend", "cancel", "repeat", "result"]


@dataclass(frozen=True, slots=True, kw_only=True)
class ProposalLine(JsonForm):
    """One record that a proposal holds, or one row of what its dry run gave.

    A record is compared with the ledger as it was when the proposal was made. A field that does not
    apply is None. Prices and values are in the market's currency.

    Attributes:
        line: Its place among the proposal's lines, from 1. The records come first, as given.
        kind: The kind of record, such as "trade" or "cash", or of row, such as "money_moved".
        change: What a record asks for: "new", "amend", "cancel", or "repeat" if the ledger has had
            it already. A row of the dry run is a "result".
        id: The record's id.
        date: The business date.
        account: The account. For a trade with both sides, it is the buyer.
        counterparty: The account on the other side.
        contract: The contract's code.
        quantity: The contracts that `account` gains, or if negative loses. For a cancellation, this
            and the other figures are those of the record that is cancelled.
        price: The price, or a distribution's amount, for one unit of the underlying.
        value: For an entry, the number of contracts times the price and the contract's size. It is
            None if one of those is unknown. For money, the amount that the account receives.
        details: The whole line in words.
        before: For an amendment, what it replaces, in words.
        quantity_before, price_before, value_before: For an amendment, the figures that it replaces.
        usual_price: What `price` is compared with: the contract's last settlement price in the two
            weeks up to `date`, or else the middle one of the proposal's own prices for it.
        attributes: The attributes that a trade is given with. It is empty for any other line.
    """

    line: int = 0
    kind: str
    change: ProposedChange
    id: str | None = None
    date: datetime.date | None = None
    account: str | None = None
    counterparty: str | None = None
    contract: str | None = None
    quantity: int | None = None
    price: Decimal | None = None
    value: Decimal | None = None
    details: str
    before: str | None = None
    quantity_before: int | None = None
    price_before: Decimal | None = None
    value_before: Decimal | None = None
    usual_price: Decimal | None = None
    attributes: Mapping[str, str] = NO_ATTRIBUTES


@dataclass(frozen=True, slots=True, kw_only=True)
class ProposalTotal(JsonForm):
    """A proposal's lines of one kind and one change, added up. What does not apply is None.

    Attributes:
        kind: The lines' `kind`.
        change: Their `change`.
        lines: How many there are.
        contracts: The sum of their quantities, ignoring signs.
        bought: For trades, the contracts that accounts bought.
        sold: For trades, the contracts that accounts sold.
        value: The sum of their values, ignoring signs.
        net: For money, the sum of the amounts with their signs.
        not_valued: How many entries `value` leaves out, for want of a price or a contract's size.
    """

    kind: str
    change: ProposedChange
    lines: int
    contracts: int | None
    bought: int | None
    sold: int | None
    value: Decimal | None
    net: Decimal | None
    not_valued: int | None
