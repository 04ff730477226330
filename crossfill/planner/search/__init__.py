"""Finds plans: anneals over the trucks, in many short runs that learn from each other."""
