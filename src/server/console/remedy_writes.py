"""The writes that put one record right from typed values, with no file.

Each builds a record, and hands it to an ordinary method of `Ledger`. Figures stay text until the
ledger's own types read them.

A form that starts from a price, a trade or an action sends back `shown_at`, the commit at which it
was filled in. Only the fields that differ from that commit's values are changed. So a form that was
left open does not take back what someone else has changed since.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal, get_args

from ...domain.actions import Action, Document
from ...domain.actions.terms import KINDS
from ...domain.contracts import RATE_NAMES
from ...domain.corrections.commands import Amend
from ...domain.errors import ExdateError, quoted
from ...domain.facts.prices import Price
from ...domain.facts.rates import Rate
from ...domain.market import Method
from ...domain.positions.entries import Trade
from ...domain.positions.movements import Traded
from ...ledger.argument_types import File
from ...ledger.ledger import Ledger
from ...operations import WRITES
from ...operations.operation import FigureParameter, FileParameter, Job, Parameter, Write
from ...operations.parameters import ACTION, ACTION_INPUTS, day, flag, required
from ...presentation.cells import label_for
from ...results import Acknowledgement, ActionRevision, Recording

SHOWN_AT = Parameter("shown_at", "COMMIT", "The commit at which the form was filled in.", int)
_CONTRACT = Parameter("contract", "CODE", "Its code, such as 15JUN22 AGL PHY.", required=True)


def _with_changes(
    current: Mapping[str, str], *, shown: Mapping[str, str], given: Mapping[str, str]
) -> dict[str, str]:
    """Return a record's current fields, with those that the user changed in the form."""
    changed = {name: text for name, text in given.items() if text != shown.get(name)}
    return {**current, **changed}


# A price, and a rate


def price_fields(
    ledger: Ledger, contract: str, date: str, known_at: int | None = None
) -> dict[str, str]:
    """Return the price and size that are recorded for a day, as the text of their form."""
    day = ledger.business_date(date)
    return {
        name: f"{figure:f}"
        for line in ledger.prices(contract=contract, from_=day, to=day, known_at=known_at)
        for name, figure in (("price", line.price), ("size", line.size))
        if figure is not None
    }


def _record_price(
    ledger: Ledger,
    *,
    contract: str,
    date: str,
    price: str | None = None,
    size: str | None = None,
    shown_at: int | None = None,
    **options: Any,
) -> Recording:
    """Record one price. The ledger keeps each figure of a recorded price that this leaves out."""
    if price is None and size is None:
        raise ExdateError("give a price, a size or both.", "missing_input")
    if shown_at is not None:
        given = {name: text for name, text in (("price", price), ("size", size)) if text}
        shown = price_fields(ledger, contract, date, shown_at)
        current = price_fields(ledger, contract, date)
        fields = given | _with_changes(current, shown=shown, given=given)
        price = fields.get("price")
        size = fields.get("size")
    return ledger.record([Price(date=date, contract=contract, price=price, size=size)], **options)


def _record_rate(ledger: Ledger, *, name: str, date: str, rate: str, **options: Any) -> Recording:
    return ledger.record([Rate(date=date, name=name, rate=rate)], **options)


_RECORD_PRICE = Write(
    name="record-price",
    job=Job.CORRECTIONS,
    help="Enter or correct one contract's settlement price or size, for one day.",
    parameters=(
        _CONTRACT,
        required(day("date", ""), "The business date, such as 2022-03-16."),
        Parameter(
            "price", "PRICE", "For one unit of the underlying, not in cents.", FigureParameter
        ),
        Parameter(
            "size",
            "SIZE",
            "The units of the underlying in one contract. If it is empty, the size stays as it is.",
            FigureParameter,
        ),
        flag("amend", "Needed only to correct what this contract already has for the day."),
        SHOWN_AT,
    ),
    run=_record_price,
    receipt=Recording,
    columns="",
)
_RECORD_RATE = Write(
    name="record-rate",
    job=Job.CORRECTIONS,
    help="Enter or correct one day's interest rate, which funds CFDs.",
    parameters=(
        Parameter("name", None, "As the CFD's code has it.", Literal[RATE_NAMES], required=True),
        required(day("date", ""), "The business date, such as 2022-03-16."),
        Parameter(
            "rate", "RATE", "In percent a year, so 7.3 is 7.3%.", FigureParameter, required=True
        ),
        flag("amend", "Needed only to correct a rate that the day already has."),
    ),
    run=_record_rate,
    receipt=Recording,
    columns="",
)


# A trade


