"""Lines, circles and words at given points, as a Vega specification."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from crossfill.report.drawing import svg
from crossfill.report.drawing.placement import Point
from crossfill.report.drawing.svg import INK, Spec


@dataclass
class Canvas:
    """Vega marks by layer, from back to front, each as the values of its own properties."""

    width: float
    height: float
    areas: list[Spec] = field(default_factory=list)
    lines: list[Spec] = field(default_factory=list)
    arrows: list[Spec] = field(default_factory=list)
    circles: list[Spec] = field(default_factory=list)
    words: list[Spec] = field(default_factory=list)

    def area(self, corners: Sequence[Point], color: str) -> None:
        self.areas.append({"path": f"{_path(corners)}Z", "fill": color, "stroke": color})

    def line(self, start: Point, end: Point, color: str, width: float, about: str = "") -> None:
        ends = {"x": start[0], "y": start[1], "x2": end[0], "y2": end[1]}
        self.lines.append(ends | {"stroke": color, "strokeWidth": width, "description": about})

    def arrow(self, through: Sequence[Point], color: str, width: float, about: str) -> None:
        """A line through the points, with a head halfway along that shows its direction."""
        middle = len(through) // 2
        (ax, ay), (x, y), (bx, by) = through[middle - 1 : middle + 2]
        heading, size = math.atan2(by - ay, bx - ax), 1.5 + 2 * width
        head = [
            (x + size * math.cos(heading + turn), y + size * math.sin(heading + turn))
            for turn in (0, 2.4, -2.4)
        ]
        look = {"stroke": color, "description": about}
        self.arrows.append({"path": _path(through), "fill": "none", "strokeWidth": width} | look)
        self.arrows.append({"path": f"{_path(head)}Z", "fill": color, "strokeWidth": 0.5} | look)

    def circle(self, at: Point, radius: float, fill: str, stroke: str, about: str) -> None:
        look = {"size": (2 * radius) ** 2, "fill": fill, "stroke": stroke, "description": about}
        self.circles.append({"x": at[0], "y": at[1]} | look)

    def write(self, text: str, at: Point, color: str = INK, **look: str) -> None:
        plain = {"align": "center", "fontWeight": "normal"}
        self.words.append({"x": at[0], "y": at[1], "text": text, "fill": color} | plain | look)

    def spec(self) -> Spec:
        text = {"baseline": "middle", "font": svg.FONT, "fontSize": svg.FONT_SIZE}
        halo = {"stroke": "white", "strokeWidth": 3, "strokeJoin": "round", "strokeOpacity": 0.85}
        layers: list[tuple[str, list[Spec], Spec]] = [
            ("path", self.areas, {"strokeWidth": 16, "strokeJoin": "round"}),
            ("rule", self.lines, {"strokeCap": "round", "strokeOpacity": 0.8}),
            ("path", self.arrows, {"strokeJoin": "round"}),
            ("symbol", self.circles, {"strokeWidth": 0.75}),
            ("text", self.words, text | halo),
            ("text", self.words, text),
        ]
        data, marks = [], []
        for number, (kind, rows, constants) in enumerate(layers):
            if rows:
                look: Spec = {name: {"field": name} for name in rows[0]}
                look |= {name: {"value": value} for name, value in constants.items()}
                data.append({"name": str(number), "values": rows})
                marks.append(
                    {"type": kind, "from": {"data": str(number)}, "encode": {"enter": look}}
                )
        frame = {"width": self.width, "height": self.height, "autosize": "none"}
        return frame | {"data": data, "marks": marks}


def _path(points: Sequence[Point]) -> str:
    return "M" + "L".join(f"{x:.1f},{y:.1f}" for x, y in points)
