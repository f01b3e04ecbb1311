"""Joins the parts of a Symbol, as a layout's templates read it, with an instrument's other fields.

A part that the Symbol lacks comes from the message, or else from the layout's constants. A part
that both the Symbol and the message give must agree.
"""

from ...domain import values
from ...domain.arithmetic import product
from ...domain.contracts import Contract
from ...domain.errors import ExdateError, quoted
from ..files import words
from ..files.layout import Layout, LayoutNeeded, hint_for_symbol
from ..files.symbols import SymbolParts
from . import tags
from .message import Fields

_PUT_OR_CALL_BY_RIGHT = {"P": "0", "C": "1"}
_SETTL_METHOD_BY_SETTLEMENT = {"PHY": "P", "CSH": "C"}


def completed_fields(fields: Fields, parts: SymbolParts, layout: Layout) -> Fields:
    """Return an instrument's fields, with those that it lacks filled from its Symbol or a constant.

    A strike is filled in the unit of the layout's `strike_unit`, as a message would give it.
    """
    constants = layout.constants
    filled = {}
    expiry = parts.expiry
    if not expiry and "expiry" in constants:
        expiry = values.day(constants["expiry"], "the layout's expiry")
    if expiry:
        filled[tags.MATURITY_DATE] = expiry.isoformat()
    if parts.strike:
        strike = product(parts.strike, 100) if layout.strike_unit == "cents" else parts.strike
        filled[tags.STRIKE_PRICE] = f"{strike:f}"
    elif parts.right and "strike" in constants:
        filled[tags.STRIKE_PRICE] = constants["strike"]
    right = parts.right
    cfi_code_gives_the_right = fields.get(tags.CFI_CODE, "").startswith(("OC", "OP"))
    if parts.strike and not right and not cfi_code_gives_the_right:
        right = words.RIGHTS.get(words.plain(constants.get("right", "")))
    if right in _PUT_OR_CALL_BY_RIGHT:
        filled[tags.PUT_OR_CALL] = _PUT_OR_CALL_BY_RIGHT[right]
    if parts.settlement:
        filled[tags.SETTL_METHOD] = _SETTL_METHOD_BY_SETTLEMENT[parts.settlement]
    if tags.MATURITY_DATE not in fields and not expiry:
        raise LayoutNeeded(
            f"its symbol {quoted(parts.symbol)} does not give a whole expiry, and it has no "
            f"{tags.label(tags.MATURITY_DATE)}.",
            "missing_field",
            hint_for_symbol(parts.symbol),
        )
    return filled | fields


def refuse_other_contract(parts: SymbolParts, contract: Contract) -> None:
    """Refuse a message whose other fields give a contract that its Symbol does not name."""
    right = "C" if contract.is_call else "P"
    agreements = {
        "underlying": parts.underlying in (None, contract.underlying),
        "expiry": parts.may_expire_on(contract.expiry),
        "strike": parts.strike in (None, contract.strike),
        "right": parts.right is None or (parts.right == right and contract.strike is not None),
        "settlement": not (parts.settlement and contract.settlement)
        or parts.settlement in contract.words,
    }
    for part, agrees in agreements.items():
        if not agrees:
            raise ExdateError(
                f"the {part} of its symbol {quoted(parts.symbol)} does not agree with its other "
                f"fields, which give {contract.code}.",
                "ambiguous_value",
            )
