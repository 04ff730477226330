"""Writes an empty site, whose settings and tables come from their declarations."""

import json
import textwrap
from pathlib import Path

from pydantic.fields import FieldInfo
from pydantic_core import to_jsonable_python

from crossfill.errors import InputError
from crossfill.intake.finding import folders
from crossfill.intake.settings_file import settings_by_section
from crossfill.schemas.tables import TABLES, is_nightly, is_optional

EXAMPLES = {
    "costs.handling_per_unit": 1.0,
    "costs.holding_rate_per_year": 0.25,
    "trucks.volume": 6.0,
    "trucks.window_hours": 6.0,
    "trucks.weight": 1500.0,
    "files.encoding": "cp1250",
    "files.decimal_mark": ",",
    "files.date_order": "dmy",
    "files.sheet": "Sheet1",
    "files.hidden_rows": "skip",
    "files.fill_down": True,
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
# For any table whose file has other headers: our name = the file's header.
# [columns.orders]
# sku = "Material"
"""


def write_new_site(folder: Path) -> list[str]:
    """Write what the folder lacks to be a site, and return the names. Nothing is overwritten."""
    if any(path.name.lower() == folders.SETTINGS_FILE for path in folders.list_folder(folder)):
        raise InputError(
            f"{folder} is a site already: it has a {folders.SETTINGS_FILE}. Nothing was changed. "
            "Choose another folder."
        )
    contents = {folders.SETTINGS_FILE: settings_template()} | {
        f"{table}.csv": ",".join(TABLES[table].columns) + "\n"
        for table in TABLES
        if not (is_nightly(table) or is_optional(table) or folders.files_of(table, folder))
    }
    try:
        folders.extracts_folder(folder).mkdir(parents=True, exist_ok=True)
        for name, text in contents.items():
            with (folder / name).open("x", encoding="utf-8") as file:
                file.write(text)
    except OSError as error:
        raise InputError(
            f"{error.filename} cannot be written: {error.strerror}. Choose another folder."
        ) from None
    return [*contents, "extracts/"]


def settings_template() -> str:
    """A `crossfill.toml` with the required settings set, and the others as comments."""
    blocks = [PREAMBLE]
    for section, fields in settings_by_section().items():
        if section == "columns":
            blocks.append(COLUMNS)
            continue
        required = any(f"{section}.{key}" in SET for key in fields)
        lines = [f"{'' if required else '# '}[{section}]"] if section else []
        for key, field in fields.items():
            lines += textwrap.wrap(
                field.description or "", 96, initial_indent="## ", subsequent_indent="## "
            )
            value = EXAMPLES.get(f"{section}.{key}")
            written = default_of(field) if value is None else json.dumps(value)
            lines.append(f"{'' if f'{section}.{key}' in SET else '# '}{key} = {written or '...'}")
        blocks.append("\n".join(lines) + "\n")
    return "\n".join(blocks)


def default_of(field: FieldInfo) -> str | None:
    """A setting's default as TOML, or None if it has none."""
    default = None if field.is_required() else field.get_default(call_default_factory=True)
    return None if default is None else json.dumps(to_jsonable_python(default))
