"""A contract that a table gives in several columns: put together, or checked against its code."""

from collections.abc import Collection, Mapping
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from ...domain import contracts
from ...domain.arithmetic import hundredth
from ...domain.contracts import Contract
from ...domain.errors import ExdateError
from ..files.layout import Hint, LayoutNeeded


class Parts(NamedTuple):
    code: str | None
    underlying: str | None
    expiry: date | frozenset[date] | None  # A set where it is only checked.
    settlement: str | None
    strike: Decimal | None
    rights: Collection[str]  # "C", "P", "option", "future", "CFD" or "DN".


def contract_of(parts: Parts, headings: Mapping[str, str]) -> str:
    """`headings` name the columns, by field."""

    def disagreement(field: str, value: Any) -> ExdateError:
        return LayoutNeeded(
            f'{headings[field]} "{value}" does not agree with the contract {contract.code}.',
            "column_not_read",
            Hint("", "ignore", [headings[field]], "only if the contract code is right as it is"),
        )

    contract = contracts.parse(parts.code) if parts.code else _future(parts)
    if isinstance(parts.expiry, frozenset) and parts.expiry and contract.expiry not in parts.expiry:
        raise disagreement("expiry", min(parts.expiry))
    expiry, underlying, *rest = contract.code.split()
    if parts.settlement and parts.settlement not in rest:
        if {"PHY", "CSH"} & set(rest):
            raise disagreement("settlement", parts.settlement)
        rest.insert(0, parts.settlement)
    right = {"C", "P"}.intersection(parts.rights)
    if parts.strike and contract.strike is None:
        if len(right) != 1:
            raise ExdateError(
                f'{headings["strike"]} "{parts.strike:f}" makes it an option, but nothing says '
                "call or put. Give that in a column, or in the contract code, as in 700C.",
                "column_not_read",
            )
        rest.append(f"{parts.strike:f}{min(right)}")
    elif parts.strike and contract.strike not in (parts.strike, hundredth(parts.strike)):
        raise disagreement("strike", parts.strike)
    if "DN" in parts.rights and not parts.code:
        rest.append("DN")
    contract = contracts.parse(" ".join([expiry, underlying, *rest]))
    for said in parts.rights:
        if not _is(contract, said):
            raise disagreement("right", said)
    return contract.code


def _future(parts: Parts) -> Contract:
    if not (parts.underlying and isinstance(parts.expiry, date)):
        raise ExdateError("a contract needs its underlying and its expiry.", "invalid_contract")
    if not parts.settlement:
        raise LayoutNeeded(
            f"nothing says whether the {parts.underlying} contract is PHY or CSH.",
            "missing_column",
            Hint("constants", "settlement", "", "PHY or CSH"),
        )
    return contracts.parse(f"{contracts.stamp(parts.expiry)} {parts.underlying}")


def _is(contract: Contract, said: str) -> bool:
    if said in ("C", "P"):
        return contract.strike is not None and contract.is_call == (said == "C")
    if said in ("option", "future"):
        return (contract.strike is not None) == (said == "option")
    return said in contract.code.split()
