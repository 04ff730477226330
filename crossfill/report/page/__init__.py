"""The night's report, to read: one self-contained HTML page."""
