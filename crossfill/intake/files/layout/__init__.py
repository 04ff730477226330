"""Turns a report's layout into plain rows: groups, subtotals, and a column for each DC."""
