"""Finding cash entries and abandonments by id. They move no position, so the journal lacks them."""

from ...domain.facts.abandonments import Abandonment
from ...domain.facts.cash import Cash
from ...results import Rows
from ..view.ledger_view import LedgerView


def find_facts(view: LedgerView, id: str) -> Rows[Cash | Abandonment]:
    """Return the current abandonment and cash entry with an id. Each kind has ids of its own."""
    found: list[Cash | Abandonment] = []
    if id.isprintable():  # No id has another character, and a database may refuse one.
        found += view.facts.with_id(Abandonment, id)
        found += view.facts.with_id(Cash, id)
    return Rows(found, None, view.commit_number)
