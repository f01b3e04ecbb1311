"""The read tables: how events become their rows ("are folded" into them), and their queries.

They are written in the same transaction as their events, and can all be rebuilt from the log.
`tables` defines them and `projector` fills them. `fingerprint` checks the largest of them, and
`position_scope` narrows a query to some positions. The other modules hold the readers. Each is a
`TableReader`, which answers questions as known at one commit. Use cases reach the readers through
`LedgerView`.

`data_model` is what other tools see of the ledger: the published views, and the rows of an export.

Three tables have similar names. `closes` and `days` both hold the operator's end-of-day closes,
from different stored formats. `closures` holds the days on which the market is shut or open.
"""
