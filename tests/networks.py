"""Builds small nights in memory, for tests that can be checked on paper."""

import datetime

import polars as pl

from crossfill.night.inputs import FLEET_ROWS, OVERRIDE_ROWS, NightInputs
from crossfill.night.parts import split_into_parts
from crossfill.night.positions import compute_positions
from crossfill.schemas.settings import Settings

MONDAY = datetime.date(2026, 3, 2)
TEXT, COUNT, MEASURE = pl.String, pl.Int64, pl.Float64
COLUMNS = {
    "dcs": {
        "dc": TEXT,
        "name": TEXT,
        "region": TEXT,
        "latitude": MEASURE,
        "longitude": MEASURE,
        "max_trucks": COUNT,
    },
    "items": {
        "sku": TEXT,
        "unit_price": MEASURE,
        "shortage_rate": MEASURE,
        "unit_volume": MEASURE,
        "name": TEXT,
        "unit_weight": MEASURE,
        "case_pack": COUNT,
    },
    "lanes": {
        "dc_a": TEXT,
        "dc_b": TEXT,
        "round_trip_hours": MEASURE,
        "round_trip_cost": MEASURE,
        "max_trucks": COUNT,
        "days": TEXT,
    },
    "orders": {
        "dc": TEXT,
        "sku": TEXT,
        "quantity": COUNT,
        "order_id": TEXT,
        "customer": TEXT,
        "order_date": pl.Date,
    },
    "inventory": {
        "dc": TEXT,
        "sku": TEXT,
        "on_hand": COUNT,
        "order_up_to": COUNT,
        "protected": COUNT,
        "on_order": COUNT,
    },
    "fleet": dict(FLEET_ROWS),
    "overrides": dict(OVERRIDE_ROWS),
}


def table(name, rows):
    """Each row is a tuple of the leading columns, and may end with a dict of any others."""
    columns = COLUMNS[name]
    records = []
    for row in rows:
        *values, named = row if isinstance(row[-1], dict) else (*row, {})
        records.append(dict.fromkeys(columns) | dict(zip(columns, values, strict=False)) | named)
    return pl.DataFrame(records, schema=columns)


def night(
    *,
    lanes,
    inventory,
    orders,
    items=(("x", 100, 0.5, 1),),
    dcs=(),
    fleet=(),
    overrides=(),
    costs=None,
    trucks=None,
    planner=None,
    date=MONDAY,
    **fields,
):
    """Unless told otherwise: a unit of `x` short costs 50, handling 1, and a truck holds 10."""
    named = {row[0] for row in (*lanes, *inventory, *orders)} | {row[1] for row in lanes}
    unlisted = sorted(named - {row[0] for row in dcs})
    settings = Settings(
        costs={"handling_per_unit": 1, "holding_rate_per_year": 0.25} | (costs or {}),
        trucks={"volume": 10, "window_hours": 6} | (trucks or {}),
        planner=planner or {},
    )
    return NightInputs(
        site_name="test",
        business_date=date,
        settings=settings,
        dcs=table("dcs", [*dcs, *((dc,) for dc in unlisted)]),
        items=table("items", items),
        lanes=table("lanes", lanes),
        orders=table("orders", orders),
        inventory=table("inventory", inventory),
        fleet=table("fleet", fleet),
        overrides=table("overrides", overrides),
        **fields,
    )


def paper_example(**changes):
    """Rim and Jiang's three DCs: the best plan costs 1,780, against 3,300 with no trucks."""
    stock = {"item1": [(20, 40), (40, 80), (70, 50)], "item2": [(40, 30), (90, 50), (50, 70)]}
    cells = [(f"DC{n}", sku, *pair) for sku in stock for n, pair in enumerate(stock[sku], 1)]
    example = {
        "items": [("item1", 200, 0.2, 0.4), ("item2", 150, 0.3, 0.6)],
        "lanes": [("DC1", "DC2", 5, 100), ("DC1", "DC3", 7, 130), ("DC2", "DC3", 4, 70)],
        "inventory": [(dc, sku, on_hand) for dc, sku, on_hand, _ in cells],
        "orders": [(dc, sku, demand) for dc, sku, _, demand in cells],
        "trucks": {"volume": 6} | changes.pop("trucks", {}),
    }
    return night(**example | changes)


def problem_of(inputs):
    """The first part's."""
    return split_into_parts(inputs, compute_positions(inputs))[0].problem


def write_site(folder, *nights):
    """Write the nights as a site of clean CSV files, with the first one's network and settings."""
    first = nights[0]
    folder.mkdir(parents=True, exist_ok=True)
    lines = []
    for section in ("costs", "trucks", "planner"):
        values = getattr(first.settings, section).model_dump(exclude_defaults=True)
        lines += [f"[{section}]", *(f"{k} = {str(v).lower()}" for k, v in values.items()), ""]
    (folder / "crossfill.toml").write_text("\n".join(lines))
    for name in ("dcs", "items", "lanes"):
        getattr(first, name).write_csv(folder / f"{name}.csv")
    for name in ("fleet", "overrides"):
        if len(rows := getattr(first, name)):
            rows.drop("file", "line", strict=False).write_csv(folder / f"{name}.csv")
    for inputs in nights:
        extracts = folder / "extracts" / inputs.business_date.isoformat()
        extracts.mkdir(parents=True, exist_ok=True)
        for name in ("orders", "inventory"):
            getattr(inputs, name).write_csv(extracts / f"{name}.csv")
    return folder
