"""Turns the fields of a FIX instrument into the ledger's code for the contract.

A code is such as "15JUN22 AGL PHY 777C": the maturity, the underlying, physical (PHY) or cash (CSH)
settlement, and for an option the strike and the right, which is C for a call or P for a put.

A whole code, from the layout or in a field, is used if there is one. Otherwise the code is built
from the maturity, underlying, settlement method, strike and right. A layout's templates may find
those in the Symbol. Either way the code must agree with the instrument's other fields. Nothing is
guessed: a refusal says which line of a layout to add.

A CFI code (ISO 10962) has six letters, of which the first is F for a future and O for an option.
In "OCASPS", C makes it a call and P gives physical delivery. A future's delivery is a letter
earlier, as in "FFSPSX".
"""

import re
from contextlib import suppress
from decimal import Decimal
from functools import lru_cache

from ...domain import contracts, values
from ...domain.arithmetic import hundredth
from ...domain.contracts import Contract
from ...domain.errors import ExdateError, abbreviate_list, quoted
from ..files.layout import Hint, Layout, LayoutNeeded, UnreadSymbol, hint_for_symbol
from ..files.symbols import SymbolParts, SymbolReader, fits_no_template, holds_a_date
from . import tags
from .message import Fields, read_date, read_number, require
from .symbol_fields import completed_fields, refuse_other_contract
from .tags import CENT_CURRENCIES

_NAME_TAGS = (tags.SYMBOL, tags.SECURITY_DESC, tags.SECURITY_ID)  # Any may hold a whole code.
_FREE_TEXT_TAGS = (*_NAME_TAGS, tags.SYMBOL_SFX, tags.SECURITY_SUB_TYPE)
_INSTRUMENT_TAGS = (
    *_FREE_TEXT_TAGS,
    tags.SECURITY_ID_SOURCE,
    tags.SECURITY_TYPE,
    tags.CFI_CODE,
    tags.MATURITY_DATE,
    tags.STRIKE_PRICE,
    tags.PUT_OR_CALL,
    tags.STRIKE_CURRENCY,
    tags.SETTL_METHOD,
    tags.UNDERLYING_SYMBOL,
)

_NO_SYMBOL = "[N/A]"  # The standard's Symbol for an instrument that has none.
_SYMBOL_ID_SOURCES = ("8", "H")  # Values of SecurityIDSource: ExchangeSymbol and ClearingHouse.
_SETTLEMENT_BY_LETTER = {"P": "PHY", "C": "CSH"}  # In SettlMethod, and in a CFI code.
_RIGHT_BY_PUT_OR_CALL = {"0": "P", "1": "C"}

# Values of SecurityType. OOF is an option on a future.
_OPTION_TYPES = ("OPT", "OOF")
_CASH_SECURITY_TYPES = ("CS", "PS", "ETF", "MF", "CORP", "TBOND", "WAR")

# First letters of a CFI code.
_CASH_CFI_CATEGORIES = ("E", "D", "C")  # Equity, debt and collective investment.
_PLAIN_CFI_CATEGORIES = ("F", "O", "X", "")  # Future, option, unspecified, or there is no code.

_PLAIN_SYMBOL = re.compile(r"[A-Za-z0-9]{1,20}")
# A symbol that names one contract, and not its underlying.
_CONTRACT_SYMBOL = re.compile(
    r"[A-Z0-9]+[FGHJKMNQUVXZ][0-9]{1,2}"  # With a month's letter and a year: "AGLM2".
    r"|.*[0-9]{2}[A-Z]{3}[0-9]{2}.*"  # With a date: "AGL15JUN22".
    r"|[0-9]+"  # A venue's number: "1004567".
)
# Words for terms that a contract's code has and FIX's fields lack, such as dividend neutral.
_SPECIAL_TERMS = re.compile(r"\b(DN|CFD|ANY|QUANTO|MINI|MAXI|CA[0-9]+|NEUTRAL)\b", re.IGNORECASE)


def is_cash_security(fields: Fields) -> bool:
    """Return whether the instrument is said to be a share, a bond or the like."""
    if security_type := fields.get(tags.SECURITY_TYPE):
        return security_type in _CASH_SECURITY_TYPES
    return fields.get(tags.CFI_CODE, "").startswith(_CASH_CFI_CATEGORIES)


