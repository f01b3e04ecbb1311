"""The report of a day, as a page or a workbook. Both show the same `Replay`.

section   one table of the report
figures   the tables of the day's actions, expiries and dues
people    the tables of decisions, later changes, findings and settings
page      sets them out as a document in one HTML file, with page.html, page.css and page.js
workbook  sets them out as an .xlsx file, with a sheet for each
"""
