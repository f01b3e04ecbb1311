"""Recording entries and facts, cancelling them, and undoing a commit.

An *entry* moves positions: it is a trade, balance, transfer or exercise, and each of its *legs*
moves one account in one contract. A *fact* is any other record, such as a price. An item is
*placed* when it comes with its place in the input, such as a file's line, for a refusal to name.

record              the command `RecordAll`, which sorts its input into entries and facts
group_commit        `record(batch=True)`, by which calls that are waiting share one commit
call_queue          where those calls wait, and which of them writes for the others
shared_commit       the command `RecordTogether`, which gives each of them its own receipt
import_files        the command `ImportFiles`, which reads files or FIX messages and records them
entries             trades, balances, transfers and exercises, and their corrections
entry_history       what the ledger has under an entry's id
facts               prices, memberships, cash and the other facts, and their corrections
correction_reports  the corrections that were carried out before
approval_checks     records that do the work of a correction or a cancellation
cancel, undo        the commands `CancelById` and `UndoCommit`
input_review        what the receipt says about the input, which the next three work out
tallies             counts of what became of the input
input_warnings      warnings of input that is allowed, and likely a mistake
control_warnings    warnings of the findings and advisories that new records cause
"""
