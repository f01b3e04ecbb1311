"""The console: read-only pages, rendered here. They have no script, and load only our files."""
