"""The terms of the trade in a TradeCaptureReport, or in one of its legs."""

from collections.abc import Callable
from decimal import Decimal
from functools import lru_cache
from typing import Any

from ...domain import values
from ...domain.entries import Trade
from ...domain.errors import ExdateError, quoted
from ..files.layout import Hint, Layout, Unsettled
from .message import Fields, Side, day, named, number, required
from .names import CENTS, Names, in_rand, no_account

_BUYS = {"1": True, "3": True, "B": True, **dict.fromkeys(("2", "4", "5", "6", "H", "C"), False)}
_PRICES_OF_ONE_UNIT = ("2", "3")


@lru_cache(maxsize=4096)
def _quantity(text: str) -> int:
    return values.whole(text, named("32"))


class Terms:
    def __init__(self, layout: Layout) -> None:
        self._layout, self._names = layout, Names(layout)

    def trade(self, id: str, fields: Fields, sides: list[Side], *, is_leg: bool) -> Trade:
        """Every fault in it is told at once, so that one layout can settle them all."""
        faults: list[ExdateError] = []

        def tried(read: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
            try:
                return read(*arguments, **options)
            except ExdateError as error:
                faults.append(error)
                return None

        tried(required, fields, "75", "32", "31", *["624"] * is_leg)
        in_cents = bool(tried(self._is_in_cents, fields, sides))
        contract = tried(self._names.contract, fields, priced_in_cents=in_cents)
        accounts = tried(self._accounts, fields, sides)
        tried(self._refuse_other_units, fields, sides, is_leg)
        if is_leg and not faults:
            accounts = tried(self._for_the_leg, accounts, fields["624"], sides)
        if faults:
            hints = [hint for fault in faults for hint in getattr(fault, "hints", ())]
            raise Unsettled(" And ".join(map(str, faults)), faults[0].code, *hints)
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

    def _is_in_cents(self, fields: Fields, sides: list[Side]) -> bool:
        given = [
            fields.get("15"),
            fields.get("1524"),
            *(s.fields.get(t) for s in sides for t in ("15", "1154")),
        ]
        if not (any(given) or "947" in fields):
            return self._layout.price_unit == "cents"
        accepted, unit = self._layout.currency or "ZAR", self._layout.price_unit
        for currency in filter(None, [*given, fields.get("947")]):
            if ("ZAR" if currency.upper() in CENTS else currency) != accepted:
                raise Unsettled(
                    f"it is in {quoted(currency)}, not {accepted}, and nothing is converted.",
                    "foreign_currency",
                    Hint("", "currency", currency, "only if the whole ledger is kept in it"),
                )
        said = {currency.upper() in CENTS for currency in given if currency}
        if (len(said) > 1 and not unit) or (True in said and unit == "rand"):
            raise Unsettled(
                "its price is said to be both in rand and in cents.",
                "ambiguous_value",
                Hint("", "price_unit", "", "rand or cents"),
            )
        return unit == "cents" or True in said

    def _accounts(self, fields: Fields, sides: list[Side]) -> dict[bool, str]:
        """By whether each buys. Of two sides, one may be outside the ledger, with no account."""
        if not sides:
            required({}, "552")
        buys = [self._buys(side.fields, "54") for side in sides]
        if len(set(buys)) < len(buys):
            raise ExdateError("its sides are not one buyer and one seller.", "ambiguous_value")
        if len(sides) == 1:
            ((own, parties),) = sides
            account = self._names.account({"1": fields.get("1", "")} | own, parties)
            found = [account or self._layout.constants.get("account")]
        elif "account" in self._layout.constants:
            raise ExdateError(
                "it has two sides, so its account cannot be a constant.", "invalid_layout"
            )
        else:
            found = [self._names.account(*side) for side in sides]
        if not any(found):
            raise no_account()
        return {side: account for side, account in zip(buys, found, strict=True) if account}

    def _buys(self, fields: Fields, tag: str) -> bool:
        required(fields, tag)
        word = self._layout.words.get("side", {}).get(fields[tag])
        if word not in ("buy", "sell") and fields[tag] not in _BUYS:
            raise Unsettled(
                f"{named(tag)} {quoted(fields[tag])} is neither a purchase nor a sale.",
                "ambiguous_value",
                Hint("words.side", fields[tag], "", "buy or sell"),
            )
        return word == "buy" if word in ("buy", "sell") else _BUYS[fields[tag]]

    def _for_the_leg(
        self, accounts: dict[bool, str], leg_side: str, sides: list[Side]
    ) -> dict[bool, str]:
        """A leg's side is that of the spread's buyer. Some venues give a lone seller its own."""
        whose = self._layout.leg_sides
        is_lone_sale = len(sides) == 1 and False in accounts and sides[0].fields["54"] != "C"
        if is_lone_sale and not whose:
            raise Unsettled(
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
        doubts = {
            "423": price_type not in _PRICES_OF_ONE_UNIT and len(price_type) < 3 and not is_leg,
            "854": fields.get("854", "1") != "1",
            "1009": parts and not is_leg and "32" in fields and parts != {number(fields, "32")},
        }
        for tag in (tag for tag in doubts if doubts[tag] and tag not in self._layout.ignore):
            raise Unsettled(
                f"by {named(tag)}, its figures may not be a number of contracts and a price.",
                "ambiguous_value",
                Hint("", "ignore", [tag], "only if LastQty and LastPx are right as they are"),
            )
