"""The two promises: programs written against a release keep working, and its warehouse opens.

`python -m tests.release.record` pins a release. What it has written is never changed afterwards.
"""
