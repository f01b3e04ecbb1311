"""Time zones. A ledger's zone dates its timestamps, so it must mean the same on every machine.

A machine's own folder of zones also holds names that do not, such as "localtime", "posixrules" and
"right/UTC". Some file systems ignore letter case, too. So a new zone must be one that the `tzdata`
package lists. Python reads that package on a machine with no zones of its own, such as Windows.
"""

from functools import cache
from zoneinfo import ZoneInfo

from .errors import ExdateError, quoted

_PLACEHOLDER = "Factory"  # IANA's name for a machine whose zone has not been set.


@cache
def portable_zone_names() -> frozenset[str]:
    """Return the names that a ledger may be given as its zone."""
    from importlib import resources  # Slow to load, and only `configure` needs it.

    names = resources.files("tzdata").joinpath("zones").read_text("utf-8").split()
    return frozenset(names) - {_PLACEHOLDER}


def zone_named(name: str) -> ZoneInfo:
    """Return a ledger's stored zone, or refuse with `unknown_zone` if this machine lacks it."""
    try:
        return ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise ExdateError(
            f"the ledger's time zone is {quoted(name)}, which this machine does not know. Upgrade "
            "the tzdata package. If that lacks it too, copy the zone's file from the machine that "
            "made the ledger into a folder, and set PYTHONTZPATH to that folder.",
            "unknown_zone",
        ) from None
