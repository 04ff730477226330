"""The legs that a plan's trucks serve, and what room on each is worth."""

import itertools
from dataclasses import dataclass

import numpy as np
import polars as pl

from crossfill.night.inputs import NightInputs
from crossfill.night.result import Plan
from crossfill.night.terms import truck_types

FULL = 0.9
"""Trucks that are loaded to this share count as full."""
LEGS = pl.Schema({"from_dc": pl.String, "to_dc": pl.String, "cost_per_volume": pl.Float64})


@dataclass
class Convoy:
    """The trucks of one route, taken together. Sizes are a volume and a weight."""

    aboard: np.ndarray
    """By hop."""
    room: np.ndarray
    cost: float = 0.0

    def cost_per_volume(self) -> np.ndarray:
        """By hop. The full ones share the trucks' cost, and room on the others is free."""
        load = (self.aboard / self.room).max(axis=1)
        full = load >= FULL
        return full / max(full.sum(), 1) * self.cost * load / self.aboard[:, 0].clip(1e-12)


def priced_legs(night: NightInputs, plan: Plan) -> pl.DataFrame:
    """Each leg from a stop to a later one, at the cheapest room that any route has for it."""
    prices: dict[tuple[str, str], float] = {}
    for stops, convoy in _convoys(night, plan).items():
        by_hop = convoy.cost_per_volume()
        for (on, from_dc), (off, to_dc) in itertools.combinations(enumerate([*stops, stops[0]]), 2):
            if from_dc != to_dc:
                price = float(by_hop[on:off].sum())
                prices[from_dc, to_dc] = min(price, prices.get((from_dc, to_dc), price))
    return pl.DataFrame([(*leg, prices[leg]) for leg in sorted(prices)], LEGS, orient="row")


def _convoys(night: NightInputs, plan: Plan) -> dict[tuple[str, ...], Convoy]:
    """A lane's round trips are one route, whichever end is their home."""
    types = truck_types(night).select(
        "dc", "truck_type", "volume", pl.col("weight").fill_null(np.inf)
    )
    rooms = {row[:2]: row[2:] for row in types.rows()}
    convoys: dict[tuple[str, ...], Convoy] = {}
    route_of = {}
    for truck, kind, stops, cost in plan.routes["truck", "truck_type", "stops", "cost"].rows():
        route = route_of[truck] = tuple(stops if len(stops) > 2 else sorted(stops))
        convoy = convoys.setdefault(route, Convoy(np.zeros((len(route), 2)), np.zeros(2)))
        convoy.room += rooms[stops[0], kind]
        convoy.cost += cost
    sizes = pl.col("unit_volume", "unit_weight").fill_null(0) * pl.col("quantity")
    loads = plan.loads.join(night.items, on="sku", maintain_order="left")
    by_leg = loads.group_by("truck", "from_dc", "to_dc", maintain_order=True).agg(sizes.sum())
    for truck, from_dc, to_dc, *size in by_leg.rows():
        route = route_of[truck]
        convoys[route].aboard[route.index(from_dc) : route.index(to_dc) or None] += size
    return convoys
