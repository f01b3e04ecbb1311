"""Who may change what: the market's settings, approvals, and undoing a commit."""
