"""Reads the terms of the trade in a TradeCaptureReport, or in one leg of a spread.

The terms are the date, contract, quantity, price, buyer and seller.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from typing import Any

from ...domain import values
from ...domain.arithmetic import hundredth
from ...domain.errors import ExdateError, quoted
from ...domain.positions.attributes import NO_ATTRIBUTES
from ...domain.positions.entries import Trade
from ..files.layout import Hint, Layout, LayoutNeeded
from . import tags
from .accounts import AccountReader, no_account
from .attributes import FixAttributeReader
from .doubts import CONTRACTS, is_price_for_one_unit
from .instruments import InstrumentReader
from .meaning import AMEND, CANCEL
from .message import Fields, Message, Side, read_date, read_number, require
from .tags import CENT_CURRENCIES

# Values of Side. In a spread, the last two mean that each leg is as it is defined, or the opposite.
_AS_DEFINED = "B"
_OPPOSITE = "C"
_IS_BUY_BY_SIDE = {
    "1": True,  # Buy
    "3": True,  # BuyMinus
    "2": False,  # Sell
    "4": False,  # SellPlus
    "5": False,  # SellShort
    "6": False,  # SellShortExempt
    "H": False,  # SellUndisclosed
    _AS_DEFINED: True,
    _OPPOSITE: False,
}

_REQUIRED_OF_A_TRADE = (tags.TRADE_DATE, tags.LAST_QTY, tags.LAST_PX)
_REQUIRED_OF_A_LEG = (*_REQUIRED_OF_A_TRADE, tags.LEG_SIDE)


class TradeTermsReader:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._instruments = InstrumentReader(layout)
        self._accounts = AccountReader(layout)
        self.attributes = FixAttributeReader(layout, partial(self._is_buy, side_tag=tags.SIDE))
        self._is_buy_by_side = dict(_IS_BUY_BY_SIDE)
        for side, word in layout.words.get("side", {}).items():
            if side and word in ("buy", "sell"):
                self._is_buy_by_side[side] = word == "buy"

    def trade(
        self, trade_id: str, fields: Fields, message: Message, *, action: str, is_leg: bool
    ) -> Trade:
        """Return the trade. For a leg, `fields` are the leg's own and `message` is the spread's.

        Missing fields, and faults in the currency, contract, accounts and units, are joined into
        one refusal. It has the hints of them all, which may be none.
        """
        sides = message.sides
        try:
            require(fields, *(_REQUIRED_OF_A_LEG if is_leg else _REQUIRED_OF_A_TRADE))
            in_cents = self._is_priced_in_cents(fields, sides)
            contract = self._instruments.contract_code(fields, priced_in_cents=in_cents)
            account_by_is_buy = self._side_accounts(fields, sides)
            self._refuse_other_units(fields, sides, is_leg)
            buyer = account_by_is_buy.get(True)
            seller = account_by_is_buy.get(False)
            if is_leg and self._leg_is_opposite(fields, sides):
                buyer, seller = seller, buyer
        except ExdateError as first_fault:
            faults = self._all_faults(fields, sides, is_leg) or [first_fault]
            hints = [hint for fault in faults for hint in getattr(fault, "hints", ())]
            raise LayoutNeeded(" And ".join(map(str, faults)), faults[0].code, *hints) from None
        price = read_number(fields, tags.LAST_PX)
        attributes = NO_ATTRIBUTES
        if action != CANCEL:
            attributes = self.attributes.read(message, is_correction=action == AMEND)
        return Trade(
            trade_id=trade_id,
            trade_date=read_date(fields, tags.TRADE_DATE),
            contract=contract,
            quantity=_parse_quantity(fields[tags.LAST_QTY]),
            price=hundredth(price) if in_cents else price,
            buyer=buyer,
            seller=seller,
            attributes=attributes,
        )

    def partial_terms(self, fields: Fields, sides: list[Side]) -> dict[str, Any]:
        """Return what a cancellation without a whole trade does give, as arguments of `Cancel`.

        The ledger checks them against the trade. A quantity of 0 means that none was given.
        """
        terms: dict[str, Any] = {"quantity": _parse_quantity(fields.get(tags.LAST_QTY) or "0")}
        with suppress(ExdateError):
            in_cents = self._is_priced_in_cents(fields, sides)
            terms["contract"] = self._instruments.contract_code(fields, priced_in_cents=in_cents)
        with suppress(ExdateError):
            terms["accounts"] = tuple(filter(None, self._side_accounts(fields, sides).values()))
        return terms

    def _all_faults(self, fields: Fields, sides: list[Side], is_leg: bool) -> list[ExdateError]:
        """Repeat the steps of `trade` past each fault, so that one layout can settle them all."""
        faults: list[ExdateError] = []
        in_cents = False
        with _collecting(faults):
            require(fields, *(_REQUIRED_OF_A_LEG if is_leg else _REQUIRED_OF_A_TRADE))
        with _collecting(faults):
            in_cents = self._is_priced_in_cents(fields, sides)
        with _collecting(faults):
            self._instruments.contract_code(fields, priced_in_cents=in_cents)
        with _collecting(faults):
            self._side_accounts(fields, sides)
        with _collecting(faults):
            self._refuse_other_units(fields, sides, is_leg)
        return faults

    def _is_priced_in_cents(self, fields: Fields, sides: list[Side]) -> bool:
        """Return whether LastPx is in cents. Any currency but the ledger's is refused."""
        unit = self._layout.price_unit
        price_currencies = [fields.get(tags.CURRENCY), fields.get(tags.PRICE_QUOTE_CURRENCY)]
        for side in sides:
            price_currencies += side.fields.get(tags.CURRENCY), side.fields.get(tags.SIDE_CURRENCY)
        if not (any(price_currencies) or tags.STRIKE_CURRENCY in fields):
            return unit == "cents"
        self._refuse_foreign_currency([*price_currencies, fields.get(tags.STRIKE_CURRENCY)])
        are_cents = {code.upper() in CENT_CURRENCIES for code in price_currencies if code}
        fields_disagree = len(are_cents) > 1
        any_field_says_cents = True in are_cents
        if (fields_disagree and not unit) or (any_field_says_cents and unit == "rand"):
            raise LayoutNeeded(
                "its price is said to be both in whole units and in cents.",
                "ambiguous_value",
                Hint("", "price_unit", "", "whole or cents"),
            )
        return unit == "cents" or any_field_says_cents

    def _refuse_foreign_currency(self, currencies: list[str | None]) -> None:
        accepted = self._layout.accepted_currency
        for currency in filter(None, currencies):
            whole_currency = "ZAR" if currency.upper() in CENT_CURRENCIES else currency
            if whole_currency != accepted:
                raise LayoutNeeded(
                    f"it is in {quoted(currency)}, not {accepted}, and nothing is converted.",
                    "foreign_currency",
                    Hint("", "currency", currency, "only if the whole ledger is kept in it"),
                )

    def _side_accounts(self, fields: Fields, sides: list[Side]) -> dict[bool, str | None]:
        """Return each side's account: the buyer's under True, and the seller's under False.

        Of two sides, one may be outside the ledger, and have no account.
        """
        if not sides:
            raise ExdateError(f"it has no {tags.label(tags.NO_SIDES)}.", "missing_field")
        is_buy = [self._is_buy(side.fields, tags.SIDE) for side in sides]
        if len(set(is_buy)) < len(is_buy):
            raise ExdateError("its sides are not one buyer and one seller.", "ambiguous_value")
        if len(sides) == 1:
            account_by_is_buy = {is_buy[0]: self._lone_side_account(fields, sides[0])}
        elif "account" in self._layout.constants:
            raise ExdateError(
                "it has two sides, so its account cannot be a constant.", "invalid_layout"
            )
        else:
            first, second = sides
            account_by_is_buy = {
                is_buy[0]: self._accounts.read(first.fields, first.parties) or None,
                is_buy[1]: self._accounts.read(second.fields, second.parties) or None,
            }
        if not any(account_by_is_buy.values()):
            parties = [party for side in sides for party in side.parties]
            raise no_account(parties, may_be_constant=len(sides) == 1)
        return account_by_is_buy

    def _lone_side_account(self, fields: Fields, side: Side) -> str | None:
        """Return the account in a one-sided report. The report or the layout may give it too."""
        side_fields = {tags.ACCOUNT: fields.get(tags.ACCOUNT, ""), **side.fields}
        account = self._accounts.read(side_fields, side.parties)
        return account or self._layout.constants.get("account") or None

    def _is_buy(self, fields: Fields, side_tag: str) -> bool:
        is_buy = self._is_buy_by_side.get(fields.get(side_tag, ""))
        if is_buy is None:
            require(fields, side_tag)
            side = fields[side_tag]
            raise LayoutNeeded(
                f"{tags.label(side_tag)} {quoted(side)} is neither a purchase nor a sale.",
                "ambiguous_value",
                Hint("words.side", side, "", "buy or sell"),
            )
        return is_buy

    def _leg_is_opposite(self, leg_fields: Fields, sides: list[Side]) -> bool:
        """Return whether the spread's buyer sells this leg, and its seller buys it.

        LegSide is normally what the spread's buyer does. But in a report that has only the seller's
        side, some venues give what that seller does. Only the layout can say which.
        """
        is_seller_alone = (
            len(sides) == 1
            and not self._is_buy(sides[0].fields, tags.SIDE)
            and sides[0].fields[tags.SIDE] != _OPPOSITE
        )
        if is_seller_alone and not self._layout.leg_sides:
            raise LayoutNeeded(
                f"it sells a spread, and {tags.label(tags.LEG_SIDE)} could be the buyer's side or "
                "its own.",
                "ambiguous_value",
                Hint("", "leg_sides", "", "buyer or own"),
            )
        leg_is_bought = self._is_buy(leg_fields, tags.LEG_SIDE)
        if is_seller_alone and self._layout.leg_sides == "own":
            return leg_is_bought
        return not leg_is_bought

    def _refuse_other_units(self, fields: Fields, sides: list[Side], is_leg: bool) -> None:
        """Refuse a report whose LastQty may not be in contracts, or LastPx not for one unit.

        Listing the doubtful tag in the layout's `ignore` waives the check.
        """
        if not (
            tags.PRICE_TYPE in fields
            or tags.QTY_TYPE in fields
            or any(tags.SIDE_LAST_QTY in side.fields for side in sides)
        ):
            return  # The usual report has none of these, and is spared the work below.
        for tag in _tags_giving_other_units(fields, sides, is_leg):
            if tag not in self._layout.ignore:
                raise LayoutNeeded(
                    f"{tags.label(tag)} suggests that its quantity is not the number of contracts "
                    "traded, or that its price is not for one unit.",
                    "ambiguous_value",
                    Hint("", "ignore", [tag], "only if LastQty and LastPx are right as they are"),
                )


