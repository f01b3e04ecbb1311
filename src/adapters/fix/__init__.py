"""FIX: reads TradeCaptureReports, and reads and writes PositionReports. There is no session layer.

Four words recur. A feed is the messages of one file, or those that a host passes in. A host is a
program that embeds the ledger. A layout is the user's TOML file of rules for reading one source. A
statement is someone else's list of positions, which is reconciled against the ledger.

From bytes to a message:

- `tags`: FIX's own names for the tags that are used.
- `message`: a `Message`, which is the same whichever form it came in.
- `framing`: finds tag=value messages in a stream, and checks their lengths and checksums.
- `tagvalue` and `fixml`: parse either form into a `Message`.
- `feeds`: recognises a file, or a host's messages, as one form or the other.

From a message to the ledger's records:

- `reader`: reads every feed of one command, and accounts for each message.
- `outcome`: what became of one message.
- `message_warnings`: gathers the warnings about single messages into a few.
- `doubts`: finds what says that a report is no ordinary one, or that a figure has another unit.
- `trades`: turns TradeCaptureReports into trades, amendments and cancellations.
- `meaning`, `trade_ids` and `trade_terms`: what a report asks for, of which trade, on what terms.
- `attributes`: the execution time, and the other text that is kept with a trade.
- `unpaired_legs`: pairs a leg's own report with the same leg in its spread's.
- `positions`: turns PositionReports into the lines of a statement.
- `instruments` and `accounts`: the contract and the account that fields give.

From the ledger to a file:

- `writer`: writes PositionReports.
"""
