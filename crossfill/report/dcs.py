"""A DC on one night, as the report's tables and its map both show it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Dc:
    """Fields are named as the columns of `dc_kpis`. Older formats kept no name, place or cost."""

    dc: str
    dc_name: str | None
    region: str | None
    latitude: float | None
    longitude: float | None
    frozen: bool | None
    demand: int
    shortage_before: int
    shortage_after: int
    baseline_cost: float | None
    shortage_cost: float | None
    item_fill_rate_before: float
    item_fill_rate_after: float
    shipped: int
    received: int
    trucks: int
