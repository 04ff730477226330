"""What the docks are told of a night: its trucks, the lines on each, and whether it is final."""

import datetime
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import polars as pl

from crossfill.report.changes import Changes
from crossfill.report.formats import moment, natural
from crossfill.report.published import NightViews
from crossfill.report.trucks import Consignment, Truck, read_trucks

LINE = ("sku", "item_name", "cases", "case_pack", "quantity", "volume", "weight")
Leg = tuple[str, str]


@dataclass(frozen=True)
class Dispatch:
    date: datetime.date
    site: str
    run_id: str
    released_at: datetime.datetime | None
    is_dry_run: bool
    why_empty: str | None
    labels: dict[str, str]
    """Each DC's name and identifier."""
    dc_totals: dict[str, tuple[int, int, int]]
    """Trucks sent, units out and units in, with the DCs in their natural order."""
    trucks: list[Truck]
    changes: Changes | None
    shipments: pl.DataFrame
    loads: pl.DataFrame
    """On a night stored without routes these are the shipments, and `truck` is null."""

    @property
    def stamp(self) -> str:
        if self.released_at:
            return f"Released {moment(self.released_at)}"
        return "DRAFT: a dry run" if self.is_dry_run else "DRAFT: not released"

    @cached_property
    def orders(self) -> dict[Leg, tuple[str, str]]:
        """The id and version of each leg's transfer order."""
        orders = self.shipments.select("from_dc", "to_dc", pl.col("^transfer_order.*$")).unique()
        return {(a, b): (order, version) for a, b, order, version in orders.iter_rows()}

    @cached_property
    def decimals(self) -> dict[str, int]:
        """For volume and weight, enough for the smallest line, whatever the unit of measure."""
        decimals = {}
        for measures in self.loads.select("volume", "weight"):
            small = min(measures.filter(measures > 0).unique(), default=1)
            decimals[measures.name] = next((n for n in range(1, 6) if small * 10**n >= 1), 6)
        return decimals

    def lines(self, truck: Truck, goods: Consignment) -> pl.DataFrame:
        """The `LINE` of each SKU in the consignment, in the SKUs' natural order."""
        return self._lines[truck.number, goods.from_dc, goods.to_dc]

    def other_trucks(self, truck: Truck, goods: Consignment) -> list[int | None]:
        """The trucks that carry the rest of the consignment's transfer order."""
        return [
            other for other in self._carriers[goods.from_dc, goods.to_dc] if other != truck.number
        ]

    @cached_property
    def _lines(self) -> dict[tuple[Any, ...], pl.DataFrame]:
        order = pl.Enum(sorted(self.loads["sku"].unique(), key=natural))
        return self.loads.sort(pl.col("sku").cast(order)).partition_by(
            "truck", "from_dc", "to_dc", as_dict=True, include_key=False
        )

    @cached_property
    def _carriers(self) -> dict[Leg, list[int | None]]:
        carriers = defaultdict(list)
        for truck in self.trucks:
            for goods in truck.consignments:
                carriers[goods.from_dc, goods.to_dc].append(truck.number)
        return carriers


def read_dispatch(
    views: NightViews, shipments: pl.DataFrame, changes: Changes | None, *, is_dry_run: bool
) -> Dispatch:
    """The rest of what the papers need, beside the night's shipments and changes."""
    [night] = views.rows("site_name, run_id, released_at, why_empty", "kpis")
    site, run_id, released_at, why_empty = night
    dcs = views.rows("dc, dc_name, trucks, shipped, received", "dc_kpis")
    dcs.sort(key=lambda row: natural(row[0]))
    loads = views.select(f"truck, from_dc, to_dc, {', '.join(LINE)}", "loads").pl()
    if loads.is_empty():
        loads = shipments.select(pl.lit(None, pl.Int64).alias("truck"), "from_dc", "to_dc", *LINE)
    return Dispatch(
        date=views.date,
        site=site,
        run_id=run_id,
        released_at=released_at,
        is_dry_run=is_dry_run,
        why_empty=why_empty,
        labels={dc: f"{name} ({dc})" if name and name != dc else dc for dc, name, *_ in dcs},
        dc_totals={row[0]: row[2:] for row in dcs},
        trucks=read_trucks(views),
        changes=changes,
        shipments=shipments,
        loads=loads,
    )