def trade_fields(ledger: Ledger, trade_id: str, known_at: int | None = None) -> dict[str, str]:
    """Return a trade's details as the text of its form. A side that it lacks is empty.

    Raises:
        ExdateError: `unknown_id` if there is no such trade, or `id_cancelled`.
    """
    lines = ledger.journal(id=trade_id, known_at=known_at)
    versions = [line for line in lines if line.cause == Traded.verb and line.reference == trade_id]
    if not versions:
        raise ExdateError(f"there is no trade with the id {quoted(trade_id)}.", "unknown_id")
    sides = [line for line in versions if line.undone_by is None]
    if not sides:
        raise ExdateError(
            f"trade {trade_id} was cancelled or undone, so it cannot be amended.", "id_cancelled"
        )
    return {
        "trade_date": sides[0].date.isoformat(),
        "contract": sides[0].contract,
        "quantity": str(abs(sides[0].quantity)),
        "price": f"{sides[0].price:f}",
        "buyer": next((side.account for side in sides if side.quantity > 0), ""),
        "seller": next((side.account for side in sides if side.quantity < 0), ""),
    }


def _amend_trade(
    ledger: Ledger, trade_id: str, *, shown_at: int | None = None, **arguments: Any
) -> Recording:
    """Amend one trade. No attributes are given, so the ledger keeps those of each side."""
    current = trade_fields(ledger, trade_id)
    given = {name: arguments.pop(name, "") for name in current}
    shown = trade_fields(ledger, trade_id, shown_at)
    fields = _with_changes(current, shown=shown, given=given)
    _refuse_to_drop_a_side(current, fields)
    trade = Trade(
        trade_id=trade_id,
        trade_date=fields["trade_date"],
        contract=fields["contract"],
        quantity=fields["quantity"],
        price=fields["price"],
        buyer=fields["buyer"] or None,
        seller=fields["seller"] or None,
    )
    return ledger.record([Amend(trade)], **arguments)


def _refuse_to_drop_a_side(old: Mapping[str, str], new: Mapping[str, str]) -> None:
    """Refuse to empty a side, which an `Amend` would keep, and so not do what the form showed.

    The only account of a one-sided trade may change sides.
    """
    only_changes_sides = (old["buyer"], old["seller"]) == (new["seller"], new["buyer"])
    for side in ("buyer", "seller"):
        if old[side] and not new[side] and not only_changes_sides:
            raise ExdateError(
                f"an amendment cannot take away the {side}, {old[side]}. Name the right account, "
                "or cancel the trade and record the right one under a new id.",
                "invalid_argument",
            )


_AMEND_TRADE = Write(
    name="amend-trade",
    job=Job.CORRECTIONS,
    help="Correct one trade. What you leave alone stays as it is.",
    parameters=(
        Parameter("id", "ID", "The trade's id.", required=True, positional=True),
        required(day("trade_date", ""), "The business date, such as 2022-03-16."),
        _CONTRACT,
        Parameter("quantity", "N", "The number of contracts.", FigureParameter, required=True),
        Parameter(
            "price",
            "PRICE",
            "For one unit of the underlying, not in cents.",
            FigureParameter,
            required=True,
        ),
        Parameter("buyer", "NAME", "The account that bought, if it is in this ledger."),
        Parameter("seller", "NAME", "The account that sold, if it is in this ledger."),
        SHOWN_AT,
    ),
    run=_amend_trade,
    needs_reason=True,
    receipt=Recording,
    columns="",
)


# An action's terms

_TERM_HELP = {
    "underlying": "The code of the share whose contracts are adjusted.",
    "ex_date": "The day on which the adjustment takes effect.",
    "ldt": "If the Ex-date moves, change this too, or empty it for the business day before.",
    "special_dividend": "For each share, not in cents.",
    "cash_dividend": "The ordinary dividend for each share, not in cents. For none, give 0.",
    "amount": "For each share, not in cents.",
    "currency": "The currency of the amounts, such as ZAR.",
    "resultant": "The shares that take the place of the source shares.",
    "source": "The shares that are held before.",
    "new": "The new shares that are given or offered for the shares held.",
    "held": "The shares that must be held to get the new ones.",
    "price": "For each share, not in cents.",
    "cash": "The cash that comes with the shares, not in cents. For none, give 0.",
    "into": "The code of the underlying that positions move to.",
    "expiry": "The expiry date that changes.",
    "new_expiry": "The date that it changes to.",
}
_DATES = ("ex_date", "ldt", "expiry", "new_expiry")
_TERMS_OF_OTHER_KINDS = [
    name
    for name in dict.fromkeys(name for kind in KINDS.values() for name in kind.checks())
    if name not in Action.checks() and name not in _TERM_HELP
]
TERM_PARAMETERS = (
    *(
        Parameter(name, "DATE" if name in _DATES else None, help)
        for name, help in _TERM_HELP.items()
    ),
    *(Parameter(name, None, "") for name in _TERMS_OF_OTHER_KINDS),
    Parameter("method", None, "What is adjusted, apart from strikes.", Literal[get_args(Method)]),
)
"""The terms of every kind of action. A form shows those of one action's kind."""


