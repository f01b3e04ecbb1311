"""Reading the ledger as it was known at one commit. Writes, queries and the audit all do.

ledger_view      `LedgerView`: the market, the calendar, and a reader for each read table
sizes            contract sizes, as given or as actions passed them on
valuation        each contract's marks, and each position's day
distributions    a day's recorded distributions, and its computed dividends and funding
dues             what was fixed at a close, what has moved since, and a day's dues
adjustments      what an applied action or an expiry did
early_expiries   the actions that expire contracts early
actual_expiries  the early expiries that prices tell of, and no action explains
overdue_actions  the actions that are due and not applied
renamings        actions on a share that is renamed on their Ex-date
closed_series    the contracts that an action has closed
position_source  where the controls find positions
query_context    what a query asks about: a view, a date and filters
period           the run of dates that a query asks about
answer_warnings  the warnings that go with a query's answer
no_match         telling a mistyped filter from an answer that is truly empty
paging           long answers, read in several transactions at the same commit
"""
