"""Corporate actions and expiry: the commands that derive movements, and their queries."""
