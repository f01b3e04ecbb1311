"""The Ex-date report, as a page or a workbook. Both show the same tables."""
