"""Tells people of a run that needs them: what to say, and how it is sent."""
