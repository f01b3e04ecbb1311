"""`Ledger` and its use cases. Each reads as: load, let the domain decide, store.

writes    the commands that make a commit
queries   the questions, on both clocks
audit     proving, rebuilding and copying the log
commit    the machinery under every write
loading   what they all need from the read tables
"""
