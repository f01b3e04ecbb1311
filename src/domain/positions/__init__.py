"""Positions: what one account holds in one contract, and how that changes.

position      the aggregate: one position's history, and how it is corrected
movements     the events in that history
entries       trades, balances, transfers and exercises, with the movements that each causes
attributes    the text that is kept with a trade, such as an order id
limits        what a position's history allows a new entry to do
book          many positions at once, and their long and short totals
counterparty  who was on the other side of a movement
back_dating   which movements were entered after a trade with a later date
"""
