"""The routes that a peer chooses among, each with a type of truck."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from benchmarks.peers.arrays import SLACK
from crossfill.night.inputs import NightInputs
from crossfill.night.terms import open_lanes, truck_types

MOST_TOURS = 20_000
"""Tours are listed by their number of stops, for as long as they stay within this many."""

Stops = tuple[int, ...]
Limit = tuple[object, float]
"""What is limited (a lane, a DC's fleet, or its trucks of one type), and to how many trucks."""


@dataclass(frozen=True)
class Carrier:
    """Any number of like trucks on one route. DCs are numbered in the order of their ids."""

    stops: Stops
    truck_type: str
    hours: float
    cost: float
    room: tuple[float, float]
    lane_limits: tuple[Limit, ...]
    homes: tuple[tuple[int, tuple[Limit, ...]], ...]
    """Each DC that may send it, with its limits. A round trip may start at either end."""

    def rides(self) -> Iterator[tuple[int, int, range]]:
        """Where goods can get on, where they get off, and the hops between."""
        calls = (*self.stops, self.stops[0])
        for on, off in itertools.combinations(range(len(calls)), 2):
            if calls[on] != calls[off]:
                yield calls[on], calls[off], range(on, off)


def list_carriers(inputs: NightInputs, max_stops: int) -> tuple[list[Carrier], bool]:
    """The carriers of up to `max_stops`, and whether they are all that the night allows."""
    dcs, window = inputs.dcs.sort("dc"), inputs.settings.trucks.window_hours + SLACK
    number = {dc: place for place, dc in enumerate(dcs["dc"])}
    fleets, types = dcs["max_trucks"].to_list(), defaultdict(list)
    for kind in truck_types(inputs).to_dicts():
        types[number[kind["dc"]]].append(kind)
    lanes: dict[int, dict[int, dict]] = defaultdict(dict)
    for lane in open_lanes(inputs).to_dicts():
        a, b = number[lane["dc_a"]], number[lane["dc_b"]]
        lanes[a][b] = lanes[b][a] = lane

    routes: list[tuple[int, ...]] = [
        (a, b) for a in lanes for b in lanes[a] if lanes[a][b]["round_trip_hours"] <= window
    ]
    room_for, listed = len(routes) + MOST_TOURS, 2
    for stops in range(3, max_stops + 1):
        every = (tour for home in list(lanes) for tour in _tours(lanes, (home,), stops, 2 * window))
        longer = routes + list(itertools.islice(every, MOST_TOURS + 1))
        if len(longer) > room_for:
            break
        routes, listed = longer, stops

    found: dict[object, Carrier] = {}
    for route in routes:
        home, hops = route[0], [lanes[a][b] for a, b in itertools.pairwise((*route, route[0]))]
        on_lanes = {(hop["dc_a"], hop["dc_b"]): hop["max_trucks"] for hop in hops}
        for kind in types[home]:
            at_home = {home: fleets[home], (home, kind["truck_type"]): kind["max_trucks"]}
            if 0 in at_home.values():
                continue
            carrier = Carrier(
                tuple(sorted(route)) if len(route) == 2 else route,
                kind["truck_type"],
                sum(hop["round_trip_hours"] for hop in hops) / 2,
                sum(hop["round_trip_cost"] for hop in hops) / 2 * kind["cost_factor"],
                (kind["volume"], math.inf if kind["weight"] is None else kind["weight"]),
                _limits(on_lanes),
                (),
            )
            others = found.get(carrier, carrier).homes
            found[carrier] = replace(carrier, homes=(*others, (home, _limits(at_home))))
    return list(found.values()), listed == inputs.settings.trucks.max_stops


def _tours(
    lanes: dict[int, dict[int, dict]], path: Stops, stops: int, hours: float
) -> Iterator[Stops]:
    """The ways to finish `path` with that many stops, on lanes whose round trips fit `hours`."""
    for dc, lane in lanes[path[-1]].items():
        left = hours - lane["round_trip_hours"]
        if left < 0 or not lane["round_trip_cost"]:
            continue
        if len(path) == stops:
            if dc == path[0]:
                yield path
        elif dc not in path:
            yield from _tours(lanes, (*path, dc), stops, left)


def _limits(counts: dict) -> tuple[Limit, ...]:
    return tuple((limited, most) for limited, most in counts.items() if most is not None)
