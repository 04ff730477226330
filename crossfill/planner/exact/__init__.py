"""Gives CBC a whole part to prove, or a few full trucks to load."""
