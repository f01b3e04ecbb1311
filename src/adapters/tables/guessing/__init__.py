"""Guessing how to read a table that has no layout. This is frozen: new cases go to layouts."""
