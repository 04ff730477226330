"""Replays a run of nights, carrying stock from each to the next."""
