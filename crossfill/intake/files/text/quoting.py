"""Splits the lines that break the usual quoting rules, or whose cells span lines."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import islice

MOST_LINES_IN_A_ROW = 1000


class _StillOpenError(Exception):
    """The text ends inside a quoted cell."""


class Splitter:
    """Reads a quote inside a cell as `""`, as `\\"`, or failing those as itself."""

    def __init__(self, delimiter: str) -> None:
        self.delimiter = delimiter
        end = rf" *(?={re.escape(delimiter)}|\Z)"
        insides: list[tuple[str, Callable[[str], str]]] = [
            (r'(?:[^"]++|"")*+', lambda cell: cell.replace('""', '"')),
            (r'(?:[^"\\]++|\\.)*+', lambda cell: re.sub(r'\\(["\\])', r"\1", cell)),
        ]
        self._strict = [
            (re.compile(rf' *"({inside})(?:("){end}|\Z)', re.DOTALL), unescape)
            for inside, unescape in insides
        ]
        self._loose = re.compile(rf' *"(.*?)(?<!\\)"{end}')
        self._opening = re.compile(' *"')

    def split_row(self, line: str, following: Iterable[str], width: int) -> tuple[list[str], int]:
        """The row's cells, and how many of the following lines it takes in."""
        if '"' not in line:
            return line.split(self.delimiter), 0
        readings, is_open = self._strict_readings(line)
        if readings:
            return min(readings, key=lambda cells: abs(len(cells) - width)), 0
        lines = [line]
        for more in islice(following, MOST_LINES_IN_A_ROW if is_open else 0):
            lines.append(more)
            if '"' not in more:
                continue
            readings, is_open = self._strict_readings("\n".join(lines))
            fitting = [cells for cells in readings if width in (0, len(cells))]
            # A stray quote and a later inch mark must not swallow the whole rows between them.
            if fitting and not all(len(self._split_loosely(each)) == width for each in lines):
                return fitting[0], len(lines) - 1
            if fitting or not is_open:
                break
        return self._split_loosely(line), 0

    def _strict_readings(self, text: str) -> tuple[list[list[str]], bool]:
        readings, still_open = [], False
        for pattern, unescape in self._strict[: 2 if "\\" in text else 1]:
            try:
                with suppress(ValueError):
                    readings.append(self._split_strictly(text, pattern, unescape))
            except _StillOpenError:
                still_open = True
        return readings, still_open

    def _split_strictly(
        self, text: str, quoted: re.Pattern[str], unescape: Callable[[str], str]
    ) -> list[str]:
        cells, at = [], 0
        while at <= len(text):
            if not self._opening.match(text, at):
                cell, at = self._bare_cell(text, at)
                if "\n" in cell:
                    raise ValueError("a line break outside quotes")
            elif not (match := quoted.match(text, at)):
                raise ValueError("text after a closing quote")
            elif not match[2]:
                raise _StillOpenError
            else:
                cell, at = unescape(match[1]), match.end() + 1
            cells.append(cell)
        return cells

    def _split_loosely(self, line: str) -> list[str]:
        cells, at = [], 0
        while at <= len(line):
            match = self._loose.match(line, at)
            # In `"Big" pipe,"a"` the first cell is bare: it does not run to the last quote.
            if match and not re.search(rf'".*{re.escape(self.delimiter)} *"', match[1]):
                cell, at = match[1], match.end() + 1
            else:
                cell, at = self._bare_cell(line, at)
            cells.append(cell)
        return cells

    def _bare_cell(self, text: str, at: int) -> tuple[str, int]:
        end = text.find(self.delimiter, at)
        end = len(text) if end < 0 else end
        return text[at:end].replace('\\"', '"'), end + 1