def term_fields(action: Action) -> dict[str, str]:
    """Return the terms of an action that its form shows, as text."""
    terms = {"method": action.method, **action.to_terms()}
    return {term.name: terms[term.name] for term in TERM_PARAMETERS if term.name in terms}


def _revise(
    ledger: Ledger,
    action_id: str,
    file: File | None,
    *,
    shown_at: int | None = None,
    **arguments: Any,
) -> ActionRevision:
    """Revise an action, with a file's terms or else with the typed ones."""
    typed = {term.name: arguments.pop(term.name, "") for term in TERM_PARAMETERS}
    (shown_record,) = ledger.actions(action_id, known_at=shown_at)
    shown = term_fields(shown_record.action)
    given = {name: typed[name] for name in shown}
    if file is not None:
        if any(text not in ("", shown[name]) for name, text in given.items()):
            raise ExdateError(
                "either change the terms in the form or give a file, but not both.",
                "invalid_argument",
            )
        return ledger.revise(action_id, file, **arguments)

    for name, text in given.items():
        if not text and name != "ldt":
            raise ExdateError(
                f"{label_for(name)} is needed, unless a file gives the new terms.", "missing_input"
            )
    (record,) = ledger.actions(action_id)
    fields = _with_changes(term_fields(record.action), shown=shown, given=given)
    revised = Action.from_terms(_terms_with(record.action, fields))
    return ledger.revise(action_id, _with_the_notices_list(revised, record.action), **arguments)


def _with_the_notices_list(revised: Action, old: Action) -> Action:
    """Keep the contracts that the notice lists, so that adjusting any other still gives a warning.

    The file's hash is not kept, because the file is no evidence for typed terms. Nor is a list kept
    for another underlying, none of whose contracts it could have.
    """
    notice = old.document
    if not (notice and notice.contracts) or revised.underlying != old.underlying:
        return revised
    return replace(revised, document=Document(notice.name, sha256="", contracts=notice.contracts))


def _terms_with(action: Action, fields: Mapping[str, str]) -> dict[str, object]:
    """Return an action's terms with other fields. Its rounding and its strikes stay as they are."""
    terms: dict[str, Any] = {**action.to_terms(), **fields}
    # `to_terms` may leave these two out, and the market's settings would then take their place.
    terms["rounding"] = {"size": action.rounding.size, "strike_tick": "none"} | terms["rounding"]
    if not terms["ldt"]:
        del terms["ldt"]
    return terms


_NEW_NOTICE = Parameter(
    "file",
    "FILE",
    "A new notice or terms file. If you give one, leave the terms below as they are.",
    FileParameter,
    positional=True,
)
_REVISE = replace(
    WRITES["revise"],
    parameters=(ACTION, _NEW_NOTICE, *TERM_PARAMETERS, *ACTION_INPUTS, SHOWN_AT),
    run=_revise,
)


# Findings


def _acknowledge(
    ledger: Ledger, ids: list[str] | None, *, only_ticked: bool = False, **arguments: Any
) -> Acknowledgement:
    """Acknowledge findings. With no ids, the list's date would otherwise choose all of them."""
    if only_ticked and not ids:
        raise ExdateError("tick at least one finding.", "missing_input")
    return ledger.acknowledge(ids or (), **arguments)


_ACKNOWLEDGE = replace(
    WRITES["acknowledge"],
    help="Accept findings as right, on record. If their figures change, they are open again.",
    parameters=(
        Parameter("ids", "ID", "The findings' ids.", list[str], positional=True),
        Parameter("code", "CODE", "Each open finding with this code, such as price_jump."),
        Parameter("underlying", "CODE", "Each open finding on this underlying."),
        day("as_of", "Each finding that is open as of this date."),
        flag("only_ticked", "Only the findings that are ticked."),
    ),
    run=_acknowledge,
)

REMEDY_WRITES = {
    write.name: write
    for write in (_RECORD_PRICE, _RECORD_RATE, _AMEND_TRADE, _REVISE, _ACKNOWLEDGE)
}
"""The forms of this module. Two take the place of the catalogue's, and keep all their fields."""
