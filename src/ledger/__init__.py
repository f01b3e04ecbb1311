"""The `Ledger`, and a module for each use case."""
