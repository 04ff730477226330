"""One drawing of DCs and the trucks between them: a map, or a diagram without coordinates."""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import cycle

from crossfill.report import formats
from crossfill.report.dcs import Dc
from crossfill.report.drawing import placement, svg, truck_lines
from crossfill.report.drawing.canvas import Canvas
from crossfill.report.drawing.chart import Chart
from crossfill.report.drawing.labeller import ABOVE, Labeller
from crossfill.report.drawing.placement import Point
from crossfill.report.drawing.svg import MUTED, ORANGE
from crossfill.report.trucks import Truck

FILLED = "#bcd9cf"
LEGEND = (("Still short", ORANGE), ("Shortage filled", FILLED))
REGION_SHADES = ("#e9eff6", "#f6f1e6", "#f1ecf5")
STRIP_SPACING = 110
ALL_NAMED_UP_TO, NAMED_IN_A_CROWD = 70, 30


def is_mappable(dcs: Sequence[Dc]) -> bool:
    """Whether enough DCs have coordinates for a map, with the rest in a strip below it."""
    known = coordinates(dcs)
    return len(set(known.values())) > 1 and len(dcs) - len(known) <= min(len(dcs) / 3, 12)


def draw_network(
    title: str,
    dcs: Sequence[Dc],
    trucks: Sequence[Truck],
    names: Mapping[str, str],
    *,
    wide: bool = False,
    name_dcs: bool = True,
    dearest: float | None = None,
) -> Chart:
    """A line's width shows its trucks, and a circle's area the cost of the DC's shortage.

    `dearest` is the cost that gets the largest circle, for drawings that stand side by side.
    """
    width = svg.FULL_WIDTH if wide else svg.HALF_WIDTH
    tallest = 560 if wide else 380
    notes = []
    if is_mappable(dcs):
        canvas, points = _map(dcs, width, tallest)
    else:
        places = placement.arrange([dc.dc for dc in dcs], truck_lines.lanes_driven(trucks))
        fitted = placement.fit(places, width, min(tallest, 160 + 25 * len(dcs)))
        canvas, points = Canvas(width, fitted.height), fitted.points
        notes.append("Not a map: that needs the DCs' latitude and longitude.")

    labeller = Labeller(width, canvas.height)
    for caption in canvas.words:
        labeller.avoid_text(caption["text"], (caption["x"], caption["y"]))
    crowding = min(1, math.sqrt(width * canvas.height / len(dcs)) / 110)
    lines = truck_lines.TruckLines(canvas, labeller, points, names, crowding)
    lines.draw(trucks)

    by_shortage = sorted(dcs, key=lambda dc: -max(shortage_size(dc)))
    dearest = dearest or max(shortage_size(by_shortage[0])) or 1
    radii = _draw_dcs(canvas, by_shortage, points, names, max(18 * crowding, 6) / dearest**0.5)
    for dc in dcs:
        labeller.avoid_circle(points[dc.dc], radii[dc.dc])
    if is_mappable(dcs):
        _draw_regions(canvas, labeller, dcs, points)
    if name_dcs:
        circles = [(names[dc.dc], points[dc.dc], radii[dc.dc]) for dc in by_shortage]
        if len(dcs) > ALL_NAMED_UP_TO:
            circles = circles[:NAMED_IN_A_CROWD]
            notes.append(f"The {len(circles)} DCs with the dearest shortages are named.")
        if unnamed := _write_names(canvas, labeller, circles):
            notes.append(f"No room for {formats.count(unnamed, 'name')}: point at a DC to see it.")
    if name_dcs:
        lines.write_tags()
    legend = [*lines.legend, *(LEGEND if trucks else LEGEND[:1])]
    return Chart(title, svg.draw_vega(canvas.spec()), legend, " ".join(notes), wide)


def shortage_size(dc: Dc) -> tuple[float, float]:
    """The DC's shortage before and after: its cost, or its units where no cost was kept."""
    if dc.baseline_cost is None or dc.shortage_cost is None:
        return dc.shortage_before, dc.shortage_after
    return dc.baseline_cost, dc.shortage_cost


