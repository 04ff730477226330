"""Every route that a truck may drive in a tiny night."""

import itertools
from dataclasses import dataclass


@dataclass(frozen=True)
class Route:
    """The stops from home, and the type of truck that drives them."""

    stops: tuple
    truck_type: str
    lanes: frozenset
    cost: float
    room: tuple
    """Pairs of an item's column, and how much of it a truck holds."""

    def legs(self):
        """Each pair of DCs that goods can ride between, with the hops that they are aboard for."""
        calls = [*self.stops, self.stops[0]]
        for on, off in itertools.combinations(range(len(calls)), 2):
            if calls[on] != calls[off]:
                yield calls[on], calls[off], range(on, off)


def all_routes(inputs):
    settings, lanes, types = inputs.settings, open_lanes(inputs), truck_types(inputs)
    for length in range(2, settings.trucks.max_stops + 1):
        for stops in itertools.permutations(inputs.dcs["dc"], length):
            pairs = [frozenset(hop) for hop in itertools.pairwise([*stops, stops[0]])]
            if not set(pairs) <= set(lanes):
                continue
            hours = sum(lanes[pair]["round_trip_hours"] for pair in pairs) / 2
            costs = [lanes[pair]["round_trip_cost"] for pair in pairs]
            if hours > settings.trucks.window_hours + 1e-9 or (length > 2 and 0 in costs):
                continue
            for (home, name), kind in types.items():
                if home == stops[0]:
                    factor = 1 if kind.get("cost_factor") is None else kind["cost_factor"]
                    cost = sum(costs) / 2 * factor * settings.costs.truck_cost_multiplier
                    room = {f"unit_{size}": kind[size] for size in ("volume", "weight")}
                    limited = tuple(pair for pair in room.items() if pair[1] is not None)
                    yield Route(stops, name, frozenset(pairs), cost, limited)


def open_lanes(inputs):
    """The lanes that a truck may use tonight, by the set of their two ends."""
    region = dict(zip(inputs.dcs["dc"], inputs.dcs["region"], strict=True))
    today = inputs.business_date.ctime()[:3].lower()
    closed = [{row["dc"], row["to_dc"]} - {None} for row in overrides(inputs, "close")]
    closed += [{dc} for dc in inputs.frozen_dcs]
    return {
        ends: lane
        for lane in inputs.lanes.to_dicts()
        for ends in [frozenset((lane["dc_a"], lane["dc_b"]))]
        if (lane["days"] is None or today in lane["days"].split())
        and (inputs.settings.planner.cross_region or len({region[dc] for dc in ends}) == 1)
        and not any(dcs <= ends for dcs in closed)
    }


def truck_types(inputs):
    """The row of the fleet that holds for each DC and type."""
    only = inputs.settings.trucks.model_dump() | {"truck_type": "truck", "dc": None}
    rows = sorted(inputs.fleet.to_dicts() or [only], key=lambda row: row["dc"] is not None)
    return {
        (dc, row["truck_type"]): row
        for row in rows
        for dc in inputs.dcs["dc"]
        if row["dc"] in (None, dc)
    }


def overrides(inputs, action):
    return [row for row in inputs.overrides.to_dicts() if row["action"] == action]
