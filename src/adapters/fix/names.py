"""From a message's fields to the ledger's names for a contract and an account."""

import re
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache

from ...domain import contracts, values
from ...domain.contracts import Contract
from ...domain.errors import ExdateError, abbreviate_list, quoted
from ..files.layout import Hint, Layout, LayoutNeeded
from .message import Fields, day, named, number, required

_WORDED = ("55", "107", "48", "65", "762")
_INSTRUMENT = (*_WORDED, "22", "167", "461", "541", "202", "201", "947", "1193", "311")
_NAMING = ("55", "107", "48")
_SERIES = re.compile(r"[A-Z0-9]+[FGHJKMNQUVXZ][0-9]{1,2}|.*[0-9]{2}[A-Z]{3}[0-9]{2}.*|[0-9]+")
_ROOT = re.compile(r"[A-Za-z0-9]{1,20}")
_OTHER_TERMS = re.compile(r"\b(DN|CFD|ANY|QUANTO|MINI|MAXI|CA[0-9]+|NEUTRAL)\b", re.IGNORECASE)
_VENUES_OWN = ("8", "H")  # Sources of a SecurityID: the exchange's symbol, the clearing house's.
_SETTLEMENTS = {"P": "PHY", "C": "CSH"}
_RIGHTS = {"0": "P", "1": "C"}
_SECURITIES = ("CS", "PS", "ETF", "MF", "CORP", "TBOND", "WAR")
_ACCOUNT_ROLES = ("24", "38", "83")
CENTS = ("ZAC", "ZAX")


def is_no_derivative(fields: Fields) -> bool:
    kind = fields.get("167")
    return kind in _SECURITIES if kind else fields.get("461", "").startswith(("E", "D", "C"))


def in_rand(cents: Decimal) -> Decimal:
    sign, digits, exponent = cents.as_tuple()
    return Decimal((sign, digits, int(exponent) - 2))


def no_account() -> ExdateError:
    return LayoutNeeded(
        f"it has no {named('1')}, and no party that is an account.",
        "missing_field",
        Hint("columns", "account", "", "the role of the party that is the account"),
    )


class Names:
    def __init__(self, layout: Layout) -> None:
        self._layout, self._accounts = layout, layout.words.get("account", {})
        self._contract_of = lru_cache(maxsize=65536)(self._contract)

    def contract(self, fields: Fields, *, priced_in_cents: bool = False) -> str:
        return self._contract_of(tuple(map(fields.get, _INSTRUMENT)), priced_in_cents)

    def _contract(self, given: tuple[str | None, ...], priced_in_cents: bool) -> str:
        fields = {tag: value for tag, value in zip(_INSTRUMENT, given, strict=True) if value}
        if contract := self._by_its_code(fields):
            _refuse_disagreement(contract, fields)
            return contract.code
        cfi, text = fields.get("461", ""), " ".join(fields.get(tag, "") for tag in _WORDED)
        is_option = fields.get("167") in ("OPT", "OOF") or cfi.startswith("O")
        is_future = fields.get("167") == "FUT" or cfi.startswith("F")
        strike = number(fields, "202") if "202" in fields else None
        required(fields, *(("541", "202") if is_option else ("541",)))
        is_plain = fields.get("167", "FUT") in ("FUT", "OPT", "OOF") and cfi[:1] in "FOX"
        if not is_plain or _OTHER_TERMS.search(text.replace("_", " ")):
            raise self._needs(
                "contract", fields, "its fields do not give all of its contract's code"
            )
        words = [contracts.stamp(day(fields, "541")), self._underlying(fields)]
        words.append(self._settlement(fields))
        if strike or is_option or (_right(fields) and not is_future):
            required(fields, "202")
            if not _right(fields):
                required(fields, "201")
            words.append(f"{self._strike(fields, priced_in_cents):f}{_right(fields)}")
        contract = contracts.parse(" ".join(words))
        _refuse_disagreement(contract, fields)
        return contract.code

    def _by_its_code(self, fields: Fields) -> Contract | None:
        if mapped := self._mapped("contract", fields):
            return contracts.parse(mapped)
        found = set()
        for text in filter(None, map(fields.get, _NAMING)):
            with suppress(ExdateError):
                found.add(contracts.parse(text))
        if len(found) > 1:
            codes = abbreviate_list(sorted(contract.code for contract in found))
            raise ExdateError(f"it names two contracts: {codes}.", "ambiguous_value")
        symbol = fields.get("55", "").upper()
        for contract in found:
            if _is_a_root(symbol) and not symbol.startswith(contract.underlying):
                raise self._needs("contract", fields, f"its symbol does not fit {contract.code}")
        return found.pop() if found else None

    def _mapped(self, what: str, fields: Fields) -> str | None:
        words = self._layout.words.get(what, {})
        found = {words[fields[tag]] for tag in _NAMING if fields.get(tag) in words}
        if len(found) > 1:
            raise ExdateError(
                f"[words.{what}] makes it both {' and '.join(sorted(found))}.", "ambiguous_value"
            )
        return found.pop() if found else self._layout.constants.get(what)

    def _underlying(self, fields: Fields) -> str:
        if mapped := self._mapped("underlying", fields):
            return contracts.underlying_code(mapped, "the underlying")
        symbol = fields.get("55", "").removeprefix("[N/A]")
        id = fields.get("48", "") if fields.get("22") in _VENUES_OWN else ""
        if not (symbol or "48" in fields):
            required(fields, "55")
        roots = {name.upper() for name in (symbol, id, fields.get("311", "")) if _is_a_root(name)}
        if len(roots) == 1 and (
            _is_a_root(symbol) or not symbol or symbol.upper().startswith(min(roots))
        ):
            return min(roots)
        raise self._needs("underlying", fields, "no field plainly names its underlying")

    def _needs(self, what: str, fields: Fields, cause: str) -> ExdateError:
        order = ("107", "48", "55") if what == "contract" else ("55", "48")
        tag = next((tag for tag in order if fields.get(tag, "[N/A]") != "[N/A]"), "55")
        return LayoutNeeded(
            f"{cause}. {named(tag)} is {quoted(fields.get(tag, ''))}.",
            "invalid_contract",
            Hint(f"words.{what}", fields.get(tag, ""), "", f"the {what}, as the ledger spells it"),
        )

    def _settlement(self, fields: Fields) -> str:
        if word := _settlement(fields) or self._layout.constants.get("settlement"):
            return word
        raise LayoutNeeded(
            f"it has no {named('1193')} or {named('461')} to say whether it is PHY or CSH.",
            "missing_field",
            Hint("constants", "settlement", "", "PHY or CSH"),
        )

    def _strike(self, fields: Fields, priced_in_cents: bool) -> Decimal:
        strike, unit = values.positive(fields["202"], named("202")), self._layout.strike_unit
        if not unit and priced_in_cents and "947" not in fields:
            raise LayoutNeeded(
                "its price is in cents, and nothing says whether its strike is too.",
                "ambiguous_value",
                Hint("", "strike_unit", "", "rand or cents"),
            )
        return (
            in_rand(strike) if unit == "cents" or fields.get("947", "").upper() in CENTS else strike
        )

    def account(self, fields: Fields, parties: list[Fields]) -> str | None:
        """None if nothing names one. A layout's `[columns] account` is "1", "24" or "24/C"."""
        choice = self._layout.columns.get("account")
        if choice in (None, "1") and fields.get("1"):
            return self._account_for(fields["1"])
        found = _parties(parties, choice)
        names = set(found.values())
        if len(names) > 1 and "account" not in self._layout.constants:
            listed = ", ".join(f"{key} is {quoted(name)}" for key, name in found.items())
            raise LayoutNeeded(
                f"more than one party could be its account: {listed}.",
                "ambiguous_value",
                Hint("columns", "account", next(iter(found)), f"party role/source: {listed}"),
            )
        return self._account_for(*names) if len(names) == 1 else None

    def _account_for(self, name: str) -> str:
        return self._accounts.get(name, name)


