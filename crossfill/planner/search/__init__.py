"""Finds plans in two ways, and gives each the work that it earns."""
