"""Turns a Vega or Vega-Lite specification into SVG, here and now, so that a page needs no script.

Users' text goes into a specification only as data values, never as a field name or an expression.
"""

from typing import Any
from xml.etree import ElementTree

import vl_convert
from markupsafe import Markup

from crossfill.report.formats import printable

Spec = dict[str, Any]

BLUE, ORANGE, GREY, TEAL, PURPLE, GOLD = (
    *("#1f6fb2", "#e8833a", "#9aa5b1"),
    *("#2a9d8f", "#7b5ea7", "#c9a227"),
)
PALETTE = (BLUE, ORANGE, GREY, TEAL, PURPLE, GOLD)
INK, MUTED, RULE = "#1c2733", "#566472", "#e2e7ec"
HALF_WIDTH, FULL_WIDTH = 460, 960
FONT = "Arial, Liberation Sans, Helvetica, sans-serif"
FONT_SIZE = 12

THEME: Spec = {
    "font": FONT,
    "background": None,
    "view": {"stroke": None},
    "text": {"fontSize": FONT_SIZE, "color": INK},
    "axis": {
        "labelFontSize": FONT_SIZE,
        "labelColor": MUTED,
        "titleFontSize": FONT_SIZE,
        "titleFontWeight": "normal",
        "titleColor": MUTED,
        "gridColor": RULE,
        "domainColor": GREY,
        "tickColor": GREY,
        "aria": False,
    },
}


def draw(spec: Spec, *, wide: bool = False) -> Markup:
    """A Vega-Lite chart in the pages' look. A mark's `description` becomes its tooltip."""
    frame = {
        "width": FULL_WIDTH if wide else HALF_WIDTH,
        "autosize": {"type": "fit-x", "contains": "padding"},
        "padding": {"left": 2, "right": 8, "top": 6, "bottom": 2},
        "config": THEME,
    }
    return _inline(vl_convert.vegalite_to_svg(_cleaned(frame | spec), allowed_base_urls=[]))


def draw_vega(spec: Spec) -> Markup:
    """The same for a drawing in Vega's own, lower-level grammar."""
    return _inline(vl_convert.vega_to_svg(_cleaned(spec), allowed_base_urls=[]))


def simulate_forces(
    starts: list[tuple[float, float]], links: list[tuple[int, int]]
) -> list[tuple[float, float]]:
    """Vega's force-directed layout of a graph whose nodes begin at `starts`, wider than tall."""
    forces = [
        {"force": "nbody", "strength": -160},
        {"force": "link", "links": "links", "distance": 45},
        {"force": "collide", "radius": 22},
        {"force": "x", "x": "origin", "strength": 0.06},
        {"force": "y", "y": "origin", "strength": 0.14},
    ]
    start: Spec = {"x": {"field": "x"}, "y": {"field": "y"}}
    layout = {"type": "force", "static": True, "iterations": 150, "forces": forces}
    spec = {
        "data": [
            {"name": "nodes", "values": [{"x": x, "y": y} for x, y in starts]},
            {"name": "links", "values": [{"source": a, "target": b} for a, b in links]},
        ],
        "marks": [
            {
                "type": "symbol",
                "from": {"data": "nodes"},
                "encode": {"enter": start | {"origin": {"value": 0}}},
                "transform": [layout],
            }
        ],
    }
    scene: Any = vl_convert.vega_to_scenegraph(spec, allowed_base_urls=[])
    return [(node["x"], node["y"]) for node in scene["scenegraph"]["items"][0]["items"][0]["items"]]


def _cleaned(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _cleaned(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_cleaned(item) for item in value]
    return printable(value) if isinstance(value, str) else value


def _inline(svg: str) -> Markup:
    """SVG that scales with the page, and whose marks show their description on hover."""
    root = ElementTree.fromstring(svg)
    for element in list(root.iter()):
        element.tag = element.tag.rpartition("}")[2]
        description = element.attrib.pop("aria-label", None)
        for name in ("role", "aria-roledescription"):
            element.attrib.pop(name, None)
        if description and element.tag != "g":
            ElementTree.SubElement(element, "title").text = description
    del root.attrib["width"], root.attrib["height"]
    return Markup(ElementTree.tostring(root, encoding="unicode"))
