"""Reads the weekdays on which a lane is open."""

import re

NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
SPANS = {
    "weekday": range(5),
    "weekend": range(5, 7),
    **dict.fromkeys(("daily", "all", "everyday"), range(7)),
}
EVERY_DAY = " ".join(name[:3] for name in NAMES)


def read_weekdays(text: str) -> str | None:
    """`Mon-Wed, Friday` as `mon tue wed fri`, or None if it is not a list of days."""
    text = re.sub(r"\s*(?:[-–]|\.\.|\b(?:to|thru|through)\b)\s*", "-", text.lower())
    text = re.sub(r"\bevery day\b", "daily", text).replace(".", "")
    days: set[int] = set()
    for term in filter(None, re.split(r"[\s,;/|+&]+|\band\b", text)):
        if term.removesuffix("s") in SPANS:
            days.update(SPANS[term.removesuffix("s")])
            continue
        words = term.split("-")
        numbers = [number for word in words if (number := _number(word)) is not None]
        if len(numbers) < len(words):
            return None
        if len(numbers) == 2:
            first, last = numbers
            numbers = [(first + step) % 7 for step in range((last - first) % 7 + 1)]
        days.update(numbers)
    return " ".join(NAMES[day][:3] for day in sorted(days)) or None


def _number(word: str) -> int | None:
    for number, name in enumerate(NAMES):
        if len(word) >= 2 and (f"{name}s".startswith(word) or word == f"{name[:3]}s"):
            return number
    return None
