"""Reads a published problem with a known optimum, such as a Steiner tree, as a site of one SKU."""

import json
from pathlib import Path

import polars as pl
from pydantic import BaseModel, NonNegativeFloat, NonNegativeInt, model_validator

from benchmarks.planner.shapes import write_settings
from crossfill.errors import InputError


class Classic(BaseModel):
    """The `stock` and `orders` of each node, and `lanes` as node, node and fixed cost."""

    optimum: NonNegativeFloat
    stock: list[NonNegativeInt]
    orders: list[NonNegativeInt]
    lanes: list[tuple[NonNegativeInt, NonNegativeInt, NonNegativeFloat]]

    @model_validator(mode="after")
    def _has_every_node(self) -> "Classic":
        named = max((max(lane[:2]) for lane in self.lanes), default=0)
        if not named < len(self.stock) == len(self.orders):
            raise ValueError("stock and orders need one number for each node of the lanes")
        return self

    @classmethod
    def read(cls, file: Path) -> "Classic":
        try:
            return cls.model_validate(json.loads(file.read_bytes()))
        except (OSError, ValueError) as error:
            raise InputError(f"{file} is not a problem that can be read: {error}") from error

    def write(self, folder: Path) -> Path:
        """Goods take no room or handling, and one unit short costs more than the optimum."""
        dcs = [f"N{node}" for node in range(len(self.stock))]
        positions = pl.DataFrame({"dc": dcs, "on_hand": self.stock, "quantity": self.orders})
        positions = positions.with_columns(sku=pl.lit("goods"))
        item = {
            "sku": "goods",
            "unit_price": self.optimum + 1,
            "shortage_rate": 1,
            "unit_volume": 0,
        }
        lanes = [
            {"dc_a": dcs[a], "dc_b": dcs[b], "round_trip_hours": 1, "round_trip_cost": cost}
            for a, b, cost in self.lanes
        ]
        extracts = folder / "extracts" / "2026-03-02"
        extracts.mkdir(parents=True)
        positions.select("dc").write_csv(folder / "dcs.csv")
        pl.DataFrame([item]).write_csv(folder / "items.csv")
        pl.DataFrame(lanes).write_csv(folder / "lanes.csv")
        positions.drop("quantity").write_csv(extracts / "inventory.csv")
        positions.drop("on_hand").filter(pl.col("quantity") > 0).write_csv(extracts / "orders.csv")
        costs = {"handling_per_unit": 0, "holding_rate_per_year": 0}
        write_settings(folder, {"costs": costs, "trucks": {"volume": 1, "window_hours": 1}})
        return folder
