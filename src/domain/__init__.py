"""The rules, in the words of the exchange's notices. No I/O and no SQL.

Some words that the modules here share:

host        a program that embeds this library
log         all the stored events, in order. The *feed* is the log as a host follows it.
commit      all the events that one write command records. Its last event is its *seal*.
verb        a method by which an aggregate checks a rule and makes an event, such as `reverse`
entry       a trade, balance, transfer or exercise: an input that moves a position
fact        any other input, such as a price, a membership or a cash entry
source      a system that sends entries or facts, under ids of its own
leg         one change to one position, such as the buyer's side of a trade
series      one contract, such as 15JUN22 AGL PHY 700C. It is the word that notices use.
LDT         a corporate action's last day to trade, which comes just before its Ex-date
due         the money that an account is to be paid for a day, or is to pay if it is negative
close       the end of a business day, or the step that fixes that day's dues. Among a corporate
            action's inputs, it is the underlying's closing price on LDT.
closed day  a business day whose dues the ledger has fixed, and not one on which the market is shut
format 2    an earlier version of the stored format, whose events can still be read
"""
