"""How a plan differs, truck by truck, from the released one that it replaced."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from crossfill.report.formats import count, natural
from crossfill.report.published import NightViews
from crossfill.report.trucks import route_text

KINDS = ("cancelled", "added", "reloaded", "unchanged")
BY_LEG = "by leg"
"""The kind of the one change to a plan that was stored without routes."""


class LineChange(NamedTuple):
    from_dc: str
    to_dc: str
    sku: str
    before: int
    after: int


@dataclass(frozen=True)
class TruckChange:
    """A truck of either plan. A replacement numbers its trucks afresh."""

    kind: str
    truck: int | None
    released_truck: int | None
    stops: Sequence[str]
    lines: Sequence[LineChange]

    @property
    def name(self) -> str:
        if self.kind == BY_LEG:
            return "All trucks"
        return f"Truck {self.truck}" if self.truck else f"Former truck {self.released_truck}"

    @property
    def is_same(self) -> bool:
        return self.kind == "unchanged" and self.truck == self.released_truck

    def route(self, names: Mapping[str, str]) -> str:
        return route_text(self.stops, names) if self.stops else "every leg"

    @property
    def sentence(self) -> str:
        """What the dock must do about it."""
        more = sum(max(line.after - line.before, 0) for line in self.lines)
        less = sum(max(line.before - line.after, 0) for line in self.lines)
        work = " and ".join(
            f"{verb} {count(units, 'unit')}"
            for verb, units in (("take off", less), ("load", more))
            if units
        )
        was = "" if self.truck == self.released_truck else f" It was truck {self.released_truck}."
        return {
            "cancelled": f"Cancelled: {work}.",
            "added": f"New: {work}.",
            "reloaded": f"Same route, another load: {work}.{was}",
            "unchanged": f"Same route and load.{was}",
            BY_LEG: f"In all, {work or 'nothing changes'}.",
        }[self.kind]


@dataclass(frozen=True)
class Changes:
    replaced_run_id: str
    trucks: Sequence[TruckChange]

    @property
    def summary(self) -> str:
        start = f"This plan replaces the released plan {self.replaced_run_id[:8]}"
        kinds = Counter(change.kind for change in self.trucks)
        if BY_LEG in kinds:
            return f"{start}, which was stored without routes. The changes go by leg."
        listed = ", ".join(f"{kinds[kind]:,} {kind}" for kind in KINDS if kinds[kind])
        return f"{start}. Trucks: {listed or 'none in either'}."

    def sentence_for(self, truck: int) -> str:
        """What became of one of this plan's trucks."""
        own = (change.sentence for change in self.trucks if change.truck == truck)
        return next(own, "Check its whole load: the released plan gave no truck a load of its own.")


def read_changes(views: NightViews) -> Changes | None:
    """None unless the night's plan came after a released one."""
    [(replaced_run_id,)] = views.rows("replaced_run_id", "kpis")
    if replaced_run_id is None:
        return None
    lines = defaultdict(list)
    columns = "truck, released_truck, from_dc, to_dc, sku, released_quantity, quantity"
    rows = views.rows(columns, "load_changes")
    for row in sorted(rows, key=lambda row: [natural(key) for key in row[2:5]]):
        lines[row[:2]].append(LineChange(*row[2:]))
    trucks = [
        TruckChange(kind, truck, released, stops, lines[truck, released])
        for kind, truck, released, stops in views.rows(
            "change, truck, released_truck, stops", "truck_changes", "ORDER BY 2 NULLS FIRST, 3"
        )
    ]
    if not trucks and (lines or views.rows("1", "routes", "LIMIT 1")):
        trucks = [TruckChange(BY_LEG, None, None, (), lines[None, None])]
    return Changes(replaced_run_id, trucks)
