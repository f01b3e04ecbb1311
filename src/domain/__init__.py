"""The rules, in the words of the exchange's notices. No I/O and no SQL."""
