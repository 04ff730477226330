"""The file itself: opening it, changing it safely, and bringing it to today's format."""
