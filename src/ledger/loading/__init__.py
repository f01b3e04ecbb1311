"""Loading what the domain's rules need, for writes, queries and the audit alike."""
