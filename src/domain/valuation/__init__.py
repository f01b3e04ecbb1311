"""What positions are worth, and what is due to each account.

variation           one position's value and variation margin for a day
dividends           the cash dividend that an action pays on CFDs and dividend-neutral futures
funding             the interest that a CFD pays each day
explanation         that variation, broken into lines that a person can check
dues                what each account is due for a day, and the carry of parts of a cent
closed_day_changes  the money that moves when a commit changes a day that is already closed
expiry              what becomes of the positions that are left on a contract's expiry day
"""
