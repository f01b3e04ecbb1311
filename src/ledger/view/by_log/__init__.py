"""Loaders that take a log and a commit number. `LedgerView` replaces them."""
