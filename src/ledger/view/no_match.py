"""The warning `no_match`, which tells a mistyped filter from an answer that is truly empty.

A query that has found nothing asks here why. It is warned if a filter names something that the
ledger had never had by the query's commit, or if the filters contradict each other.

Say that ALPHA is an account, and that nothing of ALPHA's was ever amended. Then `amendments` for
"ALPHA" is empty with no warning, and for "alpha" it is empty with `no_match`.

`names` is always as `checked_names` returns it.
"""

from collections.abc import Mapping

from ...domain.contracts import EVERY_UNDERLYING, parse
from ...domain.errors import LedgerWarning, quoted
from .ledger_view import LedgerView
from .query_context import LEVELS, scope_of


def warn_of_no_match(
    view: LedgerView, names: Mapping[str, str], sought: str
) -> list[LedgerWarning]:
    """Warn if the filters cannot match anything. `sought` is what a row is, such as "price"."""
    unknown = [(role, name) for role, name in names.items() if not _is_known(view, role, name)]
    if unknown:
        return [unknown_name(sought, role, name) for role, name in unknown]
    contradiction = _contradiction(view, names)
    return [no_match(sought, contradiction)] if contradiction else []


def warn_of_no_position(view: LedgerView, names: Mapping[str, str]) -> list[LedgerWarning]:
    """Warn as `warn_of_no_match` does, or if a holder has never had a position in what is named.

    An example of the second is a real account with a real contract that it has never held.
    """
    if warnings := warn_of_no_match(view, names, "position"):
        return warnings
    holder = _holder_in(names)
    names_a_holder_and_what_is_held = bool(holder) and len(holder) < len(names)
    if not names_a_holder_and_what_is_held:
        return []
    accounts = {holder["account"]} if "account" in holder else view.names.accounts_of(holder)
    if view.positions.any_ever(scope_of(names, accounts)):
        return []
    return [no_match("position", "each name is known, but no position has had them all.")]


def no_match(sought: str, why: str) -> LedgerWarning:
    return LedgerWarning(f"these filters match no {sought}: {why}", "no_match")


def unknown_name(sought: str, role: str, name: str) -> LedgerWarning:
    """Return the warning that the ledger has no account, actor or the like with this name."""
    noun = role.replace("_", " ")
    return no_match(sought, f"the ledger has no {noun} {quoted(name)}. Names are case-sensitive.")


def _is_known(view: LedgerView, role: str, name: str) -> bool:
    match role:
        case "account":
            return view.names.has_account(name)
        case "contract":
            return view.names.has_contract(name)
        case "underlying":
            return name == EVERY_UNDERLYING or view.names.has_underlying(name)
        case _:
            return bool(view.names.accounts_of({role: name}))


def _contradiction(view: LedgerView, names: Mapping[str, str]) -> str | None:
    """Say why names that are each known cannot all hold, or return None if they can."""
    holder = _holder_in(names)
    if len(holder) > 1 and not view.names.accounts_of(holder):
        return f"no membership has had {' with '.join(holder.values())}."
    underlying = names.get("underlying", EVERY_UNDERLYING)
    contract = names.get("contract")
    if contract and underlying not in (EVERY_UNDERLYING, parse(contract).underlying):
        return f"{contract} is not on {underlying}."
    return None


def _holder_in(names: Mapping[str, str]) -> dict[str, str]:
    """Return the names of an account, a member and a clearing member, where they are given."""
    return {role: names[role] for role in LEVELS if role in names}
