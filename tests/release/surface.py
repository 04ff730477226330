"""What users may rely on, as lines of `subject: fact`.

A later release may add facts. It may drop only those that begin with `requires`, and may add none
of those to a subject that exists.
"""

import dataclasses
import datetime
import importlib
import inspect
import json

import click
import duckdb
import openpyxl
import polars as pl
from click.testing import CliRunner
from pydantic import BaseModel

from crossfill.cli import cli
from crossfill.schemas.settings import Settings
from crossfill.schemas.tables import TABLES
from tests.release.depot import NIGHTS, publish, write_depot

DOCUMENTED = {
    "crossfill": ("plan", "CrossfillError", "InputError"),
    "crossfill.demo": ("generate_site", "Design"),
    "crossfill.flows.backfill": ("backfill",),
    "crossfill.flows.deployment": ("describe_site",),
    "crossfill.flows.nightly": ("nightly",),
    "crossfill.flows.study": ("simulate", "tune"),
}


def describe_surface(scratch):
    site, warehouse = write_depot(scratch), scratch / "warehouse.duckdb"
    result = publish(site, NIGHTS[0], warehouse)
    facts = [
        *_commands(),
        *_fields("settings", Settings),
        *_input_tables(),
        *_python_names(),
        *_result(result),
        *_views(warehouse),
        *_exports(warehouse, scratch),
        *_printed_json(site, scratch),
    ]
    return list(dict.fromkeys(facts))


def broken_promises(released, today):
    """The released facts that no longer hold, and what is newly required."""
    subjects = {fact.partition(": ")[0] for fact in released}
    lost = [fact for fact in released if fact not in today and ": requires" not in fact]
    demanded = [
        fact
        for fact in today
        if ": requires" in fact and fact not in released and fact.partition(": ")[0] in subjects
    ]
    return [*(f"lost {fact}" for fact in lost), *(f"new {fact}" for fact in demanded)]


def _commands():
    context = click.Context(cli)
    for name in ("", *sorted(cli.list_commands(context))):
        subject = f"crossfill {name}".strip()
        parameters = (cli.get_command(context, name) if name else cli).params
        arguments = [each for each in parameters if isinstance(each, click.Argument)]
        for each in parameters:
            names = [f"argument {arguments.index(each) + 1}"] if each in arguments else each.opts
            for called in names:
                kind = "the switch" if getattr(each, "is_flag", False) else "a value as"
                yield f"{subject}: takes {kind} {called}" + ", many times" * each.multiple
                if each.required:
                    yield f"{subject}: requires {called}"
                elif type(each.default) in (int, float, str):
                    yield f"{subject}: {called} defaults to {each.default}"


def _fields(subject, model):
    for name, field in model.model_fields.items():
        yield f"{subject}: has {name}"
        if field.is_required():
            yield f"{subject}: requires {name}"
        if inspect.isclass(field.annotation) and issubclass(field.annotation, BaseModel):
            yield from _fields(f"{subject}.{name}", field.annotation)
        elif isinstance(field.default, int | float | str | datetime.date):
            yield f"{subject}: {name} defaults to {field.default}"


def _input_tables():
    for table, schema in TABLES.items():
        for name, column in schema.columns.items():
            yield f"table {table}: has {name}, of {column.dtype}"
            if not column.nullable:
                yield f"table {table}: requires {name}"


def _python_names():
    for module, names in DOCUMENTED.items():
        for name in names:
            subject, value = f"{module}.{name}", getattr(importlib.import_module(module), name)
            if not inspect.isclass(value):
                yield from _signature(subject, value)
            elif issubclass(value, BaseModel):
                yield from _fields(subject, value)
            else:
                yield from (f"{subject}: is a {base.__name__}" for base in value.__mro__[1:-2])


def _signature(subject, function):
    yield f"{subject}: is " + (
        f"the flow {function.name}" if hasattr(function, "fn") else "callable"
    )
    parameters = inspect.signature(getattr(function, "fn", function)).parameters
    for place, (name, parameter) in enumerate(parameters.items(), 1):
        if parameter.kind is parameter.VAR_KEYWORD:
            yield f"{subject}: takes further keywords"
            continue
        yield f"{subject}: takes {name}"
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            yield f"{subject}: argument {place} is {name}"
        if parameter.default is parameter.empty:
            yield f"{subject}: requires {name}"
        else:
            yield f"{subject}: {name} defaults to {parameter.default}"


def _result(result):
    yield f"result.warnings: is a {type(result.warnings).__name__}"
    yield from _keys("result.kpis", dataclasses.asdict(result.kpis))
    yield from _columns("result.plan.trucks", result.plan.trucks.schema.items())
    yield from _columns("result.plan.shipments", result.plan.shipments.schema.items())
    yield from _columns("result.positions", result.positions.schema.items())


def _views(warehouse):
    with duckdb.connect(warehouse, read_only=True) as db:
        for view in views_of(db):
            yield from _columns(f"view {view}", db.execute(f"DESCRIBE {view}").fetchall())


def views_of(db):
    found = db.execute("SELECT view_name FROM duckdb_views WHERE schema_name = 'main' ORDER BY 1")
    return [name for (name,) in found.fetchall()]


def _exports(warehouse, scratch):
    readers = {
        "csv": lambda file: pl.read_csv(file, infer_schema=False).schema.items(),
        "json": lambda file: pl.read_json(file).schema.items(),
        "parquet": lambda file: pl.read_parquet(file).schema.items(),
        "xlsx": lambda file: [
            (header.value, type(cell.value).__name__)
            for header, cell, *_ in openpyxl.load_workbook(file).worksheets[0].columns
        ],
    }
    for extension, read in readers.items():
        printed("export", warehouse, "--out", file := scratch / f"orders.{extension}")
        yield from _columns(f"export .{extension}", read(file))


def _printed_json(site, scratch):
    levels, nights = scratch / "levels.csv", ["--from", NIGHTS[0], "--to"]
    for command, *options in (
        ["plan", "--date", NIGHTS[0]],
        ["compare", "--set", "trucks.window_hours=3,6"],
        ["simulate", *nights, NIGHTS[1], "--resample", 2],
        ["tune", *nights, NIGHTS[1], "--holdout", 1, "--out", levels],
    ):
        yield from _keys(
            f"{command} --json", json.loads(printed(command, site, *options, "--json"))
        )
    yield from _columns("tune --out", pl.read_csv(levels, infer_schema=False).schema.items())


def printed(*arguments):
    outcome = CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)
    assert outcome.exit_code == 0, outcome.output
    return outcome.stdout


def _columns(subject, columns):
    for place, (name, kind, *_) in enumerate(columns, 1):
        yield f"{subject}: column {place} is {name}, of {kind}"


def _keys(subject, value, path=""):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _keys(subject, inner, f"{path}.{key}")
    elif isinstance(value, list):
        yield f"{subject}: {path} is a list"
        for inner in value:
            yield from _keys(subject, inner, f"{path}[]")
    else:
        kind = {str: "text", bool: "true or false", type(None): None}.get(type(value), "a number")
        yield f"{subject}: has {path}" + f", as {kind}" * bool(kind)
