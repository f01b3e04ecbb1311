"""Reads and writes files as people save them. What a row means is left to `adapters.tables`.

Reading:
    source                   a private, hashed copy of an input file, and its encoding
    uploads                  a file that is given as bytes, or already open
    allowance                how much a file may expand to, in proportion to its size
    toml_text                parses TOML, within limits
    archives                 the files inside a .zip or a .gz
    zip_members              unpacks a zip file a block at a time
    csv_rows                 a CSV file's rows, and quotes that do not pair up
    sheets                   a text file or a workbook as lines of cells below a header
    text_limits              refuses a text table that would cost too much
    header_row               finds that header
    headers                  what each column name means: "Qty" is a quantity
    workbooks                a workbook's cells; spreadsheets/ has a reader for each format
    markup                   a workbook's errors, and its hidden and struck-out rows
    words                    what the words in cells mean
    number_and_date_formats  every way in which a number or a date can be read
    layout                   the user's rules for one source's files; layouts/ has those we ship
    symbol_templates         a layout's templates, which say how another system spells a contract
    symbols                  takes a symbol apart by those templates
    symbol_drafts            the templates that a refusal offers

Writing:
    json_and_csv             results as JSON and CSV
    parquet_writer           a query's rows as Parquet
    workbook_writer          tables as an Excel workbook, within a spreadsheet's limits
    answer_workbook          a query's rows and warnings as a workbook
    output_files             replaces a file whole or not at all
    export_folder            an export's manifest and files, which survive a killed run
    parquet_tables           the published data model's rows as Parquet
    checkpoints              writes and reads signed checkpoints

Both:
    ssh_signatures           signs a text and checks its signature, with ssh-keygen
    formulas                 escapes text that a spreadsheet would take for a formula
    ledger_files             keeps a ledger's own SQLite files from being opened
    interrupts               tells a host's interrupt from a fault in a file
"""
