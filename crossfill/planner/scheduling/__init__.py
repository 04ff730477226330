"""Shares the clock and the cores among a night's parts, and among each part's jobs."""
