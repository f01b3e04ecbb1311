"""`Ledger` and its use cases, by business capability. Each imports only from those above it here.

view        the ledger as it was known at one commit
commit      the write path: commands, the unit of work, and what follows from every write
controls    checking a day, acknowledging findings, and reconciling
recording   entries and facts: recording, importing, cancelling and undoing
actions     announcing, applying and reversing corporate actions, and expiry
settlement  closing a day, and what is due and delivered for it
governance  the market's settings, and proposals
reporting   positions, the journal, amendments and commits
audit       verifying, copying and following the log, and replaying a day from it
row_types   tells each answer the class of its rows
ledger      `Ledger`, the one public class
"""
