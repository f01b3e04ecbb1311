"""Who may change what.

settings   a market's settings, and when each may change
approvals  writes that wait for a second person
undo       which commits can be taken back, and what to do about the others
"""
