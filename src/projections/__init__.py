"""The read tables: how events fold into them, and their queries.

They are written in the same transaction as their events, and can all be rebuilt from the log.
`tables` defines them and `projector` fills them. Each other module has one `TableReader`, which
answers questions as known at one commit. Use cases reach the readers through `LedgerView`.
"""
