"""Read tables: how events fold into them, and their queries. All can be rebuilt from the log."""
