"""A part as a mixed-integer program, and the inequalities that tighten it."""
