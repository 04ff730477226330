"""Where DCs go on a drawing. Points are in pixels, with y growing downwards."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from crossfill.report.drawing.svg import simulate_forces

Point = tuple[float, float]
KILOMETRES_PER_DEGREE = 111.2
LARGEST_RING = 12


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
    order = _along_lanes(dcs, lanes)
    if len(order) > LARGEST_RING:
        numbers = {dc: number for number, dc in enumerate(order)}
        links = [(numbers[a], numbers[b]) for a, b in lanes]
        return dict(zip(order, simulate_forces(_serpentine(len(order)), links), strict=True))
    turn = 2 * math.pi / len(order)
    return {dc: (1.5 * math.sin(n * turn), -math.cos(n * turn)) for n, dc in enumerate(order)}


def _along_lanes(dcs: Sequence[str], lanes: Sequence[tuple[str, str]]) -> list[str]:
    """The DCs in the order of a walk along the lanes, from a dead end where there is one."""
    neighbours: dict[str, list[str]] = {dc: [] for dc in dcs}
    for a, b in lanes:
        neighbours[a].append(b)
        neighbours[b].append(a)
    waiting = sorted(dcs, key=lambda dc: len(neighbours[dc]) != 1)[::-1]
    visited: dict[str, None] = {}
    while waiting:
        if (dc := waiting.pop()) not in visited:
            visited[dc] = None
            waiting += reversed(neighbours[dc])
    return list(visited)


def _serpentine(count: int) -> list[Point]:
    """Places down one column and up the next. Forces that start from these leave few tangles."""
    rows = math.ceil(math.sqrt(count / 2))
    places = []
    for number in range(count):
        column, row = divmod(number, rows)
        down = (row - (rows - 1) / 2) * (-1) ** column
        places.append((60 * (column - rows + down / 10), 60 * down))
    return places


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
