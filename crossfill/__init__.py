"""Crossfill plans the overnight trucks between a company's distribution centers."""

__version__ = "0.1.0"
