"""The readers of each format of workbook. `files.workbooks` chooses among them.

Each reads a sheet's values and its markup in one pass, keeps only the cells that hold something,
and spends from the file's `Allowance` as it goes. So a sheet costs what it holds, and not what its
range spans. The usual libraries allocate the whole range, and one stray cell in a far corner can
then abort the process. The tests compare these readers' values with one such library's.

Formats:
    xlsx            Excel's XML format
    xlsb            Excel's binary format since 2007
    xls             Excel's binary format until 2003
    xls_records     the records that it is made of
    ods             OpenDocument, as LibreOffice writes it
    ods_styles      which of its styles strike text out or hide something

Shared:
    grid            the cells of one sheet, whatever its format
    parts           the files inside a zipped workbook, and the reading of their XML
    xml_repairs     the slips in an .xlsx workbook's XML that are put right
    compound_file   the container of an .xls file
    excel_values    what Excel's stored numbers and error codes stand for
"""
