"""A made-up company's DCs, lanes, items and fleet."""

import itertools

import numpy as np
import polars as pl

from crossfill.demo.design import Design

AREA_PER_DC_KM2 = 3600
KM_PER_DEGREE = 111.2
SOUTH_WEST = (39.0, -101.0)
ROAD_PER_CROW_KM = 1.27
SPEED_KM_PER_HOUR = 72
DOCK_HOURS = 0.8
CALL_OUT_COST, COST_PER_KM = 85, 1.45
LONGEST_ROUND_TRIP_HOURS = 10
TRUCK_VOLUME, TRUCK_WEIGHT = 12.0, 2600.0

TOWN_ENDINGS = ("ford", "field", "brook", "ridge", "haven", "dale", "port")
TOWN_STEMS = ("Ash", "Birch", "Clay", "Elm", "Fern", "Hazel", "Mill", "Oak", "Reed", "Stone", "Wil")
MATERIALS = ("Brass", "Copper", "Nylon", "Rubber", "Steel", "Zinc", "Ceramic")
PARTS = ("bearing", "bracket", "clamp", "coupling", "filter", "gasket", "hinge", "pulley", "valve")


def place_dcs(design: Design) -> pl.DataFrame:
    """Scatter each region's DCs over its own square. `east_km` and `north_km` say where."""
    random = design.random("dcs")
    region = np.arange(design.dcs) * design.regions // design.dcs
    side = (AREA_PER_DC_KM2 * design.dcs / design.regions) ** 0.5
    east, north = (region + random.random(design.dcs)) * side, random.random(design.dcs) * side
    km_per_degree_east = KM_PER_DEGREE * np.cos(np.radians(SOUTH_WEST[0]))
    columns = {"dc": _codes("DC", design.dcs, 2), "east_km": east, "north_km": north}
    if design.names:
        columns["name"] = _names(TOWN_STEMS, TOWN_ENDINGS, "", design.dcs)
    if design.regions > 1:
        labels = ["west", "east"] if design.regions == 2 else _codes("region", design.regions, 1)
        columns["region"] = np.array(labels)[region]
    if design.coordinates:
        columns["latitude"] = np.round(SOUTH_WEST[0] + north / KM_PER_DEGREE, 4)
        columns["longitude"] = np.round(SOUTH_WEST[1] + east / km_per_degree_east, 4)
    if design.rules:
        columns["max_trucks"] = random.integers(1, 4, design.dcs)
    return pl.DataFrame(columns)


def join_dcs(design: Design, dcs: pl.DataFrame) -> pl.DataFrame:
    """A lane between every two DCs within a day's drive, timed and priced by distance."""
    ends = dcs.select("dc", "east_km", "north_km")
    across, up = (pl.col(axis) - pl.col(f"{axis}_b") for axis in ("east_km", "north_km"))
    driven = 2 * ROAD_PER_CROW_KM * (across**2 + up**2).sqrt()
    lanes = (
        ends.join(ends, how="cross", suffix="_b")
        .select(
            "dc_b",
            dc_a="dc",
            round_trip_hours=(DOCK_HOURS + driven / SPEED_KM_PER_HOUR).round(2),
            round_trip_cost=(CALL_OUT_COST + COST_PER_KM * driven).round(2),
        )
        .filter(
            pl.col("dc_a") < pl.col("dc_b"), pl.col("round_trip_hours") <= LONGEST_ROUND_TRIP_HOURS
        )
        .select("dc_a", "dc_b", "round_trip_hours", "round_trip_cost")
        .sort("dc_a", "dc_b")
    )
    if not design.rules:
        return lanes
    draw = pl.lit(pl.Series(design.random("lanes").random(len(lanes))))
    routine = draw < 0.05
    return lanes.with_columns(
        round_trip_cost=pl.when(routine).then(0.0).otherwise("round_trip_cost"),
        max_trucks=pl.when(draw < 0.25).then(1),
        days=pl.when(draw > 0.9)
        .then(pl.lit("tue thu"))
        .when(draw > 0.8)
        .then(pl.lit("mon wed fri")),
    )


def list_items(design: Design) -> pl.DataFrame:
    """Mostly cheap, small parts, with a long tail of dear and bulky ones. Volumes are in m³."""
    random = design.random("items")
    log_price, log_size = random.multivariate_normal(
        [2.5, -5.1], [[0.8, 0.4], [0.4, 1.0]], design.skus, method="cholesky"
    ).T
    volume = np.round(design.bulk * np.exp(log_size), 5).clip(1e-5)
    columns = {
        "sku": _codes("", design.skus, 6),
        "unit_price": np.round(np.exp(log_price), 2).clip(0.01),
        "shortage_rate": random.integers(2, 9, design.skus) / 20,
        "unit_volume": volume,
    }
    if design.names:
        columns["name"] = _names(MATERIALS, PARTS, " ", design.skus)
    if design.rules:
        columns["unit_weight"] = np.round(volume * random.uniform(60, 420, design.skus), 3)
        columns["case_pack"] = random.choice([1, 1, 1, 2, 4, 6, 12], design.skus)
    return pl.DataFrame(columns)


def list_fleet(design: Design) -> pl.DataFrame:
    """Trucks, and vans that hold a third as much for three quarters of the cost."""
    columns: dict[str, list] = {
        "truck_type": ["truck", "van"],
        "volume": [TRUCK_VOLUME, TRUCK_VOLUME / 3],
    }
    if design.rules:
        columns["weight"] = [TRUCK_WEIGHT, 900.0]
    return pl.DataFrame(columns | {"cost_factor": [1.0, 0.75]})


def _codes(prefix: str, count: int, digits: int) -> np.ndarray:
    width = max(digits, len(str(count)))
    return np.array([f"{prefix}{number:0{width}}" for number in range(1, count + 1)])


def _names(firsts: tuple[str, ...], seconds: tuple[str, ...], joint: str, count: int) -> np.ndarray:
    """Distinct names. The lists' lengths share no factor, so every pair comes up in each round."""
    pairs = zip(range(count), itertools.cycle(firsts), itertools.cycle(seconds))
    per_round = len(firsts) * len(seconds)
    return np.array(
        [
            f"{first}{joint}{second}" + (f" {number // per_round + 1}" * (number >= per_round))
            for number, first, second in pairs
        ]
    )
