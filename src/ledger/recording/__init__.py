"""Recording entries and facts, cancelling them, and undoing a commit."""
