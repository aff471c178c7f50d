"""Lists and workbooks into the window, and the project out as a workbook."""
