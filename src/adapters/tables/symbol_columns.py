"""A column of another system's symbols, and the contract that such a symbol gives with its row.

A part that the symbol lacks comes from a column or a constant. A part that both give must agree.
There is one exception: a constant that is there for the symbols of one template does not bind the
symbols of another, which have that part themselves.
"""

from collections.abc import Mapping
from contextlib import suppress
from datetime import date
from functools import lru_cache
from typing import Any

from ...domain import contracts
from ...domain.errors import ExdateError, quoted
from ..files import formulas
from ..files.layout import Hint, Layout, LayoutNeeded, UnreadSymbol, hint_for_symbol
from ..files.symbols import SymbolParts, SymbolReader, fits_no_template
from .column_readers import ColumnReader, text_of
from .contract_columns import ContractFields, contract_of

_CACHE_SIZE = 65_536
_CALL_OR_PUT = frozenset("CP")
_EXAMPLE_BY_FIELD = {
    "underlying": "such as AGL",
    "expiry": "such as 2022-06-15, if all such symbols have one expiry",
    "settlement": "PHY or CSH",
    "strike": "if all such symbols have one strike",
    "right": "call or put, if all such symbols are of one kind",
}


class SymbolColumn(ColumnReader):
    """Reads contracts by a layout's `symbols`. A value is a whole code, or a symbol's parts."""

    def __init__(self, field: str, header: str, layout: Layout, required: bool) -> None:
        super().__init__(field, header, layout, required)
        self.words = {}  # The reader of symbols looks them up.
        self._symbols = SymbolReader(layout)

    def _value(self, cell: object) -> str | SymbolParts:
        symbol = text_of(cell)
        if code := self._symbols.listed_code(symbol):
            return contracts.parse(code).code
        if formulas.names_a_total(cell):  # "Total" would fit the template "{underlying}".
            raise ExdateError(f"{self.header} {quoted(symbol)} is no symbol.", "invalid_contract")
        try:
            parts = self._symbols.parts(symbol)
        except ExdateError as error:
            raise LayoutNeeded(str(error), error.code, hint_for_symbol(symbol)) from None
        if parts:
            return parts
        # Only PHY or CSH shows that a text is the ledger's own code, and not a symbol like one.
        with suppress(ExdateError):
            if (contract := contracts.parse(symbol)).settlement:
                return contract.code
        hint = hint_for_symbol(symbol, UnreadSymbol(symbol))
        raise LayoutNeeded(fits_no_template(symbol), "invalid_contract", hint)


class SymbolCompleter:
    """Works out the contract of each row of a table whose layout has `symbols`.

    `contract_of(symbol, given)` returns the code for a `SymbolColumn`'s value and what the row's
    other columns and the constants say. Most rows repeat an earlier one's, so it has a cache.
    """

    def __init__(self, layout: Layout, headings: Mapping[str, str]) -> None:
        self._headings = headings  # By field. A constant has one too.
        self._constants = set(layout.constants)
        # The constants that some template needs. They give way to a symbol that has the part.
        self._defaults = {
            field
            for field in self._constants
            if not all(template.gives(field) for template in layout.symbols)
        }
        self.contract_of = lru_cache(maxsize=_CACHE_SIZE)(self._contract_of)

    def _contract_of(self, symbol: str | SymbolParts, given: ContractFields) -> str:
        if isinstance(symbol, str):
            return contract_of(self._beside_a_whole_code(symbol, given), self._headings)
        underlying = self._part(symbol, "underlying", symbol.underlying, given.underlying)
        expiry = self._expiry(symbol, given.expiry)
        settlement = self._part(symbol, "settlement", symbol.settlement, given.settlement)
        code_words = [
            contracts.stamp(expiry),
            contracts.underlying_code(underlying, "the underlying"),
            settlement,
        ]
        # Besides call or put, `rights` may have a type of instrument. "DN" is dividend neutral.
        stated_rights = _CALL_OR_PUT.intersection(given.rights)
        other_rights = tuple(right for right in given.rights if right not in _CALL_OR_PUT)
        if symbol.strike or symbol.right or given.strike:
            strike = self._part(symbol, "strike", symbol.strike, given.strike)
            right = self._part(symbol, "right", symbol.right, min(stated_rights, default=None))
            code_words.append(f"{strike:f}{right}")
        elif "DN" in other_rights:
            code_words.append("DN")
        # What is left of the rights is checked as it is beside any code.
        is_a_default = "right" in self._defaults and len(given.rights) == 1
        rights = other_rights if is_a_default else given.rights
        completed = ContractFields(
            code=" ".join(code_words),
            underlying=None,
            expiry=None,
            settlement=None,
            strike=None,
            rights=rights,
        )
        return contract_of(completed, self._headings)

    def _beside_a_whole_code(self, code: str, given: ContractFields) -> ContractFields:
        """Return what to check a whole code against. The constants are there for the symbols."""
        if isinstance(given.expiry, date):
            given = given._replace(expiry=frozenset([given.expiry]))
        if "expiry" in self._constants:
            given = given._replace(expiry=None)
        if "strike" in self._constants:
            given = given._replace(strike=None)
        if "right" in self._constants:
            given = given._replace(rights=())
        if "settlement" in self._constants and contracts.parse(code).settlement:
            given = given._replace(settlement=None)
        return given

    def _part(self, symbol: SymbolParts, field: str, in_symbol: Any, in_row: Any) -> Any:
        """Return one part of the contract, from the symbol or else from the rest of the row."""
        if isinstance(in_row, str):
            in_row = in_row.upper()
        if in_symbol is None and in_row is None:
            raise self._lacking(symbol, field)
        if in_symbol is None:
            return in_row
        if in_row not in (None, in_symbol) and field not in self._defaults:
            raise self._disagreement(symbol, field, in_row)
        return in_symbol

    def _expiry(self, symbol: SymbolParts, in_row: date | frozenset[date] | None) -> date:
        """Return the expiry. `in_row` is a set of possible dates where it is only a check."""
        possible = [in_row] if isinstance(in_row, date) else sorted(in_row or ())
        if symbol.expiry and (not possible or "expiry" in self._defaults):
            return symbol.expiry
        if not possible:
            raise self._lacking(symbol, "expiry")
        agreeing = next(filter(symbol.may_expire_on, possible), None)
        if agreeing is None:
            raise self._disagreement(symbol, "expiry", possible[0])
        return agreeing

    def _lacking(self, symbol: SymbolParts, field: str) -> ExdateError:
        has_some_of_it = field == "expiry" and (symbol.year or symbol.month or symbol.day)
        what = "its whole expiry" if has_some_of_it else f"its {field}"
        problem = f"the symbol {quoted(symbol.symbol)} does not give {what}"
        if field in self._headings:
            problem += f", and neither does {self._headings[field]}."
            return LayoutNeeded(problem, "invalid_contract", hint_for_symbol(symbol.symbol))
        return LayoutNeeded(
            f"{problem}, and no column or constant does.",
            "missing_column",
            Hint("constants", field, "", _EXAMPLE_BY_FIELD[field]),
        )

    def _disagreement(self, symbol: SymbolParts, field: str, in_row: object) -> ExdateError:
        heading = self._headings[field]
        problem = (
            f"{heading} {quoted(in_row)} does not agree with the symbol {quoted(symbol.symbol)}."
        )
        if field in self._defaults:  # The constant is needed, but it does not suit this symbol.
            return LayoutNeeded(problem, "column_not_read", hint_for_symbol(symbol.symbol))
        hint = Hint("", "ignore", [heading], "only if the symbol is right as it is")
        return LayoutNeeded(problem, "column_not_read", hint)
