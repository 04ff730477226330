"""What a layout file says, and how one is found, checked and given the user's values."""

import re
import string
import tomllib
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from crossfill.errors import InputError

FOLDER = Path(__file__).parent
DATES = ("business_date", "arrival_date")
ORDER_FIELDS = (
    *("transfer_order", "transfer_order_version", *DATES),
    *("from_dc", "from_dc_name", "to_dc", "to_dc_name"),
)
LINE_FIELDS = (
    *("line", "sku", "item_name", "quantity", "case_pack", "cases"),
    *("volume", "weight", "value"),
)
Piece = tuple[str, str | None, str]
"""Plain text, then the name of a field if one follows, and that field's date format."""


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, frozen=True)


class Column(Strict):
    text: str
    """Plain text with `{fields}` in it. A field on its own keeps its type."""
    first_row_only: bool = False
    length: int | None = Field(None, gt=0)
    """The most characters that the system takes."""


def _as_column(given: Any) -> Any:
    return {"text": given} if isinstance(given, str) else given


class Table(Strict):
    name: str
    row: Literal["line", "order"] = "line"
    columns: dict[str, Annotated[Column, BeforeValidator(_as_column)]] = Field(min_length=1)


class Value(Strict):
    """Something that only the user knows."""

    about: str = ""
    default: str | None = None


class Layout(Strict):
    tables: list[Table] = Field(min_length=1)
    values: dict[str, Value] = {}
    id_length: int | None = Field(None, ge=16)
    most_lines: int | None = Field(None, gt=0)
    line_step: int = Field(1, gt=0, le=1_000_000)

    def pieces(self, text: str) -> Iterator[Piece]:
        """The text's pieces, with the user's values put in. One that was not given is empty."""
        for plain, name, spelling in _parse(text):
            if name in self.values:
                yield plain, None, ""
                yield from _parse(self.values[name].default or "")
            else:
                yield plain, name, spelling


def built_in_layouts() -> list[str]:
    return sorted(file.stem for file in FOLDER.glob("*.toml"))


def load_layout(name: str, given: Mapping[str, str]) -> Layout:
    """The built-in layout of that name, or the user's own in that file, with the given values."""
    known = built_in_layouts()
    file = FOLDER / f"{name}.toml" if name in known else Path(name).expanduser()
    if not file.is_file():
        raise InputError(
            f"There is no layout {name!r}. Choose from {', '.join(known)}, or name a TOML file."
        )
    try:
        # Text that is pasted from a web page has no-break spaces.
        text = file.read_text("utf-8-sig").replace("\u00a0", " ")
        layout = Layout.model_validate(tomllib.loads(text))
    except ValidationError as error:
        faults = [f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}" for fault in error.errors()]
    except UnicodeDecodeError:
        faults = ["it is not in UTF-8. Save it as that."]
    except (OSError, ValueError) as error:
        faults = [str(error)]
    else:
        if unknown := sorted(set(given) - set(layout.values)):
            takes = ", ".join(layout.values) or "none"
            raise InputError(f"The layout {name} has no value {unknown[0]!r}. It takes {takes}.")
        chosen = {key: Value(default=value) for key, value in given.items()}
        layout = layout.model_copy(update={"values": layout.values | chosen})
        if not (faults := _faults(layout)):
            return layout
    listed = "".join(f"\n  {fault}" for fault in faults)
    raise InputError(f"The layout {name} cannot be used:{listed}")


def _parse(text: str) -> list[Piece]:
    parsed = string.Formatter().parse(text)
    return [(plain, name, spelling or "") for plain, name, spelling, _ in parsed]


def _faults(layout: Layout) -> list[str]:
    every_field = (*ORDER_FIELDS, *LINE_FIELDS)
    faults = [
        f"values.{name}: a field has that name" for name in every_field if name in layout.values
    ]
    if len({"_".join(table.name.lower().split()) for table in layout.tables}) < len(layout.tables):
        faults.append("tables: two have the same name")
    for table in layout.tables:
        if not re.fullmatch(r"\w[\w -]*", table.name):
            faults.append(
                f"the table {table.name!r} names a file or a sheet, so use only letters, digits, "
                "spaces and hyphens"
            )
        for heading, column in table.columns.items():
            is_of_order = table.row == "order" or column.first_row_only
            fields = ORDER_FIELDS if is_of_order else every_field
            if fault := _text_fault(layout, column.text, fields):
                faults.append(f"{table.name}, column {heading!r}: {fault}")
    return faults


def _text_fault(layout: Layout, text: str, fields: Collection[str]) -> str | None:
    try:
        pieces = list(layout.pieces(text))
    except ValueError:
        return "a brace has no partner. Write {{ or }} for a plain one."
    for _, name, spelling in pieces:
        if name is not None and name not in fields:
            kind = "belongs to a line, not to its order" if name in LINE_FIELDS else "is unknown"
            return f"{{{name}}} {kind}. Choose from {', '.join([*fields, *layout.values])}."
        if spelling and (name not in DATES or "%" in re.sub("%-?[YymdbBj]", "", spelling)):
            return f"{{{name}:{spelling}}}: only a date takes a format, such as %d/%m/%Y."
    return None
