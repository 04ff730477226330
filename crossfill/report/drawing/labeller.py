"""Where names go on a drawing. Points are in pixels, with y growing downwards."""

import math
from collections.abc import Iterator, Sequence

from crossfill.report.drawing.placement import Point
from crossfill.report.drawing.svg import FONT_SIZE

CELL = 3
POINTER_LENGTHS = (10, 18, 26, 36, 48, 62)
ANY_SIDE, ABOVE = (0, 4, 6, 2, 7, 1, 5, 3), (6, 7, 5)
"""Directions in order of preference, in eighths of a turn clockwise from the right."""


class Labeller:
    """Finds room for names: never over a DC or another name, and off the lanes where it can."""

    def __init__(self, width: float, height: float) -> None:
        self._width, self._height = width, height
        self._taken: set[tuple[int, int]] = set()
        self._crossed: set[tuple[int, int]] = set()

    def avoid_circle(self, center: Point, radius: float) -> None:
        self._taken.update(_cells(center, radius * 0.8, radius * 0.8))

    def avoid_line(self, start: Point, end: Point) -> None:
        steps = int(math.dist(start, end) / CELL) + 1
        for step in range(steps + 1):
            x, y = (a + (b - a) * step / steps for a, b in zip(start, end, strict=True))
            self._crossed.add((int(x // CELL), int(y // CELL)))

    def avoid_text(self, text: str, start: Point) -> None:
        across, down = _half_size(text)
        self._taken.update(_cells((start[0] + across, start[1]), across, down))

    def place_afar(self, text: str, beside: Point, radius: float) -> tuple[Point, Point] | None:
        """Where no room is left beside a circle: the text's center, and a pointer's far end."""
        across, down = _half_size(text)
        for distance in POINTER_LENGTHS:
            if center := self.place(text, beside, radius + distance):
                x = min(max(beside[0], center[0] - across), center[0] + across)
                y = min(max(beside[1], center[1] - down), center[1] + down)
                self.avoid_line(beside, (x, y))
                return center, (x, y)
        return None

    def place(
        self, text: str, beside: Point, radius: float, sides: Sequence[int] = ANY_SIDE
    ) -> Point | None:
        """The center of `text`, next to a circle, or None if there is no room."""
        across, down = _half_size(text)
        options = []
        for order, eighth in enumerate(sides):
            dx, dy = math.cos(eighth * math.pi / 4), math.sin(eighth * math.pi / 4)
            reach = radius + CELL + 1
            x = beside[0] + dx * reach + round(dx) * across
            y = beside[1] + dy * reach + round(dy) * down
            x = min(max(x, across + 2), self._width - across - 2)
            cells = set(_cells((x, y), across, down))
            if down < y < self._height - down and not cells & self._taken:
                options.append((len(cells & self._crossed), order, (x, y), cells))
        if not options:
            return None
        _, _, center, cells = min(options)
        self._taken |= cells
        return center


def _half_size(text: str) -> Point:
    return FONT_SIZE * sum(map(_letter_width, text)) / 2, FONT_SIZE / 2 - 1


def _letter_width(letter: str) -> float:
    if letter in " .,-'()iljtfrI":
        return 0.33
    if letter in "MWmw" or ord(letter) > 0x2000:
        return 1.0
    return 0.7 if letter.isupper() else 0.56


def _cells(center: Point, across: float, down: float) -> Iterator[tuple[int, int]]:
    x, y = center
    for column in range(int((x - across) // CELL), int((x + across) // CELL) + 1):
        for row in range(int((y - down) // CELL), int((y + down) // CELL) + 1):
            yield column, row
