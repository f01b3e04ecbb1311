"""What an id or an actor's name belongs to, for a query that was given one and found nothing.

Each kind of record has ids of its own, so one id may belong to several. A record counts from the
commit that made it, even if it was taken back since.
"""

import re

from ...adapters.store import log_search
from ...adapters.store.mapper import MAPPER
from ...domain.actions.lifecycle import action_stream
from ...domain.commits import Sealed
from ...domain.controls.acknowledgements import finding_stream
from ...domain.facts.advice_events import KINDS
from ...domain.governance.settings import MARKET
from ...domain.valuation.expiry import EXPIRIES_STREAM
from ..view.ledger_view import LedgerView

MOVEMENT = "movement"
"""Stands for any kind whose id is a movement's reference, such as a trade or an expiry."""


def kinds_with_id(view: LedgerView, id: str) -> set[str]:
    """Return the kinds of record that have had an id, named as `amendments` names them.

    An id that is a movement's reference gives `MOVEMENT`.
    """
    kinds = _kinds_with_a_stream(view, id)
    movements = view.movements.with_references([id])
    if any(movement.commit <= view.commit_number for movement in movements):
        kinds.add(MOVEMENT)
    if view.names.has_account(id):  # A membership's id is its account.
        kinds.add("account")
    if view.names.has_a_price_for([id]):  # A price's id is its contract.
        kinds.add("price")
    if any(str(close.date) == id for close in view.closes.since()):
        kinds.add("close")
    return kinds


def _kinds_with_a_stream(view: LedgerView, id: str) -> set[str]:
    """Return the kinds of record that have a stream in the log which is named after the id."""
    kind_by_stream = {f"{kind}:{id}": kind for kind in (*KINDS, "closure", "statement")}
    kind_by_stream[action_stream(id)] = "action"
    kind_by_stream[finding_stream(id)] = "acknowledgement"
    if id == "market":
        kind_by_stream[MARKET] = "settings"
    if id == "expiry":
        kind_by_stream[EXPIRIES_STREAM] = "expiry"
    log = view.log
    last_id = log.last_id(view.commit_number)
    streams = log_search.streams_begun(log.session, list(kind_by_stream), last_id)
    return {kind_by_stream[stream] for stream in streams}


def has_made_a_commit(view: LedgerView, actor: str) -> bool:
    """Tell whether an actor made any commit, up to the view's."""
    # The stored JSON may escape any character but an ASCII letter or digit. So the others become
    # the wildcard of SQL's LIKE, and each seal that is found is then decoded and compared.
    like_pattern = re.sub("[^A-Za-z0-9]+", "%", actor)
    for row in log_search.seals_containing(view.log.session, like_pattern, first_commit=1):
        seal = MAPPER.to_domain_event(row)
        if isinstance(seal, Sealed) and seal.actor == actor and seal.version <= view.commit_number:
            return True
    return False
