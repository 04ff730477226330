"""Finds a site's nights and files, and waits for those that are late."""
