"""Reads the sheets of workbooks: xlsx, xls, ods, and the XML or HTML that passes for xls."""