def _is_a_root(symbol: str) -> bool:
    return bool(_ROOT.fullmatch(symbol)) and not _SERIES.fullmatch(symbol.upper())


def _parties(parties: list[Fields], choice: str | None) -> dict[str, str]:
    found: dict[str, str] = {}
    for party in parties:
        role = party.get("452")
        key = f"{role}/{party['447']}" if "447" in party else str(role)
        if party.get("448") and (choice in (role, key) if choice else role in _ACCOUNT_ROLES):
            found[key + "+" * sum(other.startswith(key) for other in found)] = party["448"]
    return found


def _right(fields: Fields) -> str | None:
    cfi = fields.get("461", "")
    by_cfi = cfi[1] if cfi[:2] in ("OC", "OP") else None
    if "201" in fields and _RIGHTS.get(fields["201"], "?") not in ((by_cfi,) if by_cfi else "CP"):
        raise ExdateError(
            f"{named('201')} {quoted(fields['201'])} is neither a put's 0 nor a call's 1, or "
            f"does not agree with {named('461')}.",
            "ambiguous_value",
        )
    return _RIGHTS.get(fields.get("201", "")) or by_cfi


def _settlement(fields: Fields) -> str | None:
    if "1193" in fields:
        return _SETTLEMENTS.get(fields["1193"])
    cfi = fields.get("461", "")
    return _SETTLEMENTS.get({"F": cfi[3:4], "O": cfi[4:5]}.get(cfi[:1], ""))


def _refuse_disagreement(contract: Contract, fields: Fields) -> None:
    """A full code must fit whatever else the message says of the instrument."""
    strike = number(fields, "202") if "202" in fields else None
    right = contract.strike and ("C" if contract.is_call else "P")
    other = {"PHY": " CSH", "CSH": " PHY"}.get(_settlement(fields) or "", "?")
    is_option = {"FUT": False, "CFD": False, "OPT": True, "OOF": True}.get(fields.get("167", ""))
    agreements = {
        "541": "541" not in fields or day(fields, "541") == contract.expiry,
        "202": not strike or contract.strike in (strike, in_rand(strike)),
        "201": _right(fields) in (None, right) or not (right or strike),
        "1193" if "1193" in fields else "461": other not in contract.code[8:],
        "167": is_option in (None, bool(right)),
    }
    for tag in (tag for tag, agrees in agreements.items() if not agrees):
        raise ExdateError(
            f"{named(tag)} does not agree with the contract {contract.code}.", "ambiguous_value"
        )
