from types import SimpleNamespace

from crossfill.report.drawing.close_ups import cramped_groups
from crossfill.report.trucks import Truck

PLACES = {
    **{"a": (40, -90), "b": (40.1, -90), "c": (40, -90.1), "d": (40.2, -90.2)},
    **{"x": (45, -90), "y": (43.5, -90), "z": (45, -92), "w": (45.1, -90)},
}


def groups(*routes):
    dcs = [SimpleNamespace(dc=dc, latitude=y, longitude=x) for dc, (y, x) in PLACES.items()]
    trucks = [Truck(n, None, list(stops), 0, [], []) for n, stops in enumerate(routes, 1)]
    return [[truck.number for truck in group] for group in cramped_groups(dcs, trucks)]


def test_a_small_tour_is_enlarged_with_the_tours_that_share_its_dcs():
    assert groups("abc", "xyz", "dcb", "ax") == [[1, 3]]


def test_round_trips_need_no_close_up():
    assert groups("ab", "xw") == []


def test_tours_that_span_the_map_would_gain_nothing_by_one():
    assert groups("abc", "xwa") == []
