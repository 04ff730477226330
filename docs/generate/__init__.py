"""Writes the reference pages from the declarations that they describe."""
