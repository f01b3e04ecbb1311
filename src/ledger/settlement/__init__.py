"""Settlement: closing a day, and what is due and delivered for it.

A *closed day* (`Calendar.closed`) is a business day whose dues have been fixed. That is not the
same as a *closure*, which is a day on which the market does not open.

close_day   checking a day, and fixing what each account is due for it
first_close where a ledger's closes should start, and what a later start leaves unpaid
statement   the dues of some days, by account, member or clearing member
explain     the lines that add up to one account's due
end_of_day  each position's quantity, price, value and variation on a day
deliveries  the shares and cash to deliver for the futures that expire on a day
declare     declaring that the market is closed, or open, on a day
"""
