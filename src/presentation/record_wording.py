"""Where to find a record that has an id, but is not in the journal because it moves no position."""

from shlex import quote

from ..domain.errors import LedgerWarning
from ..domain.facts.abandonments import Abandonment
from ..domain.facts.cash import Cash


def where_to_find(fact: Cash | Abandonment) -> LedgerWarning:
    """Return the warning for a journal that was asked for this record's id."""
    if isinstance(fact, Cash):
        command = f"explain {fact.date} --account {quote(fact.account)}"
        hint = f"It is in that account's due: see {command}."
    else:
        command = f"history --account {quote(fact.account)} --contract {quote(fact.contract)}"
        hint = f"It takes effect at the option's expiry: see {command}."
    return LedgerWarning(f"the journal lists only movements, and not {fact}. {hint}", "no_match")
