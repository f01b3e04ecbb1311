"""The console: a page for each question, and a form for each write.

The pages are rendered on the server. They have no script, and load only this package's files. A
form shows its dry run first, and writes only when that is confirmed.
"""
