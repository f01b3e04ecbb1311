"""Correcting what was recorded: amendments, cancellations, and input that is sent again."""
