"""The rules that look for what is doubtful in a ledger.

A *finding* is something in the ledger that is wrong or very unlikely, such as a missing price or a
trade far from the market. Findings are worked out afresh whenever they are asked for, so correcting
the cause of one clears it. If its figures are right after all, someone can acknowledge it.

finding              what a finding says, and when it stops a close
finding_ids          the frozen text from which a finding's id is made
business_day         a day, contract by contract, as most rules see it
completeness_rules   the figures and the steps that a close cannot do without
price_rules          settlement prices and sizes, against each other and against the day before
entry_rules          trades, transfers and balances, against the market and against each other
action_rules         a corporate action's inputs, against the market
early_expiry_rules   contracts that prices say expire early, against the actions that say so
allocation_rules     what an action gave each account
dividend_rules       what CFDs and dividend-neutral futures are paid, against an action's terms
book_rules           longs against shorts, and against what others say is held
carried_over         what a day's actions make of a contract's price and size
misdated_actions     whether a jump in a price suggests that an Ex-date is a day out
cash_advisories      cash entries that are unusual
distribution_advisories  distributions that seem misplaced, and funding that is unusual
entry_advisories     trades, transfers and exercises that are unusual
party_advisories     accounts that move to a member or a clearing member with no other account
unknown_underlyings  actions on an underlying that the ledger has never seen
breaks               the likely cause of each difference from someone's position statement
input_warnings       input that is allowed, but is more often a mistake than meant
large_positions      each holder's share of a contract's open interest
acknowledgements     the record that someone accepted a finding
position_statements  the record of someone else's statement of positions
"""
