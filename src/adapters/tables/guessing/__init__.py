"""Guesses how to read what no layout describes.

Add no more guesses here. A file that these do not cover is to be described by a layout.

Each guess reads a table for certain, or refuses it with the lines of a layout that would decide it.

    headings           which kind of table it is, and which column fills which field
    missing_fields     what a drafted layout offers for a field that has no column
    profiles           a small summary of a column's cells
    unmapped_columns   whether a column that fills no field may still affect the booking
    titles_and_totals  telling titles, totals and footers from rows, and what they say
    row_totals         whether a line of totals agrees with the rows
    row_order          whether an entry's versions are out of order
"""
