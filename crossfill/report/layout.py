"""Where DCs and their names go on a drawing. Points are in pixels, with y growing downwards."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from crossfill.report.drawing import FONT_SIZE, simulate_forces

Point = tuple[float, float]
KILOMETRES_PER_DEGREE = 111.2
LARGEST_RING = 12
CELL = 3
POINTER_LENGTHS = (10, 18, 26, 36, 48, 62)
ANY_SIDE, ABOVE = (0, 4, 6, 2, 7, 1, 5, 3), (6, 7, 5)
"""Directions in order of preference, in eighths of a turn clockwise from the right."""


def project(coordinates: Mapping[str, tuple[float, float]]) -> dict[str, Point]:
    """Latitudes and longitudes as kilometres on a flat map, true at the network's middle."""
    angles = [math.radians(longitude) for _, longitude in coordinates.values()]
    middle = math.degrees(math.atan2(sum(map(math.sin, angles)), sum(map(math.cos, angles))))
    latitudes = [latitude for latitude, _ in coordinates.values()]
    narrowing = math.cos(math.radians((min(latitudes) + max(latitudes)) / 2))
    return {
        dc: (
            ((longitude - middle + 180) % 360 - 180) * narrowing * KILOMETRES_PER_DEGREE,
            -latitude * KILOMETRES_PER_DEGREE,
        )
        for dc, (latitude, longitude) in coordinates.items()
    }


def arrange(dcs: Sequence[str], lanes: Sequence[tuple[str, str]]) -> dict[str, Point]:
    """Places for DCs without coordinates: a ring for a few, else joined DCs close together."""
    if len(dcs) > LARGEST_RING:
        numbers = {dc: number for number, dc in enumerate(dcs)}
        links = [(numbers[a], numbers[b]) for a, b in lanes]
        return dict(zip(dcs, simulate_forces(len(dcs), links), strict=True))
    ring: list[str] = []

    def visit(dc: str) -> None:
        if dc not in ring:
            ring.append(dc)
            for a, b in lanes:
                if dc in (a, b):
                    visit(b if dc == a else a)

    for dc in sorted(dcs, key=lambda dc: sum(dc in lane for lane in lanes) != 1):
        visit(dc)
    turn = 2 * math.pi / len(ring)
    return {dc: (1.5 * math.sin(n * turn), -math.cos(n * turn)) for n, dc in enumerate(ring)}


@dataclass(frozen=True)
class Fitted:
    points: dict[str, Point]
    height: float
    scale: float
    """Pixels for one unit of the points that were given."""


def fit(points: Mapping[str, Point], width: float, tallest: float) -> Fitted:
    """Scale and center the points without distortion, with a margin for their names."""
    side, top = 40, 40
    xs, ys = zip(*points.values(), strict=True)
    across, down = max(xs) - min(xs), max(ys) - min(ys)
    scales = [
        room / span
        for room, span in ((width - 2 * side, across), (tallest - 2 * top, down))
        if span > 1e-9
    ]
    scale = min(scales, default=0.0)
    height = max(down * scale + 2 * top, 140)
    x0, y0 = (width - across * scale) / 2, (height - down * scale) / 2
    left, high = min(xs), min(ys)
    placed = {
        dc: (x0 + (x - left) * scale, y0 + (y - high) * scale) for dc, (x, y) in points.items()
    }
    return Fitted(placed, height, scale)


def outline(points: Sequence[Point]) -> list[Point]:
    """The convex hull of the points."""

    def half(ordered: Sequence[Point]) -> list[Point]:
        chain: list[Point] = []
        for x, y in ordered:
            while len(chain) > 1:
                (ax, ay), (bx, by) = chain[-2:]
                if (bx - ax) * (y - ay) > (by - ay) * (x - ax):
                    break
                chain.pop()
            chain.append((x, y))
        return chain

    return half(sorted(points)) + half(sorted(points, reverse=True))[1:]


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
