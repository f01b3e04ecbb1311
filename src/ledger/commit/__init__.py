"""The write path: how one command becomes one commit.

A *commit* is all the events that one command adds to the log. Its last event is its *seal*, which
says who ran what, when and why, and holds the commit's hash. A *receipt* is the command's result.

Each event belongs to one *stream*, such as a position's. An *aggregate* is the object that holds a
stream's state and makes its next events. The *read tables* are SQL tables that are worked out from
the events, so that a query need not read the log.

A *movement* is the event of a change to one position, and a *leg* is the same change apart from
its place in the log. A movement is never edited: to *take it back* is to add an opposite one.

command        `Command`: a write as plain data, and the handler that each one has
committer      takes the lock, runs a command's handler, and seals the commit
unit_of_work   `UnitOfWork`: the commit in the making
repositories   where a handler gets its aggregates
changes        `ChangeSet`: what the commit has touched, and from when
completion     the last step of every handler, which runs the modules down to `closed_days`
derivation     keeps adjustments and expiries true, and `restatements` reports what that changed
leg_sorter     sorts the legs of a large expiry, in temporary files
limits         checks balances, transfers and exercises against the ledger as it would stand
computed_distributions  finds the contracts that a commit's dividends and rates reach
closed_days    records the money that the commit moves on days that are closed
calendar_update  adds the years of the calendar that the commit depends on
proposing      stores a command for a second person, in place of carrying it out
effect         whether a write still does what its dry run showed
idempotency    request ids, and `repeats` rebuilds the first result for a retry
stored_arguments  a command's arguments as JSON
"""
