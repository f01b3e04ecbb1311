"""Correcting what was recorded: amendments, cancellations, and input that is sent again.

A *source* is a system that sends records under ids of its own. An *instruction* is one of its rows:
an amendment, a cancellation, or a *plain row*, which just gives the record. A record is *booked
again* when one input cancels it and then gives details under the same id.

commands        `Amend` and `Cancel`
notes           the record that a correction was carried out, so that it is done only once
resubmission    what it means when an entry's id is given again
sequence        from which point a source's instructions about one id are new
entry_sequence  carrying those instructions out on an entry, which may have two sides
attributes      what a repeat or an amendment does to a trade's attributes
fact_sequence   carrying them out on a fact
double_bookings telling one booking of an id from two, which only damage can cause
"""
