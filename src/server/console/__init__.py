"""The console: a page for each query, and a form for each write.

The pages are rendered on the server, from the templates in `pages/`. They have no script, and load
only this package's files. A form shows its dry run first, and writes only when that is confirmed.

Start with `site`, which registers every page with the right that it needs.

Every page:

- `page_request`: what a page is given: the caller, the parameters, queries and rendering.
- `sign_in`, `navigation`: the session's cookie, and the menu in the header.
- `html_tables`, `cell_links`, `page_columns`: tables, their links, and their columns.
- `sentences`, `rewordings`, `filter_faults`: the ledger's messages, in the console's words.
- `proposal_wording`: what a proposal would do, on each page that shows one.
- `remedies`: which form is offered beside a finding, a trade, an action or a proposal.
- `ledger_day`: the day by which a page tells whether something is due.
- `row_downloads`: a page's rows as a CSV file or a workbook.

Pages that read:

- `listing`: the page of any query that has a table. `chart` adds a position's history to it, and
  `back_dated` a second table.
- `day_page`, `correction_page`: a business day, and one change to it. `day_replay` replays it.
- `today_page`, `action_page`, `settings_page`, `verify_page`, `search`: one page each.
- `menus`, `general_pages`: the menus of questions and writes; the glossary, a commit, downloads.

Forms that write:

- `form_catalogue`: the writes that have a form. `remedy_writes` adds those that take typed values
  in place of a file.
- `forms`: the three steps of a write. `form_pages` renders them, and `dry_run_blocks` the result.
- `form_fields`, `form_wording`: the fields that a write declares, with their labels and hints.
- `form_extras`: what a form may have besides. `extras_by_form` and `action_forms` give it.
- `form_drafts`, `unsent_forms`: what is kept of a submitted form, and one that could not be read.
"""
