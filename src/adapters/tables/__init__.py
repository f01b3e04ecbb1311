"""From table files to records, with every row and every column accounted for.

shapes    the kinds of table, and which column fills which field
extras    judging the other columns: read, refused, or ignored with a warning
columns   reading one column's cells; `fields` says which kind reads each field
rows      from a row's values to one of the `records`; `codes` puts a contract together
margins   titles, totals and footers
repeats   rows that give the same entry twice
plan      a table's first pass, over its columns
    table     its second, over its rows
reader    all the tables of one command
"""

from .reader import Tables

__all__ = ["Tables"]
