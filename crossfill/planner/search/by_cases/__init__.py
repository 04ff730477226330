"""Unloads a few trucks and places their goods anew, over and over. For few loads to a truck."""
