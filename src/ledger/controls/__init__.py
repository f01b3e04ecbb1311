"""The controls: checking a day for findings, acknowledging them, and reconciling."""
