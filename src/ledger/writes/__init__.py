"""The commands that make a commit."""