class InstrumentReader:
    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._symbols = SymbolReader(layout) if layout.symbols else None
        # A feed names the same instruments again and again, so each is worked out once.
        self._cached_code = lru_cache(maxsize=65536)(self._code)

    def contract_code(self, fields: Fields, *, priced_in_cents: bool = False) -> str:
        return self._cached_code(tuple(map(fields.get, _INSTRUMENT_TAGS)), priced_in_cents)

    def _code(self, texts: tuple[str | None, ...], priced_in_cents: bool) -> str:
        fields = {tag: text for tag, text in zip(_INSTRUMENT_TAGS, texts, strict=True) if text}
        contract = (
            self._from_symbol(fields, priced_in_cents)
            or self._from_whole_code(fields)
            or self._from_fields(fields, priced_in_cents)
        )
        _refuse_disagreement(contract, fields)
        return contract.code

    def _from_symbol(self, fields: Fields, priced_in_cents: bool) -> Contract | None:
        """Return the contract that the layout's templates make of the Symbol, if one fits it."""
        symbol = fields.get(tags.SYMBOL)
        if not (self._symbols and symbol) or self._from_layout("contract", fields):
            return None
        if code := self._symbols.listed_code(symbol):
            return contracts.parse(code)
        try:
            parts = self._symbols.parts(symbol)
        except ExdateError as error:
            raise LayoutNeeded(str(error), error.code, hint_for_symbol(symbol)) from None
        if parts is None:
            return None
        other_fields = {tag: text for tag, text in fields.items() if tag != tags.SYMBOL}
        contract = self._from_whole_code(other_fields)
        if contract is None:
            completed = completed_fields(fields, parts, self._layout)
            states_its_unit = parts.has_divisor and tags.STRIKE_PRICE not in fields
            unit_is_in_doubt = priced_in_cents and not states_its_unit
            underlying = self._underlying_beside(parts, other_fields)
            contract = self._from_terms(completed, unit_is_in_doubt, underlying)
        refuse_other_contract(parts, contract)
        if contract.strike and fields.get(tags.CFI_CODE, "").startswith("F"):
            raise _disagreement(tags.CFI_CODE, contract)
        return contract

    def _underlying_beside(self, parts: SymbolParts, other_fields: Fields) -> str:
        """Return the underlying for a Symbol that was taken apart. The caller checks the two."""
        name = other_fields.get(tags.UNDERLYING_SYMBOL, "")
        translations = self._layout.words.get("underlying", {})
        in_message = translations.get(name) or (name if _could_be_underlying(name) else None)
        constant = self._layout.constants.get("underlying")
        is_a_default = not all(template.gives("underlying") for template in self._layout.symbols)
        if is_a_default and parts.underlying:
            constant = None
        if underlying := in_message or constant or parts.underlying:
            return contracts.underlying_code(underlying, "the underlying")
        raise LayoutNeeded(
            f"its symbol {quoted(parts.symbol)} does not give its underlying.",
            "missing_field",
            Hint("constants", "underlying", "", "such as AGL"),
        )

    def _from_fields(self, fields: Fields, priced_in_cents: bool) -> Contract:
        """Return the contract that the fields give, where no template has read the Symbol."""
        symbol = fields.get(tags.SYMBOL, "").removeprefix(_NO_SYMBOL)
        has_maturity = tags.MATURITY_DATE in fields
        is_translated = symbol in self._layout.words.get("underlying", {})
        names_a_contract = bool(symbol) and not _could_be_underlying(symbol) and not is_translated
        unread = UnreadSymbol(symbol, is_settled=bool(_stated_settlement(fields)))
        if self._symbols and symbol and (names_a_contract or not has_maturity):
            hint = hint_for_symbol(symbol, unread)
            raise LayoutNeeded(fits_no_template(symbol), "invalid_contract", hint)
        try:
            return self._from_terms(fields, priced_in_cents)
        except ExdateError as error:
            lacks_a_term = error.code in ("missing_field", "invalid_contract")
            if not (names_a_contract and lacks_a_term and _is_plain_future_or_option(fields)):
                raise
            # A template for the Symbol may settle it. Failing that, a line for this Symbol does.
            hints = list(getattr(error, "hints", ()) or [hint_for_symbol(symbol)])
            if hints[0].table.startswith("words."):
                hints[0] = hints[0]._replace(unread_symbol=unread)
            raise LayoutNeeded(str(error), error.code, *hints) from None

    def _from_whole_code(self, fields: Fields) -> Contract | None:
        if code := self._from_layout("contract", fields):
            return contracts.parse(code)
        named_contracts = set()
        for text in filter(None, map(fields.get, _NAME_TAGS)):
            with suppress(ExdateError):
                named_contracts.add(contracts.parse(text))
        if not named_contracts:
            return None
        if len(named_contracts) > 1:
            codes = abbreviate_list(sorted(contract.code for contract in named_contracts))
            raise ExdateError(f"it names two contracts: {codes}.", "ambiguous_value")
        contract = named_contracts.pop()
        symbol = fields.get(tags.SYMBOL, "").upper()
        if _could_be_underlying(symbol) and not symbol.startswith(contract.underlying):
            raise _needs_layout("contract", fields, f"its symbol does not fit {contract.code}")
        return contract

    def _from_terms(
        self, fields: Fields, priced_in_cents: bool, underlying: str | None = None
    ) -> Contract:
        security_type = fields.get(tags.SECURITY_TYPE)
        cfi_code = fields.get(tags.CFI_CODE, "")
        is_option = security_type in _OPTION_TYPES or cfi_code.startswith("O")
        is_future = security_type == "FUT" or cfi_code.startswith("F")
        strike = _stated_strike(fields)
        if is_option:
            require(fields, tags.MATURITY_DATE, tags.STRIKE_PRICE)
        else:
            require(fields, tags.MATURITY_DATE)
        if not _is_plain_future_or_option(fields):
            raise _needs_layout(
                "contract", fields, "its contract has terms that FIX's fields do not give"
            )
        words = [
            contracts.stamp(read_date(fields, tags.MATURITY_DATE)),
            underlying or self._underlying(fields),
            self._settlement(fields),
        ]
        right = _stated_right(fields)
        # Some venues give a future a strike of 0 and a PutOrCall, which mean nothing.
        if strike or is_option or (right and not is_future):
            require(fields, tags.STRIKE_PRICE)
            if not right:
                require(fields, tags.PUT_OR_CALL)
            words.append(f"{self._strike(fields, priced_in_cents):f}{right}")
        return contracts.parse(" ".join(words))

    def _from_layout(self, term: str, fields: Fields) -> str | None:
        """Return what the layout gives as this instrument's `term`: "contract" or "underlying".

        A translation of one of its names, such as "AGLM2" = "AGL" under [words.underlying], takes
        precedence over the value that [constants] gives to every message.
        """
        words = self._layout.words.get(term, {})
        matches = {words[fields[tag]] for tag in _NAME_TAGS if fields.get(tag) in words}
        if len(matches) > 1:
            raise ExdateError(
                f"[words.{term}] makes it both {' and '.join(sorted(matches))}.", "ambiguous_value"
            )
        return matches.pop() if matches else self._layout.constants.get(term)

    def _underlying(self, fields: Fields) -> str:
        if underlying := self._from_layout("underlying", fields):
            return contracts.underlying_code(underlying, "the underlying")
        symbol = fields.get(tags.SYMBOL, "").removeprefix(_NO_SYMBOL)
        if not symbol and tags.SECURITY_ID not in fields:
            require(fields, tags.SYMBOL)
        names = [symbol, fields.get(tags.UNDERLYING_SYMBOL, "")]
        if fields.get(tags.SECURITY_ID_SOURCE) in _SYMBOL_ID_SOURCES:
            names.append(fields.get(tags.SECURITY_ID, ""))
        candidates = {name.upper() for name in names if _could_be_underlying(name)}
        if len(candidates) == 1:
            underlying = candidates.pop()
            # A Symbol that names the contract must start with its underlying, as "AGLM2" does.
            if not symbol or symbol.upper().startswith(underlying):
                return underlying
        raise _needs_layout("underlying", fields, "its fields do not clearly name one underlying")

    def _settlement(self, fields: Fields) -> str:
        if settlement := _stated_settlement(fields) or self._layout.constants.get("settlement"):
            return settlement
        raise LayoutNeeded(
            f"it has no {tags.label(tags.SETTL_METHOD)} or {tags.label(tags.CFI_CODE)} to say "
            "whether it is PHY or CSH.",
            "missing_field",
            Hint("constants", "settlement", "", "PHY or CSH"),
        )

    def _strike(self, fields: Fields, priced_in_cents: bool) -> Decimal:
        """Return the strike in whole units of the currency."""
        strike = values.positive(fields[tags.STRIKE_PRICE], tags.label(tags.STRIKE_PRICE))
        unit = self._layout.strike_unit
        strike_currency = fields.get(tags.STRIKE_CURRENCY, "")
        if priced_in_cents and not unit and not strike_currency:
            raise LayoutNeeded(
                "its price is in cents, and nothing says whether its strike is too.",
                "ambiguous_value",
                Hint("", "strike_unit", "", "whole or cents"),
            )
        if unit == "cents" or strike_currency.upper() in CENT_CURRENCIES:
            return hundredth(strike)
        return strike


