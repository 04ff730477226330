"""The settings that say where a table's files are, and in what form."""

import datetime
import re
from typing import Annotated, Literal

from pydantic import AfterValidator, Field, PlainSerializer, field_validator

from crossfill.redaction import redact_url
from crossfill.schemas.settings.section import Section

DATE_IN_PATH = re.compile(r"\{date(?::([^{}]+))?\}")
DATE_PARTS = {
    **{"%Y": "[0-9]{4}", "%j": "[0-9]{3}"},
    **dict.fromkeys(("%y", "%m", "%d"), "[0-9]{2}"),
    **dict.fromkeys(("%-m", "%-d"), "[0-9]{1,2}"),
    **dict.fromkeys(("%b", "%a"), "[A-Za-z]{3}"),
    **dict.fromkeys(("%B", "%A"), "[A-Za-z]+"),
}
"""How `{date:...}` may spell a date, with a pattern for each part."""
DATE_PART = re.compile("%-?.?")


def date_spellings(path: str) -> list[str]:
    """The format of each `{date}` in a path."""
    return [spelling or "%Y-%m-%d" for spelling in DATE_IN_PATH.findall(path)]


def names_the_day(path: str) -> bool:
    """Whether a path spells the whole date, so that no two nights share it."""
    parts = {part[-1] for part in DATE_PART.findall("".join(date_spellings(path)))}
    return bool(parts & {*"Yy"} and ("j" in parts or ("d" in parts and parts & {*"mbB"})))


def with_date(path: str, date: datetime.date) -> str:
    """The path of one night."""
    return DATE_IN_PATH.sub(lambda found: format(date, found[1] or ""), path)


def _check_path(path: str) -> str:
    if not path.strip() or "\0" in path:
        raise ValueError('Name the files, such as "raw/sales*.csv"')
    if {"{", "}"} & {*DATE_IN_PATH.sub("", path)}:
        raise ValueError("Only {date}, or a spelling like {date:%Y%m%d}, may stand in braces")
    if not {*DATE_PART.findall(" ".join(date_spellings(path)))} <= {*DATE_PARTS}:
        raise ValueError(f"Spell the date with {' '.join(DATE_PARTS)}, and a time of day with *")
    return path


FilePath = Annotated[
    str, AfterValidator(_check_path), PlainSerializer(redact_url, when_used="json")
]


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
    sheet: str | list[str] | None = Field(
        default=None,
        description="The sheets to read from a workbook, or the files from a zip. Unset, they are "
        "those with the table's columns.",
    )
    hidden_rows: Literal["read", "skip"] | None = Field(
        default=None,
        description="What to do with a sheet's hidden rows. Unset, they are read, with a warning.",
    )
    fill_down: bool | None = Field(
        default=None,
        description="Whether an empty cell of `dc`, `order_id` and the like repeats the one above. "
        "Unset, it does only where the file shows that it is grouped.",
    )
    subtotals: Literal["read", "skip"] | None = Field(
        default=None,
        description="What to do when each position of the stock has a row with no label that is "
        "the sum of its others. Unset, those rows are skipped, with a warning.",
    )

    @field_validator("encoding")
    @classmethod
    def _is_known(cls, encoding: str | None) -> str | None:
        try:
            "a".encode(encoding or "utf-8")
        except (LookupError, UnicodeError):
            raise ValueError("Name a text encoding, such as cp1250 or shift_jis") from None
        return encoding


class Join(Section):
    """Another file, whose columns are added to each row."""

    path: FilePath = Field(repr=False, description="Its files, named as the table's own are.")
    on: str | list[str] | dict[str, str] = Field(
        min_length=1, description="The header that both files have, or a list of them."
    )

    def header_pairs(self) -> dict[str, str]:
        """The joined file's header for each of the table's own that it is matched on."""
        if isinstance(self.on, dict):
            return self.on
        return {header: header for header in ([self.on] if isinstance(self.on, str) else self.on)}


class TableFiles(FileFormat):
    """One table's files."""

    path: FilePath | None = Field(
        default=None,
        repr=False,
        description="The table's files: a glob from the site, or a URL that fsspec opens. It may "
        "hold `{date}` or `{date:%Y%m%d}`. Unset, they are those named for the table.",
    )
    where: str | None = Field(
        default=None,
        description="Keeps the rows for which this SQL is true. It reads the file's headers and "
        "`business_date`.",
    )
    join: Join | None = Field(
        default=None,
        description="Adds another file's columns to each row: "
        '`{ path = "raw/headers.csv", on = "Order No" }`.',
    )
    ignore: list[str] = Field(
        default=[], description="Headers that do not change what the rows mean, and get no warning."
    )


class Files(FileFormat):
    """The format of every table's files, and each table's own settings."""

    preset: Literal["erpnext", "odoo", "dynamics-365", "business-central"] | None = Field(
        default=None,
        description="Reads that system's exports. The site's own settings override the preset's.",
    )
    dcs: TableFiles = TableFiles()
    items: TableFiles = TableFiles()
    lanes: TableFiles = TableFiles()
    orders: TableFiles = TableFiles()
    inventory: TableFiles = TableFiles()
    fleet: TableFiles = TableFiles()
    overrides: TableFiles = TableFiles()

    @field_validator("orders")
    @classmethod
    def _is_of_one_night(cls, orders: TableFiles) -> TableFiles:
        if orders.path and date_spellings(orders.path) and not names_the_day(orders.path):
            raise ValueError(
                "Its path must spell the year, the month and the day. For files that each hold "
                "several nights, write * in place of {date}: they are then read as a history"
            )
        return orders

    def of(self, table: str) -> TableFiles:
        """The table's own settings."""
        return getattr(self, table)

    def format_of(self, table: str) -> FileFormat:
        """The table's own format settings, and the common ones where it has none."""
        common = {name: getattr(self, name) for name in FileFormat.model_fields}
        own = self.of(table).model_dump(include=set(common), exclude_none=True)
        return FileFormat(**common | own)
