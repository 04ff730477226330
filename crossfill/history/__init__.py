"""Compares a night with those before it, to catch extracts whose every row is valid but wrong."""

from crossfill.history.comparison import UnusualNightError, compare_with_history

__all__ = ["UnusualNightError", "compare_with_history"]
