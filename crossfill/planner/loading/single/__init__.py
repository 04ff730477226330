"""Holds each truck to its own room, case by case. Every plan that the search finds ends here."""
