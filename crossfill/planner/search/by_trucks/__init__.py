"""Anneals over routes and truck counts, in runs that learn from each other. For busy lanes."""
