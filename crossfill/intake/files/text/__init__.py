"""Splits delimited text into cells."""
