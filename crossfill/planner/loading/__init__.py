"""Fills given trucks: first with the room of a route's trucks pooled, then one truck at a time."""
