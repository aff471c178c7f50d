"""The import of lists and workbooks into the window, and the export of the project to Excel."""
