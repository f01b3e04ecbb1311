"""The event store, on SQLite or PostgreSQL.

Start with `database`, which hands a `Log` to a function inside one transaction. "The host" is the
application that embeds exdate, and may lend it an engine, a connection or an open transaction.
The "read tables" are the tables that `projections` derives from the log, to answer queries.

- `database`: finds or creates a ledger, and opens its log to read or to write.
- `log`: reads events, aggregates and commits, as one transaction sees them.
- `log_search`: finds rows of the log without the read tables.
- `write_context`: the few facts that every write reads first.
- `recorder`: the `eventsourcing` library's interface to the table of events.
- `mapper` and `codec`: turn events into rows and JSON, and back.
- `chain`: computes and checks the hash of each commit.
- `schema`: the tables of the log, and the upgrades between stored formats.
- `backfill`: gives the tables that format 4 added the rows of earlier events.
- `index_checks`: checks the indexes of the log and of the read tables, and repairs them.
- `target`: turns what the host opens (a path, URL, engine or connection) into an `Address`.
- `connections`: lends a connection, from a pool or from the host.
- `read_limit`: keeps connections of a pool free for writes, however many queries run.
- `transactions`: begins, ends and undoes transactions, even when interrupted.
- `callbacks`: calls the host's code from inside a transaction.
- `sql_hook`: calls the host's hook for SQL statements, and keeps its errors from a command.
"""
