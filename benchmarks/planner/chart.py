"""Draws cost against time, with one panel for each night."""

from pathlib import Path
from typing import Any

import vl_convert

from benchmarks.planner.results import CROSSFILL, SOLVERS, BestKnown, Run, by_night, cheapest
from benchmarks.planner.sites import TENFOLD
from crossfill.report.drawing.svg import BLUE, GOLD, GREY, ORANGE, PURPLE, TEAL, THEME

EARLIEST_SECONDS = 0.1
MARKS = {"Crossfill": "circle", "CBC": "square", "HiGHS": "triangle-up"}
COLOURS = {
    "Crossfill": BLUE,
    "as published": GREY,
    "tightened": ORANGE,
    "routes": TEAL,
    "single trucks": PURPLE,
    "split flows": GOLD,
}
TICKS = [0, 0.1, 1, 10, 100, 1000]


def draw_chart(runs: list[Run], best_known: BestKnown, file: Path) -> None:
    """Write a PNG or an SVG, as the file's name says."""
    nights = by_night([run for run in runs if run.optimum is None and TENFOLD not in run.site])
    points = [
        point | {"night": name}
        for name, night in nights.items()
        for point in _points(night, cheapest(night, best_known))
    ]
    spec = _specification(points, list(nights))
    if file.suffix == ".svg":
        file.write_text(vl_convert.vegalite_to_svg(spec, allowed_base_urls=[]), encoding="utf-8")
    else:
        file.write_bytes(vl_convert.vegalite_to_png(spec, scale=1.5, allowed_base_urls=[]))


def _points(night: list[Run], best: float) -> list[dict[str, Any]]:
    """The curve of Crossfill's longest run, and where every run ended."""

    def point(run: Run, kind: str, seconds: float, cost: float) -> dict[str, Any]:
        words = SOLVERS[run.solver].split(", ")
        return {
            "solver": words[0],
            "model": words[-1],
            "kind": kind,
            "seconds": max(seconds, EARLIEST_SECONDS),
            "excess": max(0, 100 * (cost / best - 1)) if best else 0,
        }

    ends = [
        point(run, "none", run.seconds, run.baseline_cost)
        if run.cost is None
        else point(run, "plan", run.seconds, run.cost)
        for run in night
    ]
    longest = [run for run in night if run.solver == CROSSFILL][-1:]
    return ends + [
        point(run, "curve", *step)
        for run in longest
        for step in [(0, run.baseline_cost), *run.curve]
    ]


def _specification(points: list[dict[str, Any]], nights: list[str]) -> dict[str, Any]:
    top = 2 * max([1, *(point["excess"] for point in points)])
    colour, shape = (
        {
            "field": field,
            "title": field.title(),
            "scale": {"domain": [*by], "range": [*by.values()]},
        }
        for field, by in (("model", COLOURS), ("solver", MARKS))
    )

    def layer(kind: str, mark: dict[str, Any], **encoding: Any) -> dict[str, Any]:
        only = [{"filter": {"field": "kind", "equal": kind}}]
        return {"transform": only, "mark": mark, "encoding": encoding}

    panel = {
        "width": 230,
        "height": 170,
        "encoding": {
            "x": {
                "field": "seconds",
                "type": "quantitative",
                "title": "Seconds",
                "scale": {"type": "log", "nice": False, "padding": 10},
                "axis": {"values": TICKS[1:], "format": "~g"},
            },
            "y": {
                "field": "excess",
                "type": "quantitative",
                "title": "Above the best plan",
                "scale": {
                    "type": "symlog",
                    "constant": 0.05,
                    "domain": [-0.03, top],
                    "nice": False,
                },
                "axis": {"values": TICKS, "labelExpr": "format(datum.value, ',~f') + '%'"},
            },
        },
        "layer": [
            layer("curve", {"type": "line", "interpolate": "step-after", "color": BLUE}),
            layer("plan", {"type": "point", "size": 70, "filled": True}, color=colour, shape=shape),
            layer(
                "none", {"type": "point", "size": 70, "filled": False}, color=colour, shape=shape
            ),
        ],
    }
    header = {"labelFontSize": 13, "labelFontWeight": "bold", "labelPadding": 6}
    return {
        "title": {
            "text": "Operating cost against planning time",
            "subtitle": "Lower is better. A hollow mark found no plan, and stands at the cost of "
            "running no trucks.",
            "anchor": "start",
            "offset": 12,
        },
        "data": {"values": points},
        "facet": {"field": "night", "sort": nights, "title": None, "header": header},
        "columns": 3 if len(nights) < 10 else 4,
        "spec": panel,
        "resolve": {"axis": {"x": "independent"}},
        "config": THEME | {"background": "white", "legend": {"orient": "top", "labelFontSize": 12}},
    }
