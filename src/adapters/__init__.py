"""The outside world: the database, the files that come in, and the reports that go out."""