def _needs_layout(term: str, fields: Fields, problem: str) -> ExdateError:
    """Return a refusal that asks the layout for the instrument's "contract" or "underlying"."""
    if term == "contract":
        tags_by_preference = [tags.SECURITY_DESC, tags.SECURITY_ID, tags.SYMBOL]
    else:
        tags_by_preference = [tags.SYMBOL, tags.SECURITY_ID]
    given_tags = [tag for tag in tags_by_preference if fields.get(tag, _NO_SYMBOL) != _NO_SYMBOL]
    tag = given_tags[0] if given_tags else tags.SYMBOL
    text = fields.get(tag, "")
    return LayoutNeeded(
        f"{problem}. {tags.label(tag)} is {quoted(text)}.",
        "invalid_contract",
        Hint(f"words.{term}", text, "", f"the {term}, as the ledger spells it"),
    )


def _could_be_underlying(symbol: str) -> bool:
    if not _PLAIN_SYMBOL.fullmatch(symbol):
        return False
    return not _CONTRACT_SYMBOL.fullmatch(symbol.upper()) and not holds_a_date(symbol)


def _is_plain_future_or_option(fields: Fields) -> bool:
    """Return whether FIX's fields can give all of the contract's terms."""
    free_text = " ".join(fields.get(tag, "") for tag in _FREE_TEXT_TAGS).replace("_", " ")
    return (
        fields.get(tags.SECURITY_TYPE, "FUT") in ("FUT", *_OPTION_TYPES)
        and fields.get(tags.CFI_CODE, "")[:1] in _PLAIN_CFI_CATEGORIES
        and not _SPECIAL_TERMS.search(free_text)
    )


