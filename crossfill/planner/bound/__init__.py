"""Proves a floor under the cost of any plan: a Lagrangian relaxation, with branching."""
