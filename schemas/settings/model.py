"""The settings that shape a night's plan."""

from pydantic import Field

from crossfill.schemas.settings.section import Section


class Costs(Section):
    handling_per_unit: float = Field(ge=0, description="Paid for each unit on each leg.")
    holding_rate_per_year: float = Field(
        ge=0, description="Share of a unit's price that holding it costs in a year."
    )
    truck_cost_multiplier: float = Field(
        default=1.0, ge=0, description="Multiplies every lane's `round_trip_cost`."
    )
    shortage_rate_multiplier: float = Field(
        default=1.0, ge=0, description="Multiplies every item's `shortage_rate`."
    )


class Trucks(Section):
    volume: float | None = Field(
        default=None,
        gt=0,
        description="What one truck holds, in the unit of `unit_volume`. Required, unless a fleet "
        "table takes the place of this and `weight`.",
    )
    window_hours: float = Field(ge=0, description="The longest route that fits in a night.")
    weight: float | None = Field(
        default=None, gt=0, description="What one truck carries, in the unit of `unit_weight`."
    )
    max_stops: int = Field(
        default=2, ge=2, le=12, description="DCs on one route, home counted. 2 is a round trip."
    )


class Planner(Section):
    time_limit_seconds: float = Field(
        default=60.0, gt=0, description="Wall time for planning the night, all regions together."
    )
    target_gap: float = Field(
        default=0.0001, ge=0, lt=1, description="Planning stops once the proven gap is this small."
    )
    cross_region: bool = Field(default=False, description="Opens the lanes between regions.")
    allow_chains: bool = Field(
        default=True, description="When false, a DC ships only from its own unprotected surplus."
    )
    cores: int | None = Field(
        default=None, ge=1, description="Cores to plan on. The default is all."
    )
