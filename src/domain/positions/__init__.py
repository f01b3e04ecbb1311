"""Positions: the aggregate, the movements in its history, and the entries that cause them."""
