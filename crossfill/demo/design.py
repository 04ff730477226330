"""What kind of site to generate."""

import datetime
from typing import Literal

import numpy as np
from pydantic import Field

from crossfill.schemas.settings.section import Section


class Design(Section):
    """The same design always gives the same tables, under one version of NumPy."""

    dcs: int = Field(12, ge=1)
    skus: int = Field(300, ge=1)
    regions: int = Field(1, ge=1, description="Side by side, from west to east.")
    nights: int = Field(1, ge=1, description="On consecutive days.")
    first_date: datetime.date = datetime.date(2026, 3, 2)
    seed: int = Field(0, ge=0)
    bulk: float = Field(1.0, gt=0, description="Multiplies unit sizes. At 5, trucks fill up.")
    demand: float = Field(6.0, gt=0, description="Mean units ordered for a position in a day.")
    service: float = Field(
        0.9, gt=0, lt=1, description="About how often a position's own stock covers its day."
    )
    rules: bool = Field(False, description="Adds cases, weights, fleets and the other rules.")
    window_hours: float = Field(4.0, ge=0)
    max_stops: int = Field(2, ge=2, le=12, description="Above 2, trucks may drive tours.")
    mixed_fleet: bool = Field(False, description="Gives each DC cheaper vans beside its trucks.")
    order_ids: bool = Field(False, description="Splits demand into customers' order lines.")
    names: bool = Field(True, description="Gives each DC and item a name.")
    coordinates: bool = True
    extracts: Literal["csv", "parquet"] = "parquet"
    time_limit_seconds: float = Field(60.0, gt=0)

    def random(self, topic: str) -> np.random.Generator:
        """A stream for each topic, so that more SKUs or nights leave the DCs where they were."""
        return np.random.default_rng([self.seed, *topic.encode()])
