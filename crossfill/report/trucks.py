"""A night's trucks, each with its calls in order and what goes on and off at each."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from crossfill.report.formats import count, natural
from crossfill.report.published import NightViews

PLAIN_TYPE = "truck"
"""What the views call the type on a site with no fleet."""
POOLED = "This night was stored without routes, so a lane's goods are not divided among its trucks."
FULLNESS = "greatest(volume_utilisation, weight_utilisation)"
SUMS = ", ".join(
    f"CASE WHEN count({name}) = count(*) THEN sum({name}) END"
    for name in ("cases", "quantity", "volume", "weight")
)


@dataclass(frozen=True)
class Consignment:
    """What one truck carries from one DC to another. A measure that some item lacks is None."""

    from_dc: str
    to_dc: str
    lines: int
    cases: int | None
    units: int
    volume: float | None
    weight: float | None


@dataclass(frozen=True)
class Call:
    """A truck at a DC. Its first call and its last are at home."""

    number: int
    dc: str
    hours: float | None
    """From departure."""
    off: Sequence[Consignment]
    on: Sequence[Consignment]
    """In the order of loading: what comes off first goes on last."""
    fullness: float | None
    """On leaving, by whichever of volume and weight is nearer its limit."""


@dataclass(frozen=True)
class Truck:
    """One truck. On a night stored without routes, all the trucks of one lane."""

    number: int | None
    truck_type: str | None
    """None where the night has no types to tell apart."""
    stops: Sequence[str]
    cost: float | None
    progress: Sequence[tuple[float | None, float | None]]
    """For each call, the hours from departure and the fullness on leaving."""
    consignments: Sequence[Consignment]
    vehicles: int = 1
    from_far_end: int = 0
    """How many of a lane's trucks start at its other end."""

    @property
    def name(self) -> str:
        return f"Truck {self.number}" if self.number else count(self.vehicles, "truck")

    @property
    def is_tour(self) -> bool:
        return len(self.stops) > 2

    @property
    def hops(self) -> list[tuple[str, str]]:
        return list(pairwise([*self.stops, self.stops[0]]))

    @property
    def units(self) -> int:
        return sum(goods.units for goods in self.consignments)

    @property
    def hop_fullness(self) -> list[float]:
        """How full it is on each hop, as far as that is known."""
        return [call.fullness for call in self.calls[:-1] if call.fullness is not None]

    def route(self, names: Mapping[str, str]) -> str:
        far = f" ({self.from_far_end:,} from the other end)" if self.from_far_end else ""
        return route_text(self.stops, names) + far

    def off_sooner(self, call: Call, goods: Consignment) -> list[str]:
        """The DCs whose goods are aboard already, and that `goods` would bury if loaded last."""
        earlier = [other for before in self.calls[: call.number - 1] for other in before.on]
        calls = sorted({self.last_call(other) for other in earlier})
        return [self.stops[n - 1] for n in calls if call.number < n < self.last_call(goods)]

    def last_call(self, goods: Consignment) -> int:
        """The number of the call at which the goods come off."""
        return (self.stops.index(goods.to_dc) or len(self.stops)) + 1

    @cached_property
    def calls(self) -> list[Call]:
        furthest_first = sorted(self.consignments, key=self.last_call, reverse=True)
        aboard: list[Consignment] = []
        calls = []
        for number, (hours, fullness) in enumerate(self.progress, 1):
            dc = self.stops[(number - 1) % len(self.stops)]
            off = [goods for goods in reversed(aboard) if goods.to_dc == dc]
            on = [g for g in furthest_first if g.from_dc == dc and number <= len(self.stops)]
            aboard += on
            calls.append(Call(number, dc, hours, off, on, fullness))
        return calls


def route_text(stops: Sequence[str], names: Mapping[str, str]) -> str:
    """`Alder → Birch → Alder`."""
    return " → ".join(names.get(dc, dc) for dc in (*stops, stops[0]))


def read_trucks(views: NightViews) -> list[Truck]:
    """The night's trucks by number, or its lanes if it was stored without routes."""
    routes = views.rows("truck, truck_type, stops, cost", "routes", "ORDER BY truck")
    if not routes:
        return _read_lanes(views)
    progress, consignments = defaultdict(list), defaultdict(list)
    columns = f"truck, hours_from_departure, {FULLNESS}"
    for truck, *figures in views.rows(columns, "route_stops", "ORDER BY truck, stop"):
        progress[truck].append(tuple(figures))
    columns = f"truck, from_dc, to_dc, count(*), {SUMS}"
    for truck, *figures in views.rows(columns, "loads", "GROUP BY 1, 2, 3"):
        consignments[truck].append(Consignment(*figures))
    has_types = any(kind != PLAIN_TYPE for _, kind, *_ in routes)
    return [
        Truck(truck, kind if has_types else None, stops, cost, progress[truck], consignments[truck])
        for truck, kind, stops, cost in routes
    ]


def _read_lanes(views: NightViews) -> list[Truck]:
    """A lane's home is the end that sends most of its trucks."""
    legs = views.rows(f"from_dc, to_dc, count(*), {SUMS}", "shipments", "GROUP BY 1, 2")
    goods = {leg[:2]: Consignment(*leg) for leg in legs}
    fullness = {row[:2]: row[2] for row in views.rows(f"from_dc, to_dc, {FULLNESS}", "lane_loads")}
    columns = "dc_a, dc_b, trucks_from_a, trucks_from_b, round_trip_hours, trucking_cost"
    lanes = []
    for a, b, from_a, from_b, hours, cost in views.rows(columns, "trucks"):
        out, back = ((a, b), (b, a)) if from_a >= from_b else ((b, a), (a, b))
        progress = [(0, fullness[out]), (hours and hours / 2, fullness[back]), (hours, None)]
        carried = [goods[way] for way in (out, back) if way in goods]
        far = min(from_a, from_b)
        lanes.append(Truck(None, None, out, cost, progress, carried, from_a + from_b, far))
    return sorted(lanes, key=lambda lane: [natural(dc) for dc in lane.stops])
