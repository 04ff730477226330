"""Text to values: numbers, dates, weekdays and identifiers."""
