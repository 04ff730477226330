"""The tables and settings of a site, each declared once."""
