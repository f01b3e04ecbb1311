"""The markers by which a replay picks the lines that it needs out of the text that it hashes.

A *marker* is some bytes that every needed line of one kind has. See `stored_lines`.
"""

from ....domain.contracts import EVERY_UNDERLYING
from .reading_plan import ReadingPlan
from .stored_lines import DATE_FIELD, POSITION_LINE

_PRICE_LINE = b"price:"
"""How the line of a price starts. Its stream is "price:CONTRACT:DATE"."""

_SUPPORTING_LINES = (
    b"action:",
    b"membership:",
    b"closure:",
    b"calendar:",
    b"allocation:",
    b"abandonment:",
    b"rate:",
    b"expiries\t",
    b"market\t",
)
"""How the lines of supporting rows start. A tab ends a stream's whole name. The day's distributions
and its close need no marker here, because they have the day's date."""


def markers_of_scope(plan: ReadingPlan) -> list[bytes]:
    """Return the markers of all that is dated on the day, and of the contracts in scope."""
    underlyings = plan.scope.first_expiries
    markers = [DATE_FIELD + plan.scope.day.isoformat().encode()]
    markers += [f" {underlying}".encode() for underlying in underlyings]  # As in "15JUN22 AGL".
    if plan.expiring_stamp:
        markers.append(f":{plan.expiring_stamp} ".encode())  # As in "price:15JUN22 AGL".
    if EVERY_UNDERLYING in underlyings:
        markers += [POSITION_LINE, _PRICE_LINE]
    return markers


def markers_of_supporting_rows(plan: ReadingPlan) -> list[bytes]:
    """Return the markers of what a replay needs beside the movements and prices in its scope.

    Those are the actions, memberships, settings and so on, and any price that the plan names.
    """
    streams = (stream.encode() for stream in plan.named_streams)
    named_prices = [stream for stream in streams if stream.startswith(_PRICE_LINE)]
    return [*_SUPPORTING_LINES, *named_prices]
