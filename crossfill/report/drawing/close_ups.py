"""Finds the corners of a map where tours are too small to follow."""

import math
from collections.abc import Sequence

from crossfill.report.dcs import Dc
from crossfill.report.drawing import placement
from crossfill.report.drawing.network_map import coordinates, is_mappable
from crossfill.report.trucks import Truck

SHORT_HOP = 0.12
"""As a share of the map's longer side. On a shorter hop, circles and names hide the arrow."""
LEAST_ZOOM = 1.6


def cramped_groups(dcs: Sequence[Dc], trucks: Sequence[Truck]) -> list[list[Truck]]:
    """Tours that share DCs and drive a short hop, where a close-up would enlarge it."""
    if not is_mappable(dcs):
        return []
    points = placement.project(coordinates(dcs))
    whole = _side(list(points.values()))

    def is_cramped(group: Sequence[Truck]) -> bool:
        stops = {dc for truck in group for dc in truck.stops}
        if not stops <= points.keys():
            return False
        hops = [hop for truck in group for hop in truck.hops]
        return 0 < _side([points[dc] for dc in stops]) < whole / LEAST_ZOOM and any(
            math.dist(points[a], points[b]) < SHORT_HOP * whole for a, b in hops
        )

    tours = [truck for truck in trucks if truck.is_tour]
    return [group for group in _groups(tours) if is_cramped(group)]


def _groups(trucks: Sequence[Truck]) -> list[list[Truck]]:
    """The trucks in groups that have no DC in common, each in the order given."""
    joined: list[set[str]] = []
    for truck in trucks:
        touched = [dcs for dcs in joined if not dcs.isdisjoint(truck.stops)]
        joined = [dcs for dcs in joined if dcs not in touched]
        joined.append(set(truck.stops).union(*touched))
    groups = [[truck for truck in trucks if truck.stops[0] in dcs] for dcs in joined]
    return sorted(groups, key=lambda group: group[0].number or 0)


def _side(points: Sequence[placement.Point]) -> float:
    return max(max(axis) - min(axis) for axis in zip(*points, strict=True))
