"""Warns of a column that is not read, but that changes what an extract's rows mean."""
