"""The command line: arguments in, tables out. It holds no rules.

- `main`: the entry point, which turns each kind of failure into an exit status.
- `application`: builds a command for each operation in the catalogue.
- `grouped_help`: lists the commands by job, for `exdate --help`.
- `options`: the options that every command shares, and opening the ledger that they name.
- `printing`: prints a result as a table, CSV or JSON, and shows progress.
- `answer_files`: saves a query's answer, for `--output`.
- `terminal`: lays out tables and text within a terminal's width.
- `receipts`: what is said about a write.
- `serving`: the `serve` and `token` commands.
- `demo` and `demo_market`: the `demo` command. Its example files are in `sample/`.
"""
