"""Reads `crossfill.toml`, and turns its faults into messages with a remedy."""

import re
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, get_args

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo

from crossfill.errors import InputError
from crossfill.intake.faults import Findings, nearest
from crossfill.intake.files.encodings import to_utf8
from crossfill.intake.finding.folders import SETTINGS_FILE, settings_file
from crossfill.intake.sql.engine import SqlError
from crossfill.intake.sql.expression import parse
from crossfill.redaction import redact, redact_values
from crossfill.schemas.settings import Settings
from crossfill.schemas.settings.intake import Column, IntakeSettings
from crossfill.schemas.tables import TABLES


def load_settings(site: Path | str) -> Settings:
    """Read a site's `crossfill.toml`. An InputError names all its faults."""
    values, text = read_settings_file(Path(site))
    Findings(settings_faults(values, text)).raise_faults()
    return Settings.model_validate(values)


def usable_settings(site: Path, findings: Findings) -> Settings:
    """The site's settings. If they have faults, enough of them to go on and check the files."""
    values, text = read_settings_file(site)
    faults = settings_faults(values, text)
    if not faults:
        return Settings.model_validate(values)
    findings.faults += faults
    reading = {name: values[name] for name in IntakeSettings.model_fields if name in values}
    stand_ins = {
        "costs": {"handling_per_unit": 0, "holding_rate_per_year": 0},
        "trucks": {"volume": 1, "window_hours": 0},
    }
    if settings_faults(stand_ins | reading, ""):
        raise InputError(findings.message())
    return Settings.model_validate(stand_ins | reading)


def reading_settings(site: Path) -> IntakeSettings:
    """Where the site's files are, even if other settings have faults or there are none yet."""
    try:
        return usable_settings(site, Findings())
    except InputError:
        return IntakeSettings()


def settings_faults(values: dict[str, Any], text: str) -> list[str]:
    """What is wrong with the file's values, each with its line where it has one."""
    placed = [(_line_of(path, text), fault) for path, fault in dict(_faults(values)).items()]
    return [f"{SETTINGS_FILE}{f', line {line}' if line else ''}: {fault}" for line, fault in placed]


def override_settings(settings: Settings, changes: Mapping[str, Any]) -> Settings:
    """These settings with some changed, such as `{"trucks.window_hours": 4}`."""
    values = settings.model_dump(exclude_unset=True)
    for name, value in changes.items():
        *sections, key = name.split(".")
        section = values
        for part in sections:
            if not isinstance(section.get(part), dict):
                section[part] = {}
            section = section[part]
        section[key] = value
    Findings([fault for _, fault in _faults(values)]).raise_faults()
    return Settings.model_validate(values)


def read_settings_file(site: Path) -> tuple[dict[str, Any], str]:
    """The file's values, not yet validated, and its text."""
    path = settings_file(site)
    try:
        # Text that is pasted from a web page has no-break spaces.
        text = to_utf8(path.read_bytes()).data.decode().replace("\u00a0", " ")
        return tomllib.loads(text), text
    except InputError:
        raise InputError(f"{SETTINGS_FILE} is in an unknown encoding. Save it as UTF-8.") from None
    except OSError as error:
        raise InputError(f"{SETTINGS_FILE} cannot be read: {error.strerror}.") from None
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        lines = text.rstrip().split("\n")
        line = lines[min(int(place[1]), len(lines)) - 1 if place else -1].strip()
        raise InputError(
            f"{SETTINGS_FILE}: {error}: {redact(line)[:80]!r}. Give each section and key once, as "
            '`key = value`, with numbers like 1500.5, text in straight "quotes", and true or '
            "false in lower case."
        ) from None


def settings_by_section() -> dict[str, dict[str, FieldInfo]]:
    """Every setting under its section's name, in the order in which a new site needs them."""
    first = ("", "costs", "trucks", "planner", "lanes", "columns", "files", "validation")
    sections: dict[str, dict[str, FieldInfo]] = {section: {} for section in first}
    for path, field in _fields():
        section, _, key = path.rpartition(".")
        # [files.orders] and the like only repeat [files].
        if not _section_in(field.annotation) and not section.startswith(("files.", "columns.")):
            sections.setdefault(section, {})[key] = field
    return {section: fields for section, fields in sections.items() if fields}


def _section_in(annotation: Any) -> type[BaseModel] | None:
    """The section that a field holds, if it holds one."""
    for kind in (annotation, *get_args(annotation)):
        if isinstance(kind, type) and issubclass(kind, BaseModel):
            return kind
    return None


