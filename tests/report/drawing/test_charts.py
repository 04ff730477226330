import datetime
import math
from xml.etree import ElementTree

import pytest

from crossfill.explain.obstacles import Reason
from crossfill.report import formats
from crossfill.report.drawing import charts, placement
from crossfill.report.page.shortages import REASON_LABELS


def marks(chart):
    paths = ElementTree.fromstring(chart.svg).iter("path")
    return {path.findtext("title"): path.get("d") for path in paths if path.findtext("title")}


def test_a_bars_length_is_its_value():
    drawn = marks(charts.bars("Cost", ["a", "__proto__"], {"x": [100, 400], "y": [-200, None]}))
    lengths = {about: float(path.split("h")[1].split("v")[0]) for about, path in drawn.items()}
    unit = lengths["a, x: 100"]
    assert lengths == pytest.approx(
        {"a, x: 100": unit, "__proto__, x: 400": 4 * unit, "a, y: −200": 2 * unit}, rel=1e-3
    )


def test_a_line_skips_a_missing_value():
    dates = [datetime.date(2026, 3, day) for day in (2, 3, 4)]
    chart = charts.lines("Rate", dates, {"r": [0.5, None, 0.75]}, unit=charts.PERCENT)
    assert list(marks(chart)) == ["2026-03-02, r: 50.0%", "2026-03-04, r: 75.0%"]
    assert chart.svg.count(" Mar<") == 3


def test_a_small_count_has_whole_ticks():
    chart = charts.lines("Trucks", [10, 20], {"Trucks": [2, 0]}, unit=charts.COUNT)
    texts = [text.text for text in ElementTree.fromstring(chart.svg).iter("text")]
    assert texts == ["10", "20", "0", "1", "2"]


@pytest.mark.parametrize(
    ("share", "text"),
    [(0, "0%"), (0.0002, "<0.1%"), (0.875, "87.5%"), (0.9998, ">99.9%"), (1 + 1e-12, "100%")],
)
def test_a_percentage_is_never_rounded_to_none_or_all(share, text):
    assert formats.percent(share) == text


def test_amounts_that_stand_together_have_the_same_decimals():
    for amounts, texts in {
        (1234.4, 7.6, 0.2, None): ["1,234", "8", "<1", "–"],
        (36.3, 5, -1e-9): ["36.30", "5.00", "0.00"],
    }.items():
        assert list(map(formats.money_like(amounts), amounts)) == texts


def test_a_map_keeps_distances_across_the_date_line():
    points = placement.project({"west": (60, 179), "east": (60, -179)})
    assert points["west"][0] < points["east"][0]
    assert math.dist(*points.values()) == pytest.approx(111, abs=1)


def test_an_outline_leaves_out_inner_points():
    corners = {(0, 0), (4, 0), (4, 4), (0, 4)}
    assert set(placement.outline([*corners, (2, 2), (1, 3)])) == corners


def test_every_reason_has_a_label():
    assert {reason.name.lower() for reason in Reason} <= set(REASON_LABELS)
