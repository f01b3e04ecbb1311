"""The terms of the trade in a TradeCaptureReport, or in one of its legs."""

from collections.abc import Callable
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache
from typing import Any

from ...domain import values
from ...domain.errors import ExdateError, quoted
from ...domain.positions.entries import Trade
from ..files.layout import Hint, Layout, LayoutNeeded
from .message import Fields, Side, day, named, number, required
from .names import CENTS, Names, in_rand, no_account

_BUYS = {"1": True, "3": True, "B": True, **dict.fromkeys(("2", "4", "5", "6", "H", "C"), False)}
_OF_A_TRADE = ("75", "32", "31")
_OF_A_LEG = (*_OF_A_TRADE, "624")
_PRICES_OF_ONE_UNIT = ("2", "3")

_Accounts = dict[bool, str | None]  # By whether each buys.


@lru_cache(maxsize=4096)
def _quantity(text: str) -> int:
    return values.whole(text, named("32"))


class Terms:
    def __init__(self, layout: Layout) -> None:
        self._layout, self._names = layout, Names(layout)
        words = layout.words.get("side", {}).items()
        self._sides = _BUYS | {k: w == "buy" for k, w in words if k and w in ("buy", "sell")}

    def trade(self, id: str, fields: Fields, sides: list[Side], *, is_leg: bool) -> Trade:
        try:
            required(fields, *(_OF_A_LEG if is_leg else _OF_A_TRADE))
            in_cents = self._is_in_cents(fields, sides)
            contract = self._names.contract(fields, priced_in_cents=in_cents)
            accounts = self._accounts(fields, sides)
            self._refuse_other_units(fields, sides, is_leg)
            if is_leg:
                accounts = self._for_the_leg(accounts, fields["624"], sides)
        except ExdateError as first:
            faults = self._faults(fields, sides, is_leg) or [first]
            hints = [hint for fault in faults for hint in getattr(fault, "hints", ())]
            raise LayoutNeeded(" And ".join(map(str, faults)), faults[0].code, *hints) from None
        price = number(fields, "31")
        return Trade(
            trade_id=id,
            trade_date=day(fields, "75"),
            contract=contract,
            quantity=_quantity(fields["32"]),
            price=in_rand(price) if in_cents else price,
            buyer=accounts.get(True),
            seller=accounts.get(False),
        )

    def details(self, fields: Fields, sides: list[Side]) -> dict[str, Any]:
        """For a `Cancel`, from a message that does not give a whole trade."""
        found: dict[str, Any] = {"quantity": _quantity(fields.get("32") or "0")}
        with suppress(ExdateError):
            in_cents = self._is_in_cents(fields, sides)
            found["contract"] = self._names.contract(fields, priced_in_cents=in_cents)
        with suppress(ExdateError):
            found["accounts"] = tuple(filter(None, self._accounts(fields, sides).values()))
        return found

    def _faults(self, fields: Fields, sides: list[Side], is_leg: bool) -> list[ExdateError]:
        """They are all told at once, so that one layout can settle them."""
        faults: list[ExdateError] = []

        def tried(read: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
            try:
                return read(*arguments, **options)
            except ExdateError as error:
                faults.append(error)
                return None

        tried(required, fields, *(_OF_A_LEG if is_leg else _OF_A_TRADE))
        in_cents = bool(tried(self._is_in_cents, fields, sides))
        tried(self._names.contract, fields, priced_in_cents=in_cents)
        tried(self._accounts, fields, sides)
        tried(self._refuse_other_units, fields, sides, is_leg)
        return faults

    def _is_in_cents(self, fields: Fields, sides: list[Side]) -> bool:
        given = [fields.get("15"), fields.get("1524")]
        for own, _ in sides:
            given += own.get("15"), own.get("1154")
        if not (any(given) or "947" in fields):
            return self._layout.price_unit == "cents"
        accepted, unit = self._layout.accepted_currency, self._layout.price_unit
        for currency in filter(None, [*given, fields.get("947")]):
            if ("ZAR" if currency.upper() in CENTS else currency) != accepted:
                raise LayoutNeeded(
                    f"it is in {quoted(currency)}, not {accepted}, and nothing is converted.",
                    "foreign_currency",
                    Hint("", "currency", currency, "only if the whole ledger is kept in it"),
                )
        said = {currency.upper() in CENTS for currency in given if currency}
        if (len(said) > 1 and not unit) or (True in said and unit == "rand"):
            raise LayoutNeeded(
                "its price is said to be both in rand and in cents.",
                "ambiguous_value",
                Hint("", "price_unit", "", "rand or cents"),
            )
        return unit == "cents" or True in said

    def _accounts(self, fields: Fields, sides: list[Side]) -> _Accounts:
        """Of two sides, one may be outside the ledger, with no account."""
        if not sides:
            required({}, "552")
        buys = [self._buys(side.fields, "54") for side in sides]
        if len(set(buys)) < len(buys):
            raise ExdateError("its sides are not one buyer and one seller.", "ambiguous_value")
        if len(sides) == 1:
            ((own, parties),) = sides
            account = self._names.account({"1": fields.get("1", "")} | own, parties)
            found = {buys[0]: account or self._layout.constants.get("account") or None}
        elif "account" in self._layout.constants:
            raise ExdateError(
                "it has two sides, so its account cannot be a constant.", "invalid_layout"
            )
        else:
            one, other = sides
            found = {
                buys[0]: self._names.account(*one) or None,
                buys[1]: self._names.account(*other) or None,
            }
        if not any(found.values()):
            raise no_account()
        return found

    def _buys(self, fields: Fields, tag: str) -> bool:
        if (buys := self._sides.get(fields.get(tag, ""))) is None:
            required(fields, tag)
            raise LayoutNeeded(
                f"{named(tag)} {quoted(fields[tag])} is neither a purchase nor a sale.",
                "ambiguous_value",
                Hint("words.side", fields[tag], "", "buy or sell"),
            )
        return buys

    def _for_the_leg(self, accounts: _Accounts, leg_side: str, sides: list[Side]) -> _Accounts:
        """A leg's side is that of the spread's buyer. Some venues give a lone seller its own."""
        whose = self._layout.leg_sides
        is_lone_sale = len(sides) == 1 and False in accounts and sides[0].fields["54"] != "C"
        if is_lone_sale and not whose:
            raise LayoutNeeded(
                f"it sells a spread, and {named('624')} could be the buyer's side or its own.",
                "ambiguous_value",
                Hint("", "leg_sides", "", "buyer or own"),
            )
        keeps = self._buys({"624": leg_side}, "624") != (is_lone_sale and whose == "own")
        return {buys == keeps: account for buys, account in accounts.items()}

    def _refuse_other_units(self, fields: Fields, sides: list[Side], is_leg: bool) -> None:
        if not ("423" in fields or "854" in fields or any("1009" in side.fields for side in sides)):
            return
        price_type = fields.get("423", "2")
        parts: set[Decimal] = {number(s.fields, "1009") for s in sides if s.fields.get("1009")}
        unclear = {
            "423": price_type not in _PRICES_OF_ONE_UNIT and len(price_type) < 3 and not is_leg,
            "854": fields.get("854", "1") != "1",
            "1009": parts and not is_leg and "32" in fields and parts != {number(fields, "32")},
        }
        for tag in (tag for tag in unclear if unclear[tag] and tag not in self._layout.ignore):
            raise LayoutNeeded(
                f"by {named(tag)}, its figures may not be a number of contracts and a price.",
                "ambiguous_value",
                Hint("", "ignore", [tag], "only if LastQty and LastPx are right as they are"),
            )
