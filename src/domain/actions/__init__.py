"""Corporate actions, in the order in which a notice is worked.

LDT is the last day to trade: positions held at its close are adjusted. The Ex-date is the day on
which the adjustment takes effect, ahead of that day's trades.

terms          what every action states, and how terms are read and stored
kinds          each kind's own terms, and how it gets its factor
documents      the notice or terms file, as it is kept in the log
factors        from the terms and the closing price to the two factors
notice_checks  warnings from reading a notice, and the strict check of its worked example
input_checks   refusals and warnings for inputs and factors that look mistyped
estimates      a close or a rate for a preview, before the real one is known
lifecycle      announced, amended, applied, reversed, withdrawn
revision       which earlier inputs still hold when the terms are revised
twins          when two actions may be one event that was announced twice
allocation     rounding to whole contracts
adjustment     from the holdings on LDT to movements
sizes          each contract's size, as actions pass it on or change it
closed_series  which series no longer exist afterwards
"""

from . import kinds  # Each kind registers itself with `terms`.
from .terms import KINDS, Action, Document, Rounding

__all__ = ["KINDS", "Action", "Document", "Rounding", "kinds"]
