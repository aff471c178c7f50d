"""Project files and cut lists in; results and workbooks out."""
