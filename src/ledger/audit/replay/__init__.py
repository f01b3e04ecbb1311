"""Replaying one day from the log alone."""
