"""Turns the names of a series of files into the one `path` that stands for them all."""

import datetime
import glob
import os
import re
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

YEAR, PART = r"20[0-9]{2}", r"[0-9]{2}"
DATE = re.compile(
    rf"(?<![0-9])(?:{YEAR}(?P<after>[-_./]?){PART}(?P=after){PART}"
    rf"|{PART}(?P<before>[-_.]?){PART}(?P=before){YEAR})"
    rf"(?P<time>(?!.?{YEAR}[-_.]?{PART}[-_.]?{PART}(?![0-9]))"
    r"[-_T ]?[0-9]{2}(?:[-_.:h]?[0-9]{2}){1,2}Z?)?(?![0-9])"
)


class Series(NamedTuple):
    """Files whose names differ only in a date, or one file with none."""

    path: str
    newest: str
    """The newest file's name, as it is."""
    nights: list[datetime.date]
    remark: str = ""


def literal(name: str) -> str:
    """The `path` that names this file and no other. Braces would stand for a date."""
    return re.sub("[{}]", "?", glob.escape(name))


def series_of(names: Iterable[str]) -> list[Series]:
    """The files, with those of one name and several dates as one."""
    by_form: dict[str, list[str]] = defaultdict(list)
    for name in names:
        by_form[DATE.sub(lambda found: re.sub("[0-9]", "\0", found[0]), name)].append(name)
    found = []
    for alike in by_form.values():
        readings = [*filter(None, (_dated(alike, order) for order in ("%d %m", "%m %d")))]
        if not readings:
            found += [Series(literal(name), name, []) for name in alike]
        elif readings[0].path == readings[-1].path:
            found.append(readings[0])
        else:
            found.append(readings[0]._replace(remark="the day may come after the month"))
    return found


def common_glob(paths: list[str]) -> str | None:
    """A glob for paths that start or end with the same words, like `stock_*.csv`."""
    pieces = [re.findall(r"\{[^}]*\}|\[.\]|[^\W\d_]+|[0-9]+|.", path) for path in paths]
    start = os.path.commonprefix(pieces)  # noqa: RUF071
    end = os.path.commonprefix([each[len(start) :][::-1] for each in pieces])[::-1]  # noqa: RUF071
    # A year that all of today's files share is no part of next year's names.
    before = re.sub(r"[0-9][-_0-9]*$", "", "".join(start))
    pattern = f"{before.rstrip('*')}*{''.join(end).lstrip('*')}"
    has_word = re.search(r"[^\W\d_]{2}", re.sub(r"\{.*?\}|(?:\.\w+)+$", "", pattern))
    is_dated_alike = all(path.count("{") == pattern.count("{") for path in paths)
    is_level = all(path.count("/") == pattern.count("/") for path in paths)
    return pattern if has_word and is_dated_alike and is_level else None


def _dated(names: list[str], order: str) -> Series | None:
    """The series, if each name holds one date when a day and month before a year have `order`."""
    by_date, path = {}, ""
    for name in sorted(names):
        dates, path, at = set(), "", 0
        for found in DATE.finditer(name):
            if not (reading := _reading(found, order)):
                return None
            dates.add(reading[0])
            stands = "{date}" if reading[1] == "%Y-%m-%d" else f"{{date:{reading[1]}}}"
            path += literal(name[at : found.start()]) + stands + "*" * bool(found["time"])
            at = found.end()
        if len(dates) != 1:
            return None
        path += literal(name[at:])
        by_date[dates.pop()] = name
    return Series(path, by_date[max(by_date)], sorted(by_date))


def _reading(found: re.Match[str], order: str) -> tuple[datetime.date, str] | None:
    text, mark = found[0].removesuffix(found["time"] or ""), found["after"] or found["before"] or ""
    for parts in ("%Y %m %d", f"{order} %Y"):
        spelling = parts.replace(" ", mark)
        with suppress(ValueError):
            date = datetime.datetime.strptime(text, spelling).date()
            if 2000 <= date.year < 2100 and format(date, spelling) == text:
                return date, spelling
    return None
