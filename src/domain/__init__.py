"""The rules, in the words of the exchange's notices. No I/O and no SQL.

Some words that the modules here share:

host        a program that embeds this library
log         all the stored events, in order. The *feed* is the log as a host follows it.
commit      all the events that one write command records
entry       a trade, balance, transfer or exercise: an input that moves a position
fact        any other input, such as a price, a membership or a cash entry
series      one contract, such as 15JUN22 AGL PHY 700C. It is the word that notices use.
closed day  a business day whose dues the ledger has fixed, and not one on which the market is shut
format 2    an earlier version of the stored format, whose events can still be read
"""
