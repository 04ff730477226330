"""Runs Prefect itself: a temporary server for one command, or a lasting one with a worker."""
