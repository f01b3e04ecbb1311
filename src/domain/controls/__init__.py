"""A finding is whatever still makes an answer doubtful. It follows from the ledger's state.

There is one function for each rule, so mending a finding's cause clears it.

finding      what one says, its id, and when it stops a close
day          a business day, contract by contract, as most rules see it
missing      the figures and the steps that a close cannot do without
prices       settlement prices and sizes, against each other and against the day before
entries      trades, transfers and balances, against the market and against each other
actions      a corporate action's inputs, against the market
allocations  what an action gave each account, and what it left unpaid
book         longs against shorts, and against what others say is held
"""
