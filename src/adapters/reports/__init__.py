"""The Ex-date report, as a page or a workbook. Both show the same tables.

content   what the report says, as sections
page      lays them out as one HTML file, with the template page.html
workbook  lays them out as an .xlsx file
"""
