"""A contract that a table gives in several columns: put together, or checked against its code."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from ...domain import contracts
from ...domain.arithmetic import hundredth
from ...domain.contracts import Contract
from ...domain.errors import ExdateError, quoted
from ..files.layout import Hint, LayoutNeeded, UnreadSymbol, hint_for_symbol
from ..files.symbols import holds_a_date


class ContractFields(NamedTuple):
    """What one row's columns say about its contract. None where they say nothing."""

    code: str | None
    underlying: str | None
    expiry: date | frozenset[date] | None  # A set where it is only checked.
    settlement: str | None
    strike: Decimal | None
    # Call or put, or the type of instrument: "C", "P", "option", "future", "CFD" or "DN" (dividend
    # neutral).
    rights: tuple[str, ...]


def contract_of(given: ContractFields, headings: Mapping[str, str]) -> str:
    """Return the code of the contract that a row gives. `headings` names each field's column.

    For example, AGL, 2022-06-15, PHY, 700 and "C" give "15JUN22 AGL PHY 700C". If the row has a
    code too, the other columns may add to it, but are refused if they contradict it.
    """

    def disagreement(field: str, value: Any) -> ExdateError:
        return LayoutNeeded(
            f'{headings[field]} "{value}" does not agree with the contract {contract.code}.',
            "column_not_read",
            Hint("", "ignore", [headings[field]], "only if the contract code is right as it is"),
        )

    if given.code:
        contract = contracts.parse(given.code)
    else:
        contract = _from_underlying_and_expiry(given, headings)
    if isinstance(given.expiry, frozenset) and given.expiry and contract.expiry not in given.expiry:
        raise disagreement("expiry", min(given.expiry))
    # `suffixes` are the code's words after the underlying, such as ["PHY", "700C"].
    expiry, underlying, *suffixes = contract.code.split()
    if given.settlement and given.settlement not in suffixes:
        if {"PHY", "CSH"} & set(suffixes):
            raise disagreement("settlement", given.settlement)
        suffixes.insert(0, given.settlement)
    call_or_put = {"C", "P"}.intersection(given.rights)
    if given.strike and contract.strike is None:
        if len(call_or_put) != 1:
            raise ExdateError(
                f'{headings["strike"]} "{given.strike:f}" makes it an option, but nothing says '
                "call or put. Give that in a column, or in the contract code, as in 700C.",
                "column_not_read",
            )
        suffixes.append(f"{given.strike:f}{min(call_or_put)}")
    elif given.strike and contract.strike not in (given.strike, hundredth(given.strike)):
        # The column is only a check here, so it may be in cents or in whole units.
        raise disagreement("strike", given.strike)
    if "DN" in given.rights and not given.code:
        suffixes.append("DN")
    contract = contracts.parse(" ".join([expiry, underlying, *suffixes]))
    for right in given.rights:
        if not _is_described_by(contract, right):
            raise disagreement("right", right)
    return contract.code


def _from_underlying_and_expiry(given: ContractFields, headings: Mapping[str, str]) -> Contract:
    """Return the start of a contract, such as "15JUN22 AGL". The caller adds the other parts."""
    if not (given.underlying and isinstance(given.expiry, date)):
        raise ExdateError("a contract needs its underlying and its expiry.", "invalid_contract")
    if holds_a_date(given.underlying):
        heading = headings["underlying"]
        hints = [Hint("columns", "underlying", None), Hint("columns", "contract", heading)]
        hints.append(hint_for_symbol(given.underlying, UnreadSymbol(given.underlying)))
        problem = f"{heading} {quoted(given.underlying)} names a contract, and not an underlying."
        raise LayoutNeeded(problem, "invalid_contract", *hints)
    if not given.settlement:
        problem = f"nothing says whether the {given.underlying} contract is PHY or CSH."
        if "settlement" in headings:  # A layout cannot give a constant beside that column.
            raise ExdateError(f"{problem} {headings['settlement']} is empty.", "missing_column")
        hint = Hint("constants", "settlement", "", "PHY or CSH")
        raise LayoutNeeded(problem, "missing_column", hint)
    return contracts.parse(f"{contracts.stamp(given.expiry)} {given.underlying}")


def _is_described_by(contract: Contract, right: str) -> bool:
    is_option = contract.strike is not None
    if right in ("C", "P"):
        return is_option and contract.is_call == (right == "C")
    if right in ("option", "future"):
        return is_option == (right == "option")
    return right in contract.code.split()
