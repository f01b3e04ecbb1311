"""The controls: checking a day for findings, acknowledging them, and reconciling.

A *finding* is something that no correct day has, such as a trade far from the market. It is found
by running the rules, and is *open* until its cause is corrected or someone acknowledges it. Some
findings stop a day from being closed.

The rules themselves are in `domain.controls`. These modules load what the rules need.

check             what the `check` command lists
open_findings     the findings of one day, with those that are still open from earlier days
check_day         every rule, run over one business day
whole_market_checks  the rules for a ledger that has both sides of everything
check_records     the advisories about cash entries, memberships and actions' terms
write_warnings    what a write is warned of at once
factors           the factors of a day's actions, against the market
distribution_checks  a day's dividends and funding, and the other days that bear on them
twin_actions      actions that may be one notice, issued twice
day_batches       a business day, loaded a few underlyings at a time
acknowledge       accepting a finding, with a reason
reconcile         comparing someone else's position statement with the ledger
record_statement  keeping such a statement, so that each difference is a finding
"""
