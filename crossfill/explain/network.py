"""Where goods could go tonight, whatever the plan."""

import math

import polars as pl

from crossfill.night.inputs import NightInputs
from crossfill.night.terms import open_lanes, overrides_of

SLACK = 1e-9


def lanes_within_reach(inputs: NightInputs) -> pl.DataFrame:
    """The open lanes that a route might use. A tour drives a lane one way, in half its hours."""
    trucks = inputs.settings.trucks
    longest = trucks.window_hours * (2 if trucks.max_stops > 2 else 1)
    return open_lanes(inputs).filter(pl.col("round_trip_hours") <= longest)


def joined_groups(lanes: pl.DataFrame) -> dict[str, str]:
    """For each DC on these lanes, one DC that stands for all those that they join it to."""
    leader: dict[str, str] = {}

    def lead(dc: str) -> str:
        while leader.setdefault(dc, dc) != dc:
            leader[dc] = dc = leader[leader[dc]]
        return dc

    for dc_a, dc_b in lanes.select("dc_a", "dc_b").iter_rows():
        leader[lead(dc_a)] = lead(dc_b)
    return {dc: lead(dc) for dc in leader}


def held_positions(inputs: NightInputs) -> pl.Expr:
    """Whether an override keeps a row's `sku` from leaving its `dc`."""
    holds = overrides_of(inputs, "hold")
    everywhere = holds.filter(pl.col("dc").is_null())["sku"]
    held = pl.col("sku").is_in(everywhere.implode())
    if len(here := holds.drop_nulls("dc")):
        held |= pl.struct("dc", "sku").is_in(here.select("dc", "sku").to_struct().implode())
    return held


def case_fits(types: pl.DataFrame) -> pl.Expr:
    """Whether a case of a row's item fits any of these types of truck."""
    case, rooms = pl.col("case_pack") / (1 + SLACK), types.select("volume", "weight").unique()
    return pl.any_horizontal(
        False,
        *(
            (case * pl.col("unit_volume") <= volume)
            & (case * pl.col("unit_weight").fill_null(0) <= weight)
            for volume, weight in rooms.fill_null(math.inf).rows()
        ),
    )
