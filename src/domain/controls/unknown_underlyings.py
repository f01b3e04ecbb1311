"""The advisory `action_covers_nothing`: an action is on an underlying that the ledger never had.

If the code is mistyped, the action adjusts nothing and is never overdue. The positions on the real
underlying then go through their Ex-date with no adjustment.
"""

from datetime import date

from .finding import Finding, make_finding


def action_covers_nothing(
    action_id: str, underlying: str, day: date, nearest_underlying: str | None
) -> Finding:
    """Return the advisory. It belongs to `day`, the business day on which the action takes effect.

    Args:
        nearest_underlying: A code that the ledger does have and that may be meant, if there is one.
    """
    suggestion = f" Did you mean {nearest_underlying}?" if nearest_underlying else ""
    return make_finding(
        "action_covers_nothing",
        f"{action_id} is on {underlying}, on which the ledger has never had a position or a "
        f"price.{suggestion}",
        "Correct its terms with revise, or withdraw it.",
        frozen_id_parts=[underlying],
        date=day,
        underlying=underlying,
        action=action_id,
    )
