"""Proving, rebuilding and copying the log. Nothing here trusts a read table."""
