"""Workbooks out: results, the whole project and the blank template."""
