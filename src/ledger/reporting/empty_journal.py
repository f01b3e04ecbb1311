"""Why a journal has no lines: a filter is mistyped, or its id is of a record that moves nothing."""

from collections.abc import Iterator, Mapping

from ...domain.errors import LedgerWarning, quoted
from ...domain.facts.abandonments import Abandonment
from ...domain.facts.allocations import GivenAllocation
from ...domain.facts.cash import Cash, Distribution
from ...domain.facts.rates import Rate
from ...presentation.record_wording import where_to_find
from ..view.ledger_view import LedgerView
from ..view.no_match import no_match, unknown_name, warn_of_no_position
from .facts import find_facts
from .known_ids import MOVEMENT, has_made_a_commit, kinds_with_id

# For each kind of record that is not in the journal, what its id is and which query shows it.
_ELSEWHERE = {
    Cash.kind: "a cash entry that was taken back. See amendments --id",
    Abandonment.kind: "an abandonment that was taken back. See amendments --id",
    Distribution.kind: "a distribution, which moves no position. See explain, or amendments --id",
    Rate.kind: "a rate. See rates, or amendments --id",
    GivenAllocation.kind: "a given allocation. See allocation, or amendments --id",
    "account": "an account. See journal --account",
    "price": "a contract. See journal --contract, or prices --contract",
    "acknowledgement": "an acknowledged finding. See check --all",
    "close": "a closed day. See statement, or journal --from and --to",
}


def warn_of_empty_journal(
    view: LedgerView, names: Mapping[str, str], id: str | None, actor: str | None
) -> list[LedgerWarning]:
    """Return the `no_match` warnings for a journal with these filters and no lines."""
    warnings = warn_of_no_position(view, names)
    if id is not None:
        warnings += _warn_of_id(view, id)
    if actor is not None and not has_made_a_commit(view, actor):
        warnings.append(unknown_name("movement", "actor", actor))
    return warnings


def _warn_of_id(view: LedgerView, id: str) -> Iterator[LedgerWarning]:
    kinds = kinds_with_id(view, id)
    if not kinds:
        yield unknown_name("movement", "id", id)
    if MOVEMENT in kinds or "action" in kinds:
        return  # The journal is the right place for it, and it has no lines within the filters.
    current_facts = find_facts(view, id)
    yield from map(where_to_find, current_facts)
    for kind in sorted(kinds - {fact.kind for fact in current_facts}):
        what = _ELSEWHERE.get(kind, "the id of a record that moves nothing. See amendments")
        yield no_match("movement", f"{quoted(id)} is {what}.")
