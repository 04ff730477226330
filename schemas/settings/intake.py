"""The settings that say how a site's files are read."""

from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from crossfill.schemas.settings.files import FileFormat, Files
from crossfill.schemas.settings.section import Section

__all__ = ["Column", "Columns", "FileFormat", "IntakeSettings", "Lanes", "Validation"]


class Column(Section):
    """Where a column's values come from."""

    header: str | None = Field(default=None, description="The file's header for it.")
    sql: str | None = Field(
        default=None, pattern=r"\S", description="A SQL expression over the file's headers."
    )
    default: str | float | None = Field(
        default=None, description="Fills its empty cells. With no header, it fills every row."
    )

    @model_validator(mode="before")
    @classmethod
    def _has_plain_default(cls, values: Any) -> Any:
        default = values.get("default") if isinstance(values, dict) else None
        if isinstance(default, bool) or not isinstance(default, str | int | float | None):
            raise ValueError('Its default should be a number, or text in "quotes"')
        return values

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if self.header is not None and self.sql is not None:
            raise ValueError("Give it a header or sql, not both")
        if self.header is None and self.sql is None and self.default is None:
            raise ValueError("Give it a header, sql or a default")
        return self


Sources = dict[
    str,
    Annotated[
        Annotated[str, Tag("<header>")] | Annotated[Column, Tag("<column>")],
        Discriminator(lambda value: "<column>" if isinstance(value, dict | Column) else "<header>"),
    ],
]


class Columns(Section):
    """For each table, our name for a column = the file's header, or how to make it."""

    dcs: Sources = Field(default={}, description="The columns of the dcs files.")
    items: Sources = Field(default={}, description="The columns of the items files.")
    lanes: Sources = Field(default={}, description="The columns of the lanes files.")
    orders: Sources = Field(
        default={}, description='The columns of the orders files, such as `sku = "Material"`.'
    )
    inventory: Sources = Field(default={}, description="The columns of the inventory files.")
    fleet: Sources = Field(default={}, description="The columns of the fleet files.")
    overrides: Sources = Field(default={}, description="The columns of the overrides files.")

    def of(self, table: str) -> dict[str, Column]:
        """The source of each of the table's columns that the settings name."""
        return {
            name: Column(header=source) if isinstance(source, str) else source
            for name, source in getattr(self, table).items()
        }


class Lanes(Section):
    """Makes a lane for each pair of DCs that have coordinates."""

    km_per_hour: float = Field(gt=0, description="A truck's mean speed.")
    cost_per_km: float = Field(ge=0, description="What a truck costs for each km of road.")
    hours_per_trip: float = Field(
        default=0.0, ge=0, description="Added to each round trip, for loading and unloading."
    )
    cost_per_trip: float = Field(default=0.0, ge=0, description="Added to each round trip's cost.")
    detour: float = Field(default=1.3, gt=0, description="Road km for each km of great circle.")


class Validation(Section):
    """How the rows are judged."""

    max_rejected_share: float = Field(
        default=0.01,
        ge=0,
        le=1,
        description="The run stops when more than this share of an extract file's rows is bad.",
    )
    ignore_leading_zeros: bool = Field(
        default=False,
        description="Takes the SKU or DC `870` for the listed `0870`, and the reverse.",
    )
    ignore_case: bool = Field(
        default=False,
        description="Takes the SKU or DC `ab1` for the listed `AB1`, and the reverse.",
    )
    stock_levels: Literal["per_row", "per_position"] | None = Field(
        default=None,
        description="Whether `order_up_to`, `protected` and `on_order` add up over a position's "
        "rows, or each row repeats the position's figure. Unset, `protected` adds up and the file "
        "decides for the others.",
    )
    unusual: Literal["warn", "stop", "ignore"] = Field(
        default="warn",
        description="What a run does when the night is unlike those before it in the warehouse.",
    )


class IntakeSettings(Section):
    """The sections of `crossfill.toml` that the reader uses."""

    files: Files = Files()
    columns: Columns = Columns()
    lanes: Lanes | None = None
    validation: Validation = Validation()
