"""Queries that take a session and a commit number. `LedgerView` replaces them."""
