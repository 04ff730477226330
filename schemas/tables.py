"""The tables of a site. Validation, `crossfill init` and the docs all derive from these.

A column that is not nullable must be in the file. A check's `error` says what the cell should
hold. A column's metadata may name the table that lists its values (`listed_in`), the sign that
its numbers may carry (`sign`), and what other systems call it (`also_called`), which only ever
feeds a suggestion.
"""

from typing import Any

import pandera.polars as pa
import polars as pl

MOST_UNITS = 10**9
LARGEST_MEASURE = 10**12

DC_NAMES = "plant warehouse location site store shop depot branch facility werk lager"
SKU_NAMES = "material item product article part artikel matnr"


def _text(description: str, *, optional: bool = False, **metadata: Any) -> pa.Column:
    return pa.Column(pl.String, nullable=optional, description=description, metadata=metadata)


def _count(description: str, least: int, *, optional: bool = False, **metadata: Any) -> pa.Column:
    rule = f"a whole number from {least:,} to {MOST_UNITS:,}"
    check = pa.Check.in_range(least, MOST_UNITS, error=rule)
    return pa.Column(pl.Int64, check, nullable=optional, description=description, metadata=metadata)


def _measure(
    description: str,
    least: int = 0,
    most: int = LARGEST_MEASURE,
    *,
    optional: bool = False,
    **metadata: Any,
) -> pa.Column:
    check = pa.Check.in_range(least, most, error=f"a number from {least:,} to {most:,}")
    return pa.Column(
        pl.Float64, check, nullable=optional, description=description, metadata=metadata
    )


def _capacity(description: str, *, optional: bool = False) -> pa.Column:
    rule = f"a number above 0, up to {LARGEST_MEASURE:,}"
    check = pa.Check.in_range(0, LARGEST_MEASURE, include_min=False, error=rule)
    return pa.Column(pl.Float64, check, nullable=optional, description=description, metadata={})


def _date(description: str) -> pa.Column:
    return pa.Column(pl.Date, nullable=True, description=description, metadata={})


DCS = pa.DataFrameSchema(
    name="dcs",
    description="a distribution center (DC)",
    metadata={"key": ["dc"], "nightly": False},
    columns={
        "dc": _text("The DC's identifier.", also_called=DC_NAMES),
        "name": _text("A name for people.", optional=True),
        "region": _text(
            "DCs of one region are planned together. Those with none form one region.",
            optional=True,
        ),
        "latitude": _measure("Degrees north, for the map.", -90, 90, optional=True),
        "longitude": _measure("Degrees east, for the map.", -180, 180, optional=True),
        "max_trucks": _count(
            "The most trucks whose home it is. Empty means no limit.",
            0,
            optional=True,
        ),
    },
)

ITEMS = pa.DataFrameSchema(
    name="items",
    description="a SKU",
    metadata={"key": ["sku"], "nightly": False},
    columns={
        "sku": _text("The item's identifier.", also_called=SKU_NAMES),
        "unit_price": _measure("The price of one unit.", sign="money", also_called="price preis"),
        "shortage_rate": _measure(
            "The share of the price that a unit short costs: `0.2` or `20%`.",
            sign="percent",
            also_called="margin penalty shortage stockout",
        ),
        "unit_volume": _measure(
            "The room that one unit takes, in the unit of `trucks.volume`.",
            also_called="vol cube cbm m3",
        ),
        "name": _text("A name for people.", optional=True),
        "unit_weight": _measure(
            "The weight of one unit. Every item needs it when trucks have a weight limit.",
            optional=True,
        ),
        "case_pack": _count(
            "Units in a case. Only whole cases move. Empty means 1.", 1, optional=True
        ),
    },
)

LANES = pa.DataFrameSchema(
    name="lanes",
    description="a pair of DCs that a truck can run between, in either order",
    metadata={"key": ["dc_a", "dc_b"], "nightly": False},
    columns={
        "dc_a": _text("One end.", listed_in="dcs", also_called="from origin source von"),
        "dc_b": _text("The other end.", listed_in="dcs", also_called="to dest target nach"),
        "round_trip_hours": _measure(
            "There and back, with loading and unloading.",
            also_called="hours hrs time duration stunden",
        ),
        "round_trip_cost": _measure(
            "The cost of one truck there and back. `0` is a routine truck that runs anyway.",
            sign="money",
            also_called="cost price rate freight kosten",
        ),
        "max_trucks": _count(
            "The most trucks in a night. `0` closes the lane. Empty means no limit.",
            0,
            optional=True,
        ),
        "days": _text(
            "The weekdays on which the lane is open, such as `mon wed fri`. Empty means every day.",
            optional=True,
        ),
    },
)