def _tags_giving_other_units(fields: Fields, sides: list[Side], is_leg: bool) -> list[str]:
    doubtful_tags = []
    price_type = fields.get(tags.PRICE_TYPE)
    if price_type is not None and not is_price_for_one_unit(price_type) and not is_leg:
        doubtful_tags.append(tags.PRICE_TYPE)
    if fields.get(tags.QTY_TYPE, CONTRACTS) != CONTRACTS:
        doubtful_tags.append(tags.QTY_TYPE)
    side_quantities = {
        read_number(side.fields, tags.SIDE_LAST_QTY)
        for side in sides
        if side.fields.get(tags.SIDE_LAST_QTY)
    }
    can_compare = side_quantities and not is_leg and tags.LAST_QTY in fields
    if can_compare and side_quantities != {read_number(fields, tags.LAST_QTY)}:
        doubtful_tags.append(tags.SIDE_LAST_QTY)
    return doubtful_tags


@lru_cache(maxsize=4096)  # A feed repeats a few quantities.
def _parse_quantity(text: str) -> int:
    return values.whole(text, tags.label(tags.LAST_QTY))


@contextmanager
def _collecting(faults: list[ExdateError]) -> Iterator[None]:
    try:
        yield
    except ExdateError as fault:
        faults.append(fault)
