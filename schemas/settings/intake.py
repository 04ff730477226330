"""The settings that say how a site's files are read."""

from typing import Literal

from pydantic import Field, field_validator

from crossfill.schemas.settings.section import Section


class FileFormat(Section):
    """What a file cannot always say about itself."""

    encoding: str | None = Field(
        default=None,
        description="The encoding of text that is neither UTF-8 nor marked, such as `cp1250` or "
        "`shift_jis`. Unset, it is Windows-1252.",
    )
    decimal_mark: Literal[".", ","] | None = Field(
        default=None,
        description="Says whether `12,000` is twelve thousand or twelve. Unset, the file does.",
    )
    date_order: Literal["dmy", "mdy", "ymd"] | None = Field(
        default=None, description="Says which day `03/02/26` is. Unset, the file does."
    )
    sheet: str | None = Field(
        default=None,
        description="The sheet to read from a workbook. Unset, it is the one with the table's "
        "columns.",
    )

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, encoding: str | None) -> str | None:
        try:
            "a".encode(encoding or "utf-8")
        except (LookupError, UnicodeError):
            raise ValueError("Name a text encoding, such as cp1250 or shift_jis") from None
        return encoding


class Files(FileFormat):
    """The format of every table's files, and each table's exceptions."""

    dcs: FileFormat = FileFormat()
    items: FileFormat = FileFormat()
    lanes: FileFormat = FileFormat()
    orders: FileFormat = FileFormat()
    inventory: FileFormat = FileFormat()

    def format_of(self, table: str) -> FileFormat:
        """The table's own format settings, and the common ones where it has none."""
        common = {name: getattr(self, name) for name in FileFormat.model_fields}
        return FileFormat(**common | getattr(self, table).model_dump(exclude_none=True))


class Columns(Section):
    """For each table, our name for a column = the file's header."""

    dcs: dict[str, str] = Field(default={}, description="The headers of the dcs files.")
    items: dict[str, str] = Field(default={}, description="The headers of the items files.")
    lanes: dict[str, str] = Field(default={}, description="The headers of the lanes files.")
    orders: dict[str, str] = Field(
        default={}, description='The headers of the orders files, such as `sku = "Material"`.'
    )
    inventory: dict[str, str] = Field(default={}, description="The headers of the inventory files.")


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
        description="Whether `order_up_to` and `protected` add up over a position's rows, or each "
        "row repeats the position's figure. Unset, `protected` adds up and the file decides for "
        "`order_up_to`.",
    )


class IntakeSettings(Section):
    """The sections of `crossfill.toml` that the reader uses."""

    files: Files = Files()
    columns: Columns = Columns()
    validation: Validation = Validation()
