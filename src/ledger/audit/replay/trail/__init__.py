"""The audit trail of a replayed day: what people decided, and what they changed afterwards.

Like the rest of a replay it comes from the log alone, and from commits whose hashes are checked.

audit_trail    puts the parts together. Start here.
day_log        the log as the other modules see it, with who made each commit
decisions      overrides, acknowledgements and given allocations
approvals      the approved writes that concern the day
later_changes  what later commits changed about a closed day, and the close that paid for it
changed_records  the old and new values of the records in one such commit
settings       the settings in force, and the controls that were loosened
"""
