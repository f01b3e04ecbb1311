"""The published data model: the ledger as eight plain tables, for SQL engines and data frames.

Unlike the read tables, it is part of the public surface. docs/analyst/analytics.md is its manual.

    definition   its tables and columns, with their types and meanings
    views        the SQL views that show it in the ledger's own database, from the read tables
    event_rows   the rows that each event adds to it, from which `export` writes it as Parquet

The views and the export have the same rows. They are made in two ways because an export must not
trust the read tables, and must work on a backup whose stored format has no views.
"""
