"""Trucks on a drawing: a straight line for a lane's round trips, and arrows around each tour."""

import math
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from crossfill.report.drawing.canvas import Canvas
from crossfill.report.drawing.labeller import Labeller
from crossfill.report.drawing.placement import Point
from crossfill.report.drawing.svg import BLUE, PURPLE
from crossfill.report.formats import count
from crossfill.report.trucks import Truck, route_text

TOUR_COLORS = (PURPLE, "#b5306b", "#17806f", "#8a6d0b", "#3d4a57", "#c2410c", "#4d7c0f", "#0e9bb5")
"""A tour's colour follows from its truck's number, so that it is the same in a close-up."""
TOURS_IN_A_LEGEND = 5
CURVE_STEPS = 8


def lanes_driven(trucks: Sequence[Truck]) -> list[tuple[str, str]]:
    """Each pair of DCs that some truck drives between."""
    hops = [hop for truck in trucks for hop in truck.hops]
    return sorted({(min(hop), max(hop)) for hop in hops})


@dataclass
class TruckLines:
    """Draws the lines first, and their tags once the DCs' names have found room."""

    canvas: Canvas
    labeller: Labeller
    points: Mapping[str, Point]
    names: Mapping[str, str]
    crowding: float
    """1 where there is plenty of room, and less as the DCs come closer."""
    legend: list[tuple[str, str]] = field(default_factory=list)
    _tags: list[tuple[str, list[Point], str]] = field(default_factory=list)
    """A text, the points that it may stand beside, and its colour."""

    def draw(self, trucks: Sequence[Truck]) -> None:
        lanes: Counter[tuple[str, str]] = Counter()
        tours = defaultdict(list)
        for truck in trucks:
            if truck.is_tour:
                tours[tuple(truck.stops)].append(truck)
            else:
                lanes[min(truck.stops), max(truck.stops)] += truck.vehicles
        if lanes:
            self.legend.append(("Round trips" if tours else "Trucks", BLUE))
            self._draw_lanes(lanes)
        self._draw_tours(tours)

    def write_tags(self) -> None:
        for text, places, color in self._tags:
            for place in places:
                if at := self.labeller.place(text, place, 3):
                    self.canvas.write(text, at, color, fontWeight="bold")
                    break

    def _draw_lanes(self, lanes: Mapping[tuple[str, str], int]) -> None:
        each = self.crowding * min(2, 8 / max(lanes.values()))
        for (a, b), trucks in sorted(lanes.items()):
            ends = self.points[a], self.points[b]
            about = f"{self.names[a]} – {self.names[b]}: {count(trucks, 'truck')}"
            self.canvas.line(*ends, BLUE, max(trucks * each, 0.9), about)
            self.labeller.avoid_line(*ends)
            if trucks > 1:
                self._tags.append((f"×{trucks}", [_curve(*ends, 0)[CURVE_STEPS // 2]], BLUE))

    def _draw_tours(self, tours: Mapping[tuple[str, ...], Sequence[Truck]]) -> None:
        """Each hop bows to its right, further than those before it, so that none hides another."""
        driven: Counter[tuple[str, str]] = Counter()
        for stops, trucks in tours.items():
            color = TOUR_COLORS[((trucks[0].number or 1) - 1) % len(TOUR_COLORS)]
            numbers = ", ".join(str(truck.number) for truck in trucks)
            name = f"Truck{'s' * (len(trucks) > 1)} {numbers}"
            about = f"{name}: {route_text(stops, self.names)}"
            middles = []
            for a, b in trucks[0].hops:
                driven[a, b] += 1
                curve = _curve(self.points[a], self.points[b], 7 * self.crowding * driven[a, b])
                self.canvas.arrow(curve, color, max(1.8 * self.crowding, 0.8), about)
                for segment in pairwise(curve):
                    self.labeller.avoid_line(*segment)
                middles.append(curve[CURVE_STEPS // 2])
            self._tags.append((f"#{numbers}", middles, color))
            if len(tours) <= TOURS_IN_A_LEGEND:
                self.legend.append((name, color))


def _curve(start: Point, end: Point, bow: float) -> list[Point]:
    """Points from `start` to `end`, on an arc whose middle is `bow` pixels to the right."""
    across, down = end[0] - start[0], end[1] - start[1]
    length = math.hypot(across, down) or 1
    points = []
    for step in range(CURVE_STEPS + 1):
        along = step / CURVE_STEPS
        aside = 4 * along * (1 - along) * bow / length
        points.append(
            (start[0] + along * across - aside * down, start[1] + along * down + aside * across)
        )
    return points
