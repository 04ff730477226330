"""Bar and line charts in the pages' look. A series is a name and one value for each label."""

import datetime
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle

from crossfill.report import formats
from crossfill.report.drawing.chart import Chart
from crossfill.report.drawing.svg import BLUE, GREY, ORANGE, PALETTE, TEAL, Spec, draw

Series = Mapping[str, Sequence[float | None]]
Steps = Sequence[datetime.date] | Sequence[float]

COST_COLORS = (ORANGE, BLUE, TEAL, GREY)
"""Shortage, trucking, handling and holding."""
WITH_AND_WITHOUT = (BLUE, GREY)


@dataclass(frozen=True)
class Unit:
    """How a chart writes its values: on a mark, and as a D3 format along the axis."""

    write: Callable[[float], str]
    axis: Spec


MONEY = Unit(formats.money, {"format": ",~f"})
COUNT = Unit(formats.number, {"format": ",d"})
NUMBER = Unit(formats.number, {"format": ",~f"})
PERCENT = Unit(formats.percent, {"format": "~%"})


def bars(
    title: str,
    labels: Sequence[str],
    series: Series,
    *,
    unit: Unit = MONEY,
    stacked: bool = False,
    ranges: Mapping[str, Sequence[tuple[float, float]]] | None = None,
    colors: Sequence[str] = PALETTE,
    note: str = "",
    wide: bool = False,
) -> Chart:
    """Horizontal bars with their values, in the order given. `ranges` adds whiskers to a series."""
    legend = list(zip(series, cycle(colors)))
    write = unit.write
    if unit is MONEY:
        write = formats.money_like(value for values in series.values() for value in values)
    lines_each = 1 if stacked else len(series)
    bar_count = len(labels) * lines_each
    thickness, gap = (28, 10) if bar_count <= 3 else (18, 8) if bar_count <= 7 else (15, 5)
    marks: list[Spec] = []
    values: list[Spec] = []
    for row, label in enumerate(labels):
        above = below = 0.0
        for place, (name, color) in enumerate(legend):
            if (value := series[name][row]) is None:
                continue
            start = (above if value >= 0 else below) if stacked else 0
            above, below = above + max(value, 0), below + min(value, 0)
            offset = 0 if stacked else (place - (lines_each - 1) / 2) * (thickness + 2)
            mark: Spec = {"row": row, "offset": offset, "start": start, "end": start + value}
            mark |= {"color": color, "about": f"{label}, {name}: {write(value)}"}
            if ranges and name in ranges:
                mark["low"], mark["high"] = ranges[name][row]
            marks.append(mark)
            if not stacked:
                end = max(value, mark.get("high", 0), 0)
                values.append(mark | {"end": end, "text": write(value)})
        if stacked:
            values.append({"row": row, "offset": 0, "end": above, "text": write(above + below)})

    def layer(rows: list[Spec], mark: Spec, **encoding: Spec) -> Spec:
        offset = {"yOffset": {"expr": "datum.offset"}}
        return {"data": {"values": rows}, "mark": mark | offset, "encoding": encoding}

    def x(field: str) -> Spec:
        axis = _value_axis(unit, [mark["end"] for mark in marks])
        return {"field": field, "type": "quantitative", "axis": axis, "scale": {"nice": False}}

    names = [formats.shortened(label, 60 if wide else 34) for label in labels]
    label_axis = {"title": None, "ticks": False, "domain": False, "labelPadding": 8}
    spec = {
        "height": max(len(labels), 1) * (lines_each * (thickness + 2) + gap),
        "params": [{"name": "names", "value": names}],
        "encoding": {
            "y": {
                "field": "row",
                "type": "ordinal",
                "scale": {"domain": list(range(len(labels)))},
                "axis": label_axis | {"labelExpr": "names[datum.value]", "labelLimit": 0},
            }
        },
        "layer": [
            layer(
                marks,
                {"type": "bar", "height": thickness},
                x=x("start"),
                x2={"field": "end"},
                color={"field": "color", "scale": None},
                description={"field": "about"},
            ),
            layer(
                [mark for mark in marks if "low" in mark],
                {"type": "rule", "strokeWidth": 1.5, "aria": False},
                x=x("low"),
                x2={"field": "high"},
            ),
            layer(
                values,
                {"type": "text", "align": "left", "dx": 5, "aria": False},
                x=x("end"),
                text={"field": "text"},
            ),
        ],
    }
    return Chart(title, draw(spec, wide=wide), legend if len(legend) > 1 else (), note, wide)


def lines(
    title: str,
    steps: Steps,
    series: Series,
    *,
    unit: Unit = MONEY,
    from_zero: bool = True,
    x_title: str | None = None,
    colors: Sequence[str] = PALETTE,
    note: str = "",
    wide: bool = False,
) -> Chart:
    """One line for each series, over dates or numbers. A None leaves a gap."""
    legend = list(zip(series, cycle(colors)))
    points = [
        {
            "x": step.isoformat() if isinstance(step, datetime.date) else step,
            "y": value,
            "series": place,
            "color": color,
            "about": f"{step}, {name}: {'none' if value is None else unit.write(value)}",
        }
        for place, (name, color) in enumerate(reversed(legend))  # The first is drawn on top.
        for step, value in zip(steps, series[name], strict=True)
    ]
    y_axis = _value_axis(unit, [value for values in series.values() for value in values])
    dot = {"type": "circle", "size": 36 if len(steps) <= 20 else 12, "opacity": 1}
    if len(steps) > 90:
        dot |= {"size": 36, "opacity": 0}
    spec = {
        "height": 170,
        "data": {"values": points},
        "encoding": {
            "x": _step_channel(steps, x_title),
            "y": {
                "field": "y",
                "type": "quantitative",
                "scale": {"zero": from_zero} if any(p["y"] for p in points) else {"domain": [0, 1]},
                "axis": y_axis | {"labelPadding": 6},
            },
            "color": {"field": "color", "scale": None},
            "detail": {"field": "series"},
        },
        "layer": [
            {"mark": {"type": "line", "strokeWidth": 1.75, "strokeJoin": "round", "aria": False}},
            {"mark": dot, "encoding": {"description": {"field": "about"}}},
        ],
    }
    return Chart(title, draw(spec, wide=wide), legend if len(legend) > 1 else (), note, wide)


def _value_axis(unit: Unit, values: Sequence[float | None]) -> Spec:
    axis = {"title": None, "tickCount": 4, "domain": False, "ticks": False} | unit.axis
    known = [0, *filter(None, values)]
    if unit is COUNT and max(known) - min(known) <= 4:  # Vega would mark half a truck.
        axis["values"] = list(range(-4, 5))
    return axis


def _step_channel(steps: Steps, title: str | None) -> Spec:
    axis: Spec = {"title": title, "grid": False, "labelFlush": True, "labelSeparation": 8}
    dates = [step for step in steps if isinstance(step, datetime.date)]
    if not dates:
        axis |= {"values": list(steps), "format": ",~f"} if len(steps) <= 8 else {"tickCount": 6}
        scale = {"zero": False, "nice": False, "padding": 8}
        return {"field": "x", "type": "quantitative", "scale": scale, "axis": axis}
    days = (max(dates) - min(dates)).days
    axis |= {"format": "%b %Y" if days > 180 else "%-d %b", "tickCount": max(min(days, 6), 1)}
    return {"field": "x", "type": "temporal", "scale": {"type": "utc", "padding": 8}, "axis": axis}
