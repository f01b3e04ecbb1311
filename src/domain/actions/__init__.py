"""Corporate actions, in the order in which a notice is worked.

terms          what every action states, and how terms are read and stored
kinds          each kind's own terms, and how it gets its factor
factors        from the terms and the close to the two factors
allocation     rounding to whole contracts
adjustment     from LDT holdings to movements
lifecycle      announced, amended, applied, reversed, withdrawn
closed_series  which series are gone afterwards
"""

from . import kinds  # Each kind registers itself with `terms`.
from .terms import KINDS, Action, Document, Rounding

__all__ = ["KINDS", "Action", "Document", "Rounding", "kinds"]
