"""What a person reads: the columns and the wording that the command, console and report share.

This layer turns results and events into a description: sentences, labelled values and tables. It
knows nothing of terminals, HTML or workbooks. Each medium lays a description out in its own way.
CSV and JSON are for programs, and do not pass through here. The *console* is the server's web
interface, and a *page* is one of its pages.

cells             the text of one value
columns           `Column`, and the columns that several tables have
description       the blocks that a description is made of
listings          `Listing`: a query's answer as a table
action_wording    an action's terms, steps and working
action_in_words   an action in sentences, and its working as a notice sets it out
answer_wording    the answers that are more than one table
decision_wording  the decisions and later changes in a day's audit trail
event_wording     the events of a commit
glossary          the terms that pages and the manual use, with their meanings
reading_wording   what became of a file's rows and columns
receipt_wording   what a write did
record_wording    where to find a record that the journal lacks
replay_summary    what a replay checked, what agrees, and what to look at
replay_wording    a replay's verdict and evidence
settings_wording  what each setting means
trail_columns     the columns of decisions, changed records and moved money
"""
