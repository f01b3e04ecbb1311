"""From table files to records, with every row and every column accounted for.

Each table is read twice:

    reader            all the tables of one command, and what became of their rows and columns
    plan              the first pass over a table, which decides how to read its columns
    table             the second pass, which reads its rows by that plan

The plan is made from:

    shapes            the kinds of table, and the fields of each
    fields            which kind of column reads each field
    column_readers    reading one column's cells
    guessing/         what no layout says: headings, unmapped columns, titles, totals and row order

A row goes through:

    row_filter        whether its layout says to read it
    statuses          whether it amends or cancels an entry, or is not to be booked
    contract_columns  putting together a contract that is given in several columns
    symbol_columns    reading another system's symbol, and completing it from the row
    attribute_columns the text that a layout keeps with each trade
    row_builder       from its values to its record
    records           the record that a row of each kind of table becomes
    repeated_rows     whether another row gives the same thing
"""

from .reader import Tables

__all__ = ["Tables"]
