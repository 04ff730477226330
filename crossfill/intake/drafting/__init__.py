"""Drafts a site's settings from a folder of exports, by their headers and by their values."""
