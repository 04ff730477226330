"""Writes an empty site, whose settings and tables come from their declarations."""

import json
import textwrap
from pathlib import Path

from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from crossfill.errors import InputError
from crossfill.intake.drafting.draft import toml
from crossfill.intake.finding import folders
from crossfill.intake.settings_file import settings_by_section
from crossfill.schemas.settings.files import FileFormat, TableFiles
from crossfill.schemas.tables import TABLES, is_nightly, is_optional, required_columns

EXAMPLES = {
    "costs.handling_per_unit": 1.0,
    "costs.holding_rate_per_year": 0.25,
    "trucks.volume": 6.0,
    "trucks.window_hours": 6.0,
    "trucks.weight": 1500.0,
    "files.preset": "erpnext",
    "files.encoding": "cp1250",
    "files.decimal_mark": ",",
    "files.date_order": "dmy",
    "files.sheet": "Sheet1",
    "files.hidden_rows": "skip",
    "files.fill_down": True,
    "files.subtotals": "skip",
    "lanes.km_per_hour": 70,
    "lanes.cost_per_km": 1.4,
    "validation.stock_levels": "per_row",
    "planner.cores": 2,
    "schedule.timezone": "America/Chicago",
    "dask.address": "tcp://127.0.0.1:8786",
}
SET = (
    *("costs.handling_per_unit", "costs.holding_rate_per_year"),
    *("trucks.volume", "trucks.window_hours"),
)
"""The settings that a site with no fleet cannot do without."""
PREAMBLE = """\
# The settings of a Crossfill site. The four figures that are set are examples: use your own.
# Volume, weight and money may be in any one unit each.
# To change another setting, remove the # before it and before its [section].
"""
COLUMNS = """\
## For any table whose file has other headers: our name = the file's header.
# [columns.orders]
# sku = "Material"
## A column may be worked out by SQL over the row's headers.
# quantity = { sql = "Ordered - Delivered" }

# [columns.items]
## A default fills the empty cells. With no header, it fills every row.
# unit_volume = { header = "Volume", default = 0.005 }
"""
OWN_FILES = {
    "path": "raw/sales*.csv",
    "where": "Status <> 'Cancelled'",
    "join": {"path": "raw/headers.csv", "on": "Order No"},
    "ignore": ["Reserved"],
}
"""An example of each setting that only one table can have."""
WITHOUT = {
    "dcs": "Without it, the DCs are those of the inventory.",
    "lanes": "[lanes] can make them from the DCs' coordinates.",
    "fleet": "Optional. It takes the place of trucks.volume and trucks.weight.",
    "overrides": "Optional. An action is close, hold or send.",
}


def write_new_site(folder: Path) -> list[str]:
    """Write what the folder lacks to be a site, and return the names. Nothing is overwritten."""
    refuse_a_site(folder)
    tables = [table for table in TABLES if not (is_nightly(table) or is_optional(table))]
    return [*write_site(folder, settings_template(), tables, with_extracts=True), "extracts/"]


def refuse_a_site(folder: Path) -> None:
    """Raise an InputError if the folder has settings already."""
    if any(path.name.lower() == folders.SETTINGS_FILE for path in folders.list_folder(folder)):
        raise InputError(
            f"{folder} is a site already: it has a {folders.SETTINGS_FILE}. Nothing was changed. "
            "Choose another folder."
        )


def write_site(
    folder: Path, settings: str, tables: list[str], *, with_extracts: bool = False
) -> list[str]:
    """Write the settings, and a header for each table that has no file. Return the names."""
    contents = {folders.SETTINGS_FILE: settings} | {
        f"{table}.csv": ",".join(TABLES[table].columns) + "\n"
        for table in tables
        if not folders.files_of(table, folder)
    }
    try:
        (folders.extracts_folder(folder) if with_extracts else folder).mkdir(
            parents=True, exist_ok=True
        )
        for name, text in contents.items():
            with (folder / name).open("x", encoding="utf-8") as file:
                file.write(text)
    except OSError as error:
        raise InputError(
            f"{error.filename} cannot be written: {error.strerror}. Choose another folder."
        ) from None
    return list(contents)


def settings_template() -> str:
    """A `crossfill.toml` with the required settings set, and the others as comments."""
    blocks = [PREAMBLE, _tables()]
    for section, fields in settings_by_section().items():
        if section == "columns":
            blocks.append(COLUMNS)
            continue
        required = any(f"{section}.{key}" in SET for key in fields)
        lines = [f"{'' if required else '# '}[{section}]"] if section else []
        for key, field in fields.items():
            lines += _explained(field.description)
            value = EXAMPLES.get(f"{section}.{key}")
            written = default_of(field) if value is None else json.dumps(value)
            lines.append(f"{'' if f'{section}.{key}' in SET else '# '}{key} = {written or '...'}")
        blocks.append("\n".join(lines) + "\n")
        if section == "files":
            blocks.append(_own_files())
    return "\n".join(blocks)


def default_of(field: FieldInfo) -> str | None:
    """A setting's default as TOML, or None if it has none."""
    default = None if field.is_required() else field.get_default(call_default_factory=True)
    return None if default is None else json.dumps(to_jsonable_python(default))


def _tables() -> str:
    """Each table, with its columns. Those in brackets are optional."""
    lines = ["## The tables are files named for them, here or in extracts/YYYY-MM-DD/ if nightly."]
    for name, table in TABLES.items():
        required = required_columns(name)
        optional = ", ".join(column for column in table.columns if column not in required)
        about = f"{name}{' (nightly)' * is_nightly(name)}: a row is {table.description}."
        lines += _explained(f"{about} {WITHOUT.get(name, '')}")
        lines += _explained(f"{', '.join(required)} [{optional}]", indent="    ")
    return "\n".join(lines) + "\n"


def _own_files() -> str:
    lines = _explained("Each table may have these, and its own value of the format settings above.")
    lines.append("# [files.orders]")
    for key, field in TableFiles.model_fields.items():
        if key not in FileFormat.model_fields:
            lines += [*_explained(field.description), f"# {key} = {toml(OWN_FILES[key])}"]
    return "\n".join(lines) + "\n"


def _explained(text: str | None, indent: str = "") -> list[str]:
    start = f"## {indent}"
    return textwrap.wrap(text or "", 96, initial_indent=start, subsequent_indent=start)
