"""The console: a page for each query, and a form for each write.

The pages are rendered on the server, from the templates in `pages/`. They have no script, and load
only this package's files. A form shows its dry run first, and writes only when that is confirmed.

- `site`: registers every page with the right that it needs.
- `page_request`: what each page is given: the caller, the parameters, queries and rendering.
- `listing`: the page of any query that has a table. `chart` draws a position's history.
- `back_dated`: the second table on a page about what was back-dated.
- `today_page`, `action_page`, `general_pages`, `search`, `sign_in`: the other pages.
- `verify_page`: checking the whole ledger, against a pasted head.
- `day_page`, `correction_page`: a business day, and one change to it. `day_replay` replays it.
- `form_catalogue`, `forms`, `form_fields`, `preview`: the writes.
- `form_drafts`, `unsent_forms`: what is kept of a submitted form, and one that could not be read.
- `form_pages`, `form_wording`, `form_extras`, `action_forms`: what a form's pages show.
- `remedies`: which form is offered for what. `remedy_writes` and `remedy_forms` declare and fill in
  the forms that put one record right.
- `menus`, `settings_page`: the menus of questions and writes, and the market's settings.
- `html_tables`, `cell_links`, `page_columns`: tables, their links, and their columns.
- `sentences`, `rewordings`, `filter_faults`: messages, in the console's words.
- `navigation`: the header's menu, and the page on which a caller starts.
- `row_downloads`: a page's rows as a CSV file or a workbook.
"""
