"""Proving that the ledger is as it was written, and rebuilding, copying and following its log.

log_checks    the hash chain and the numbering of the log's rows
reprojection  folding the log into empty read tables
mismatches    comparing those with the ledger's own read tables
booked_twice  finding the ids that the log has booked twice
verify        all of those and the indexes, from the start or from a signed checkpoint
signing       making such a checkpoint
backup        rebuilding the read tables, and copying the log out and in
export        writing the published data model as Parquet
replay/       working one day out again, and comparing it with the record
report        a replay as a document, for the whole ledger or for one member
following     the ledger as an application of the `eventsourcing` library; `follower_recorder`
              keeps its readers on one chain

The *log* is the table of events, one to a row. Each row is the next version of a *stream*, such as
one position's. A commit's last row is its *seal*, which says who made it and holds its hash. The
*head* is the latest commit, as the table `exdate_head` names it. The *read tables* serve queries.
They are made by *folding* the log: applying its events in order, starting from empty tables.

Each commit's hash covers the hash of the commit before, so the commits form a *chain*. A ledger
that is restored from a backup and then written to has another chain from that point on.

Every verdict here depends on the log alone. The ledger's read tables are trusted for two things
only. One is the market's time zone, to resolve an argument that is a time. The other is which
accounts belong to the member, in a member's report.
"""
