"""What a night is planned from, once its files are read and validated."""

import datetime
from dataclasses import dataclass, field, replace

import polars as pl

from crossfill.schemas.settings import Settings
from crossfill.schemas.tables import FLEET, OVERRIDES

REJECTED_ROWS = pl.Schema({"file": pl.String, "line": pl.Int64, "reason": pl.String})
POSITION_KEYS = pl.Schema({"dc": pl.String, "sku": pl.String})
FLEET_ROWS = pl.Schema({name: column.dtype.type for name, column in FLEET.columns.items()})
OVERRIDE_ROWS = pl.Schema(
    {name: column.dtype.type for name, column in OVERRIDES.columns.items()}
    | {"file": pl.String, "line": pl.Int64}
)
UNUSUAL = pl.Schema(
    {"dc": pl.String, "measure": pl.String}
    | dict.fromkeys(("value", "usual_low", "usual_high"), pl.Float64)
    | {"message": pl.String}
)


@dataclass(frozen=True)
class NightInputs:
    """A night's validated tables.

    Each table has every column of its schema, with nulls where an optional one was not given.
    Identifiers are String, counts Int64, measures Float64 and `order_date` a Date. Every `dc` and
    `sku` is listed in `dcs` and `items`. No result may depend on the order of the rows.
    """

    site_name: str
    business_date: datetime.date
    settings: Settings
    dcs: pl.DataFrame
    items: pl.DataFrame
    lanes: pl.DataFrame
    """One row for each pair of DCs. `days` is null or lower case, such as `mon wed fri`."""
    orders: pl.DataFrame
    """Order lines. A return has a negative quantity: a position's demand is max(sum, 0)."""
    inventory: pl.DataFrame
    """One row for each position, with `on_hand` at least 0."""
    fleet: pl.DataFrame = field(default_factory=FLEET_ROWS.to_frame)
    """Empty when the settings describe the one type of truck."""
    overrides: pl.DataFrame = field(default_factory=OVERRIDE_ROWS.to_frame)
    """Those in force tonight, with `action` in lower case, and the `file` and `line` of each."""
    unusual: pl.DataFrame = field(default_factory=UNUSUAL.to_frame)
    """Figures far from their history, each with a sentence. `dc` is null for the whole night."""
    unknown_dcs: tuple[str, ...] = ()
    """DCs that the extracts name and `dcs` does not. Their rows are set aside."""
    frozen_positions: pl.DataFrame = field(default_factory=POSITION_KEYS.to_frame)
    """Positions that neither ship nor receive, since their true surplus is unknown."""
    frozen_dcs: tuple[str, ...] = ()
    """DCs whose every position is frozen. No truck runs to or from them."""
    rejected_rows: pl.DataFrame = field(default_factory=REJECTED_ROWS.to_frame)
    warnings: tuple[str, ...] = ()
    file_hashes: dict[str, str] = field(default_factory=dict)
    """The SHA-256 of each file read, by its path within the site."""

    def with_time_limit(self, seconds: float | None) -> "NightInputs":
        """These inputs with another time limit, or unchanged when `seconds` is None."""
        return replace(self, settings=self.settings.with_time_limit(seconds))
