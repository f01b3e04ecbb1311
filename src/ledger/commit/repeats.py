"""The result of a retry: a `Repeat` that is also of the type that the write declares.

The first result is in the log as JSON. The retry has that result's own fields, such as an
application's `factor`. The fields that all receipts share say that nothing was done this time.
"""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cache
from typing import Any

from ... import results
from ...domain.actions import Action, Document
from ...domain.actions.factors import Inputs, Working
from ...domain.actions.lifecycle import Applied
from ...domain.positions.movements import ADJUSTMENTS
from ...projections.actions import ActionRow
from ...results import Receipt, Repeat
from ...results.positions import BreakRows
from ..view.adjustments import adjust_holdings, adjustment_of, members_on_ldt, starting_holdings
from ..view.ledger_view import LedgerView


@dataclass(frozen=True, kw_only=True)
class RepeatedRecording(Repeat, results.Recording): ...


@dataclass(frozen=True, kw_only=True)
class RepeatedCancellation(Repeat, results.Cancellation): ...


@dataclass(frozen=True, kw_only=True)
class RepeatedUndoing(Repeat, results.Undoing): ...


@dataclass(frozen=True, kw_only=True)
class RepeatedAnnouncement(Repeat, results.Announcement): ...


@dataclass(frozen=True, kw_only=True)
class RepeatedApplication(Repeat, results.Application): ...


@dataclass(frozen=True, kw_only=True)
class RepeatedActionRevision(Repeat, results.ActionRevision): ...


@dataclass(frozen=True, kw_only=True)
class RepeatedExpiry(Repeat, results.Expiry): ...


@dataclass(frozen=True, kw_only=True)
class RepeatedDayClose(Repeat, results.DayClose): ...


@dataclass(frozen=True, kw_only=True)
class RepeatedConfiguration(Repeat, results.Configuration): ...


@dataclass(frozen=True, kw_only=True)
class RepeatedAcknowledgement(Repeat, results.Acknowledgement): ...


@dataclass(frozen=True, kw_only=True)
class RepeatedReconciliation(Repeat, results.Reconciliation): ...


# Each class above, by the result type that is its second base: `Expiry` gives `RepeatedExpiry`.
_REPEAT_TYPES: dict[type, Any] = {cls.__bases__[-1]: cls for cls in Repeat.__subclasses__()}
_REPEAT_TYPES[Receipt] = Repeat
_SHARED_FIELDS = {field.name for field in fields(Receipt)}


def repeat_of(view: LedgerView, receipt_type: type[Receipt], reply: Mapping[str, Any]) -> Repeat:
    """Rebuild a result from its stored JSON. `view` is at the commit that stored it."""
    own_fields = {
        field.name: _restore(view, field.type, reply[field.name])
        for field in fields(receipt_type)
        if field.name in reply and field.name not in _SHARED_FIELDS
    }
    if receipt_type is results.ActionRevision and own_fields["status"] != "applied":
        own_fields |= {"_series": [], "_members": {}}
    elif receipt_type in (results.Application, results.ActionRevision):
        own_fields |= _shares(view, own_fields)
    repeat: Repeat = _REPEAT_TYPES[receipt_type](
        commit=view.commit_number,
        changed=False,
        restated=(),
        warnings=(),
        proposal=reply["proposal"],
        reply=reply,
        **own_fields,
    )
    return repeat


def _restore(view: LedgerView, field_type: Any, stored: Any) -> Any:
    if field_type is Action:
        terms = dict(stored)
        document = _restore(view, Document | None, terms.pop("document"))
        currency = view.market().currency
        return replace(Action.from_terms(terms), document=document, _market_currency=currency)
    if field_type == results.Rows[results.Break]:
        breaks = _restore(view, list[results.Break], stored)
        return BreakRows(breaks, commit=view.commit_number)
    return _adapter(field_type).validate_python(stored)


def _shares(view: LedgerView, application: Mapping[str, Any]) -> dict[str, Any]:
    """Work out each account's share again, as known then. The stored JSON has only the totals.

    Return the private fields of `Application` that hold the shares.
    """
    row = view.actions.find(application["id"])
    if row and row.is_applied and _was_applied_as_in(view.applied(row), application):
        adjustment = adjustment_of(view, row, view.applied(row))
        return {"_series": adjustment._series, "_members": adjustment._members}
    return _proposed_shares(view, application)


def _was_applied_as_in(applied: Applied, application: Mapping[str, Any]) -> bool:
    """Tell whether an event has a reply's terms, factors and allocation."""
    return bool(
        applied.action.to_terms() == application["action"].to_terms()
        and applied.working == _working_in(application)
        and applied.inputs.allocation == application["allocation"]
    )


def _working_in(application: Mapping[str, Any]) -> Working:
    return Working(**{field.name: application[field.name] for field in fields(Working)})


def _proposed_shares(view: LedgerView, application: Mapping[str, Any]) -> dict[str, Any]:
    """Return the shares of a request that only proposed to apply some terms.

    The inputs are taken from the reply, because the action's stream lacks them.
    """
    action = application["action"]
    inputs = Inputs(application["close"], application["fx"], allocation=application["allocation"])
    applied = Applied(
        0,
        action,
        inputs,
        _working_in(application),
        insisted=False,
        rounding_account=view.market().rounding_account,
    )
    row = ActionRow(
        ex_date=action.ex_date,
        commit=view.commit_number,
        id=action.id,
        version=0,
        step=Applied.verb,
        underlying=action.underlying,
        new_underlying=action.new_underlying or "",
    )
    contracts = view.positions.contracts_on(action.underlying, action.due_date)
    held = starting_holdings(view, row, applied, contracts)
    # A proposed revision would first take back what the old terms did.
    old_id = application.get("replaces") or action.id
    for movement in view.movements.current([old_id], contracts):
        leg = movement.leg
        if leg.cause in ADJUSTMENTS and leg.date <= action.due_date:
            held[leg.contract][leg.account] = held[leg.contract].get(leg.account, 0) - leg.quantity
    series = adjust_holdings(view, row, applied, held)
    return {"_series": series, "_members": members_on_ldt(view, applied)}


@cache
def _adapter(field_type: Any) -> Any:
    from pydantic import TypeAdapter  # Slow to load, and most commands do not need it.

    return TypeAdapter(field_type)
