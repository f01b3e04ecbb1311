"""The warning for a token whose member the ledger does not know, which is often a typing error."""

from ..domain.errors import LedgerWarning, quoted
from ..ledger.ledger import Ledger
from .tokens import Caller


def warn_of_unknown_member(ledger: Ledger, caller: Caller) -> list[LedgerWarning]:
    """Return a warning if the token is for a member that has no account on any date.

    The token's holder is shown it too, so it names no other member. `Caller` refuses a token that
    is for both a member and a clearing member, so the name that is warned of is the only one.
    """
    if not caller.member_filter:
        return []
    if ledger.accounts(member=caller.member, clearing_member=caller.clearing_member):
        return []
    ((role, name),) = caller.member_filter.items()
    message = (
        f"the token {quoted(caller.name)} is for the {role.replace('_', ' ')} {quoted(name)}, "
        "which has no account in this ledger, so it sees no positions or dues. Names are "
        "case-sensitive."
    )
    return [LedgerWarning(message, "no_match")]