ORDERS = pa.DataFrameSchema(
    name="orders",
    description="an order line",
    metadata={"key": ["dc", "sku"], "nightly": True},
    columns={
        "dc": _text("The DC that must supply it.", listed_in="dcs", also_called=DC_NAMES),
        "sku": _text("The item ordered.", listed_in="items", also_called=SKU_NAMES),
        "quantity": _count(
            "Units ordered. A return is negative.",
            -MOST_UNITS,
            also_called="qty units ordered demand menge",
        ),
        "order_id": _text(
            "The order that the line belongs to. Order fill rates need it.", optional=True
        ),
        "customer": _text("Who ordered.", optional=True),
        "order_date": _date("When it was ordered. In a history, it names the line's night."),
    },
)

INVENTORY = pa.DataFrameSchema(
    name="inventory",
    description="stock of a SKU at a DC, before the day's orders are taken from it",
    metadata={"key": ["dc", "sku"], "nightly": True},
    columns={
        "dc": _text("The DC that holds it.", listed_in="dcs", also_called=DC_NAMES),
        "sku": _text("The item held.", listed_in="items", also_called=SKU_NAMES),
        "on_hand": _count(
            "Units on the shelf. A position with no row holds nothing.",
            -MOST_UNITS,
            also_called="stock unrestricted available qty quantity balance bestand",
        ),
        "order_up_to": _count(
            "The level to replenish to. Empty means `on_hand`.", 0, optional=True
        ),
        "protected": _count(
            "Surplus that the DC keeps for itself. Empty means none.", 0, optional=True
        ),
        "on_order": _count(
            "Units already ordered from the supplier, which are not ordered again.",
            0,
            optional=True,
        ),
    },
)

FLEET = pa.DataFrameSchema(
    name="fleet",
    description="a type of truck, at one DC or at each",
    metadata={"key": ["truck_type", "dc"], "nightly": False, "optional": True},
    columns={
        "truck_type": _text("The type's name."),
        "volume": _capacity("What one truck holds, in the unit of `unit_volume`."),
        "weight": _capacity(
            "What one truck carries, in the unit of `unit_weight`. Empty means no limit.",
            optional=True,
        ),
        "cost_factor": _measure("Multiplies a route's cost. Empty means 1.", optional=True),
        "dc": _text(
            "The DC that has it. Empty means each DC without a row of its own for the type.",
            optional=True,
            listed_in="dcs",
        ),
        "max_trucks": _count(
            "How many of the type each such DC has. Empty means no limit.", 0, optional=True
        ),
    },
)

OVERRIDES = pa.DataFrameSchema(
    name="overrides",
    description="a dispatcher's instruction",
    metadata={"key": ["action"], "nightly": False, "optional": True},
    columns={
        "action": _text("`close`, `hold` or `send`."),
        "dc": _text("The DC to close, to hold at or to send from.", optional=True, listed_in="dcs"),
        "to_dc": _text(
            "The other end of the lane to close, or the DC to send to.",
            optional=True,
            listed_in="dcs",
        ),
        "sku": _text("The item to hold or to send.", optional=True, listed_in="items"),
        "quantity": _count("The least units to send.", 1, optional=True),
        "from_date": _date("The first night on which it holds. Empty means from the start."),
        "to_date": _date("The last night on which it holds. Empty means for ever."),
        "note": _text("Why, for the report.", optional=True),
    },
)

TABLES: dict[str, pa.DataFrameSchema] = {
    str(table.name): table for table in (DCS, ITEMS, LANES, ORDERS, INVENTORY, FLEET, OVERRIDES)
}


def key_of(table: str) -> list[str]:
    """The columns that say what a row is about."""
    return list((TABLES[table].metadata or {})["key"])


def is_nightly(table: str) -> bool:
    """Whether the table arrives with each night's extract, or describes the network."""
    return bool((TABLES[table].metadata or {})["nightly"])


def is_optional(table: str) -> bool:
    """Whether the table adds something that most sites do without."""
    return bool((TABLES[table].metadata or {}).get("optional"))


def required_columns(table: str) -> list[str]:
    """The columns that every file must have and every row must fill."""
    return [name for name, column in TABLES[table].columns.items() if not column.nullable]


def column_types(table: str) -> pl.Schema:
    """The table's columns with their Polars types."""
    return pl.Schema({name: column.dtype.type for name, column in TABLES[table].columns.items()})
