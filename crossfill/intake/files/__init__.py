"""Bytes to cells: opens each kind of file, and finds its header and its rows of data."""