def _stated_strike(fields: Fields) -> Decimal | None:
    return read_number(fields, tags.STRIKE_PRICE) if tags.STRIKE_PRICE in fields else None


def _stated_right(fields: Fields) -> str | None:
    """Return "C" for a call or "P" for a put, from PutOrCall or the CFI code."""
    cfi_code = fields.get(tags.CFI_CODE, "")
    cfi_right = cfi_code[1] if cfi_code.startswith(("OC", "OP")) else None
    if tags.PUT_OR_CALL not in fields:
        return cfi_right
    right = _RIGHT_BY_PUT_OR_CALL.get(fields[tags.PUT_OR_CALL])
    if right is None or cfi_right not in (None, right):
        raise ExdateError(
            f"{tags.label(tags.PUT_OR_CALL)} {quoted(fields[tags.PUT_OR_CALL])} is neither a "
            f"put's 0 nor a call's 1, or does not agree with {tags.label(tags.CFI_CODE)}.",
            "ambiguous_value",
        )
    return right


def _stated_settlement(fields: Fields) -> str | None:
    """Return "PHY" or "CSH", from SettlMethod or else from the CFI code."""
    if tags.SETTL_METHOD in fields:
        return _SETTLEMENT_BY_LETTER.get(fields[tags.SETTL_METHOD])
    cfi_code = fields.get(tags.CFI_CODE, "")
    if cfi_code.startswith("F"):
        return _SETTLEMENT_BY_LETTER.get(cfi_code[3:4])
    if cfi_code.startswith("O"):
        return _SETTLEMENT_BY_LETTER.get(cfi_code[4:5])
    return None


def _refuse_disagreement(contract: Contract, fields: Fields) -> None:
    if tag := _first_disagreeing_tag(contract, fields):
        raise _disagreement(tag, contract)


def _disagreement(tag: str, contract: Contract) -> ExdateError:
    return ExdateError(
        f"{tags.label(tag)} does not agree with the contract {contract.code}.", "ambiguous_value"
    )


def _first_disagreeing_tag(contract: Contract, fields: Fields) -> str | None:
    strike = _stated_strike(fields)
    maturity = read_date(fields, tags.MATURITY_DATE) if tags.MATURITY_DATE in fields else None
    right = _stated_right(fields)
    settlement = _stated_settlement(fields)
    security_type = fields.get(tags.SECURITY_TYPE)
    is_option = bool(contract.strike)
    code_after_expiry = contract.code[len("15JUN22 ") :]
    # A code need not give its settlement, so only the opposite word is a disagreement.
    opposite_settlement = " CSH" if settlement == "PHY" else " PHY"

    if maturity and maturity != contract.expiry:
        return tags.MATURITY_DATE
    if strike and contract.strike not in (strike, hundredth(strike)):
        return tags.STRIKE_PRICE
    if right and is_option and right != ("C" if contract.is_call else "P"):
        return tags.PUT_OR_CALL
    if settlement and opposite_settlement in code_after_expiry:
        return tags.SETTL_METHOD if tags.SETTL_METHOD in fields else tags.CFI_CODE
    if security_type in (("FUT", "CFD") if is_option else _OPTION_TYPES):
        return tags.SECURITY_TYPE
    return None
