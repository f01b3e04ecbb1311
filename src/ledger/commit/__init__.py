"""The machinery of one commit: its lock, its events, what follows from them, and its seal."""
