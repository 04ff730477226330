"""Turns a report's layout into plain rows: groups, subtotals, and a section for each DC."""
