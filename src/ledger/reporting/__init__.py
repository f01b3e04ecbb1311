"""The queries that report on the ledger. None of them writes to it.

positions        what is held, the open interest, large positions, and changes since a commit
history          one position, followed through corporate actions
journal          every movement, with who made it, when and why
empty_journal    why a journal has no lines
amendments       every record that was changed or taken back
late_records     the records that were first made for a closed day
record_filter    which records a question about amendments is about
known_ids        what an id or an actor's name belongs to
daily_positions  the end-of-day record, over several days
position_report  each position's day, as a FIX file
prices           the settlement prices
rates            the interest rates that fund CFDs
contract_sizes   each contract's size on a date
cash_entries     the cash entries of a period
paid_distributions  what each distribution pays to each account
cash_scope       which days and accounts those two are about
paying_days      which days and contracts may pay a distribution
memberships      each account's members
facts            cash entries and abandonments, by id
name_search      the ids, accounts and contracts that a typed text may mean
commits          the latest commits, and the event feed
status           the ledger's state in a few figures
checklist        the next day to close
checklist_steps  how far each of that day's steps has come
waiting_proposals  which of those steps wait for approval
"""
