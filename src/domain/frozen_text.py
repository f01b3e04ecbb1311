"""The text of a leg or a fact as it goes into a stored hash. Never change a word of it.

Finding ids and correction digests are hashes of text, and ledgers have stored them. With another
word, an acknowledged finding would come back under a new id, and a correction that is sent again
would be carried out twice. Messages use `str()` instead, and are free to change.
"""

from .facts.abandonments import Abandonment
from .facts.allocations import GivenAllocation
from .facts.cash import Cash, Distribution
from .facts.rates import Rate
from .facts.versioning import Fact
from .positions.movements import Leg


def frozen_text(value: Leg | Fact) -> str:
    match value:
        case Leg():
            cause = value.cause.verb.replace("_", " ")
            price = "" if value.price is None else f" at {value.price:f}"
            return (
                f"{value.account} {cause} {value.quantity:+} {value.contract}{price} "
                f"on {value.date}"
            )
        case Cash():
            return (
                f"cash {value.cash_id} ({value.type} of {value.amount:f} to {value.account} "
                f"on {value.date})"
            )
        case Distribution():
            return (
                f"the {value.type} of {value.amount:f} a share on {value.contract} on {value.date}"
            )
        case Rate():
            return f"the {value.name} rate of {value.rate:f}% on {value.date}"
        case GivenAllocation():
            return (
                f"the allocation of {value.after} for {value.account}'s {value.before} of "
                f"{value.contract} in {value.action}"
            )
        case Abandonment():
            return (
                f"abandonment {value.abandonment_id} ({value.account}'s {value.quantity} of "
                f"{value.contract} on {value.date})"
            )
    raise TypeError(f"no stored hash covers a {type(value).__name__}.")
