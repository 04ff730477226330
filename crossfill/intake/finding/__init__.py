"""Finds a site's nights and files, on disk or behind a URL."""