def coordinates(dcs: Sequence[Dc]) -> dict[str, Point]:
    """The latitude and longitude of each DC that has both."""
    return {
        dc.dc: (dc.latitude, dc.longitude)
        for dc in dcs
        if dc.latitude is not None and dc.longitude is not None
    }


def _map(dcs: Sequence[Dc], width: float, tallest: float) -> tuple[Canvas, dict[str, Point]]:
    """A canvas with a scale bar, and the DCs' places: those without coordinates go underneath."""
    fitted = placement.fit(placement.project(coordinates(dcs)), width, tallest)
    canvas, points = Canvas(width, fitted.height + 14), fitted.points
    reach = 90 / fitted.scale
    decade = 10 ** math.floor(math.log10(reach))
    kilometres = max(step * decade for step in (1, 2, 5) if step * decade <= reach)
    bar_end, y = 2 + kilometres * fitted.scale, canvas.height - 8
    canvas.line((2, y), (bar_end, y), MUTED, 1.5)
    canvas.write(f"{formats.number(kilometres)} km", (bar_end + 6, y), MUTED, align="left")

    if unplaced := [dc.dc for dc in dcs if dc.dc not in points]:
        top, in_a_row = canvas.height + 6, int(width // STRIP_SPACING) - 1
        canvas.line((0, top), (width, top), svg.GREY, 0.5)
        canvas.write("No coordinates:", (2, top + 26), MUTED, align="left")
        for number, dc in enumerate(unplaced):
            row, column = divmod(number, in_a_row)
            points[dc] = (STRIP_SPACING * (column + 1) + 20, top + 26 + 52 * row)
            canvas.height = points[dc][1] + 38
    return canvas, points


def _draw_dcs(
    canvas: Canvas,
    dcs: Sequence[Dc],
    points: Mapping[str, Point],
    names: Mapping[str, str],
    scale: float,
) -> dict[str, float]:
    radii = {}
    for dc in dcs:
        before, after = shortage_size(dc)
        about = (
            f"{names[dc.dc]}: {formats.count(dc.shortage_before, 'unit')} short without the "
            f"trucks, {dc.shortage_after:,} with them"
        )
        whole = max(before, after)
        radius = radii[dc.dc] = max(scale * math.sqrt(whole), 3)
        canvas.circle(points[dc.dc], radius, FILLED if whole else "white", MUTED, about)
        if after > 0:
            canvas.circle(points[dc.dc], radius * math.sqrt(after / whole), ORANGE, "none", about)
    return radii


def _write_names(
    canvas: Canvas, labeller: Labeller, circles: Sequence[tuple[str, Point, float]]
) -> int:
    """Name each circle, in a crowd at the end of a pointer. Returns how many found no room."""
    crowded, unnamed = [], 0
    for name, center, radius in circles:
        text = formats.shortened(name, 22)
        if at := labeller.place(text, center, radius):
            canvas.write(text, at)
        else:
            crowded.append((text, center, radius))
    for text, center, radius in crowded:
        if found := labeller.place_afar(text, center, radius):
            canvas.write(text, found[0])
            canvas.line(center, found[1], MUTED, 0.5)
        else:
            unnamed += 1
    return unnamed


def _draw_regions(
    canvas: Canvas, labeller: Labeller, dcs: Sequence[Dc], points: Mapping[str, Point]
) -> None:
    members = defaultdict(list)
    for dc in dcs:
        if dc.latitude is not None and dc.longitude is not None:
            members[dc.region].append(points[dc.dc])
    if len(members) < 2:
        return
    west_to_east = sorted(members, key=lambda region: min(members[region]))
    for region, shade in zip(west_to_east, cycle(REGION_SHADES)):
        hull = placement.outline(members[region])
        canvas.area(hull, shade)
        text = formats.shortened(region or "", 22)
        for corner in sorted(hull, key=lambda point: point[1]):
            if text and (at := labeller.place(text, corner, 20, ABOVE)):
                canvas.write(text, at, MUTED, fontWeight="bold")
                break
