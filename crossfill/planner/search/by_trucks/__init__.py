"""Anneals over routes and truck counts, in short runs that learn from each other. For busy lanes."""
