"""Builds workbooks for tests."""

import io

import openpyxl


def workbook(*grids):
    """Return the bytes of an .xlsx file with a sheet for each list of rows."""
    book = openpyxl.Workbook()
    file = io.BytesIO()
    for rows in grids:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()
