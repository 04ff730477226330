"""How numbers, dates and users' text are written for a reader."""

import datetime
import re
from collections.abc import Callable, Iterable

UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")
DIGITS = re.compile("[0-9]+")


def money(amount: float | None) -> str:
    """An amount in the site's own currency: whole from 100 up, and to the cent below that."""
    return money_like([amount])(amount)


def money_like(amounts: Iterable[float | None]) -> Callable[[float | None], str]:
    """A writer for amounts that stand together: all whole, or all to the cent."""
    known = [round(amount, 2) for amount in amounts if amount is not None]
    whole = any(abs(amount) >= 100 for amount in known) or all(a == round(a) for a in known)

    def write(amount: float | None) -> str:
        if amount is None:
            return "–"
        if whole and 0.005 < amount <= 0.5:
            return "<1"
        return f"{amount:z,.{0 if whole else 2}f}".replace("-", "−")

    return write


def number(value: float) -> str:
    """A count or a measure: whole from 100 up, and to three figures below that."""
    text = f"{value:z,.0f}" if abs(value) >= 100 else f"{value:z.3g}"
    return text.replace("-", "−", 1) if value < 0 else text


def percent(share: float, decimals: int = 1) -> str:
    """A share as a percentage, which reads 0% or 100% only when that is so."""
    step = 10.0**-decimals
    if 1e-9 < share * 100 < step / 2 + 1e-12:
        return f"<{step:.{decimals}f}%"
    if 100 - step / 2 <= share * 100 < 100 - 1e-9:
        return f">{100 - step:.{decimals}f}%"
    if round(share, 9) in (0, 1):
        return f"{share:z.0%}"
    return f"{share:z.{decimals}%}".replace("-", "−")


def signed(change: int) -> str:
    """`+1,200`, `−3`."""
    return f"{change:+,}".replace("-", "−")


def count(amount: int, noun: str) -> str:
    """`1 truck`, `2 trucks`."""
    return f"{amount:,} {noun}{'' if amount == 1 else 's'}"


def day(date: datetime.date) -> str:
    """`2 March 2026`."""
    return f"{date.day} {date:%B %Y}"


def night_of(date: datetime.date) -> str:
    """`night of Monday 2 March 2026`."""
    return f"night of {date:%A} {day(date)}"


def moment(time: datetime.datetime) -> str:
    """One of the warehouse's times: `2026-03-02 19:05 UTC`."""
    return f"{time:%Y-%m-%d %H:%M} UTC"


def duration(hours: float | None) -> str:
    """Hours and minutes: `1:45`."""
    return "–" if hours is None else "{}:{:02}".format(*divmod(round(hours * 60), 60))


def natural(text: str) -> tuple[str, str]:
    """A key that sorts `DC2` before `DC10`, whatever the case."""
    return DIGITS.sub(lambda found: found[0].zfill(24), text.casefold()), text


def printable(text: str) -> str:
    """Text without the control characters that break a drawing or reverse the words after them."""
    return UNPRINTABLE.sub(lambda found: " " if found[0] in "\t\n\r" else "\ufffd", text)


def shortened(text: str, length: int) -> str:
    """Text cut in the middle, since like names tend to differ at their ends."""
    if len(text) <= length:
        return text
    tail = length // 3
    return f"{text[: length - tail - 1]}…{text[-tail:]}"
