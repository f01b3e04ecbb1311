"""Reading the ledger as it was known at one commit. Writes, queries and the audit all do."""
