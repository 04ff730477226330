"""Lines, circles and words at given points, as a Vega specification."""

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
    circles: list[Spec] = field(default_factory=list)
    words: list[Spec] = field(default_factory=list)

    def area(self, corners: Sequence[Point], color: str) -> None:
        path = "M" + "L".join(f"{x:.1f},{y:.1f}" for x, y in corners) + "Z"
        self.areas.append({"path": path, "fill": color, "stroke": color})

    def line(self, start: Point, end: Point, color: str, width: float, about: str = "") -> None:
        ends = {"x": start[0], "y": start[1], "x2": end[0], "y2": end[1]}
        self.lines.append(ends | {"stroke": color, "strokeWidth": width, "description": about})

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