def _fields(model: type[BaseModel] = Settings, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for name, field in model.model_fields.items():
        yield prefix + name, field
        if section := _section_in(field.annotation):
            yield from _fields(section, f"{prefix}{name}.")


def _faults(values: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Each fault, after the dotted name of the setting that has it."""
    fields = dict(_fields())
    try:
        # An absent section is reported key by key.
        Settings.model_validate({"costs": {}, "trucks": {}} | values)
    except ValidationError as errors:
        for error in errors.errors():
            path = _setting_at(error["loc"], fields)
            if error["type"] == "extra_forbidden":
                yield path, _unknown(path, error["input"], [*fields, *_column_keys(path)])
            elif error["type"] == "missing":
                section, _, key = path.rpartition(".")
                meaning = fields[path].description if path in fields else ""
                yield path, f"{path} is missing. Add `{key} = ...` under [{section}]. {meaning}"
            elif error["type"] in ("model_type", "dict_type"):
                yield path, f"{path} is a section. Write [{path}], with its keys below."
            else:
                remedy = error["msg"].removeprefix("Value error, ").replace("Input ", "It ", 1)
                # A whole section is not echoed, since it may hold a secret.
                given = redact_values(error["input"])
                value = "wrong" if isinstance(given, dict) else repr(given)
                yield path, f"{path} is {value}. {remedy.rstrip('.')}."
    for path, field in fields.items():
        value = _value_at(path, values)
        if isinstance(value, bool) and {int, float} & {
            field.annotation,
            *get_args(field.annotation),
        }:
            yield path, f"{path} is {str(value).lower()}. It should be a number."
    for table, schema in TABLES.items():
        mapping = _value_at(f"columns.{table}", values)
        for name in mapping if isinstance(mapping, dict) else ():
            if name not in schema.columns:
                yield f"columns.{table}.{name}", _unknown_column(table, name, mapping[name])
        sql = (f"columns.{table}.{name}.sql" for name in schema.columns)
        for path in (f"files.{table}.where", *sql):
            if isinstance(text := _value_at(path, values), str) and text.strip():
                try:
                    parse(text)
                except SqlError as error:
                    yield path, redact(f"{path} is {text[:200]!r}. {error}.")


def _setting_at(location: tuple[int | str, ...], fields: Mapping[str, Any]) -> str:
    """A setting's dotted name, without pydantic's names for the types that it may have."""
    parts = [str(part) for part in location if not str(part).startswith("<")]
    for length in range(1, len(parts)):
        field = fields.get(path := ".".join(parts[:length]))
        if field and parts[0] == "files" and not _section_in(field.annotation):
            return path
    return ".".join(parts)


def _column_keys(path: str) -> list[str]:
    section = path.rpartition(".")[0]
    is_column = section.startswith("columns.")
    return [f"{section}.{key}" for key in Column.model_fields] if is_column else []


def _value_at(path: str, values: Any) -> Any:
    for part in path.split("."):
        values = values.get(part) if isinstance(values, dict) else None
    return values


def _unknown(path: str, value: Any, known: list[str]) -> str:
    section, _, key = path.rpartition(".")
    siblings = [name.rpartition(".")[2] for name in known if name.rpartition(".")[0] == section]
    elsewhere = [name for name in known if name.rpartition(".")[2] == key]
    close = nearest(key, siblings) or next((name for name in siblings if key in name), None)
    if elsewhere and not nearest(key, siblings, cutoff=0.8):
        remedy = f"Did you mean {elsewhere[0]}?"
    elif close:
        remedy = f"Did you mean {section}{'.' if section else ''}{close}?"
    else:
        remedy = f"Remove it, or choose from {', '.join(siblings)}."
    return f"{path} is not a {'section' if isinstance(value, dict) else 'setting'}. {remedy}"


def _unknown_column(table: str, name: str, header: Any) -> str:
    columns = list(TABLES[table].columns)
    if isinstance(header, str) and header in columns:
        remedy = f'Our name goes on the left: write {header} = "{name}".'
    elif close := nearest(name, columns):
        remedy = f"Did you mean {close}?"
    else:
        remedy = f"Choose from {', '.join(columns)}."
    return f"columns.{table}.{name}: {table} has no column {name}. {remedy}"


def _line_of(path: str, text: str) -> int | None:
    section = ""
    for number, line in enumerate(text.split("\n"), 1):
        if heading := re.match(r"\s*\[([\w.-]+)\]", line):
            section = heading[1] + "."
            if heading[1] == path:
                return number
        elif (key := re.match(r'\s*"?([\w. -]+?)"?\s*=', line)) and section + key[1] == path:
            return number
    # An inline table holds its keys on its own line.
    outer = path.rpartition(".")[0]
    return _line_of(outer, text) if outer.count(".") > 1 else None
