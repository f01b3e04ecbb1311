"""Replaying one day from the log alone, and comparing the outcome with what was recorded.

replay_day           the steps, in order. Start here.
scope                which contracts the day depends on
reading_plan         which commits and rows of the log hold those
action_index         which actions are too distant from the day to be decoded at once
distant_actions      which of those are needed after all
expiry_history       where the unbroken run of commits starts, and what is read before it
log_reader           reading them, out of the very bytes that are checked against the hashes
stored_lines         searching those bytes without decoding them
markers              what to search them for
recompute            working the adjustments and the expiry out again
restatements         the later movements that changed those
scratch_ledger       running the day's controls on the events that were read
record_advisories    the advisories about the day's cash entries, memberships and actions
payments             working a closed day's dues out again
closed_book          the positions that its close paid for
closing_marks        their prices, sizes and distributions
logged_cash          finding a day's cash entries
distribution_lines   what the day's distributions pay to each account, with the working
close_history        the day's close, the one before it, and those after it
checked_commits      which commits have been checked against their hashes
signed_head          stopping at a signed checkpoint
membership_history   who had each account on any day
stakes               how much a decision about an action put at stake
trail/               what people decided about the day, and what they changed after its close
party_view           narrowing the result to one member or clearing member
spill_files          keeping a large expiry on disk, to work through it in batches
in_memory_positions  giving the controls a batch's positions without writing them to a table

A *movement* is an event that changes one position. Its *leg* is its content (cause, account,
contract, date, quantity, price) without its place in the log, so a recomputed leg can equal a
recorded one. `DERIVED` movements are those that the ledger works out for itself: adjustments,
expiries, and the corrections of those.
"""
