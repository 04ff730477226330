"""Arguments and options that several subcommands share."""

import datetime
import math
from pathlib import Path
from typing import Any

import click

from crossfill.places import Places


class Date(click.ParamType):
    name = "YYYY-MM-DD"

    def convert(self, value: Any, param: Any, ctx: Any) -> datetime.date:
        try:
            return datetime.date.fromisoformat(str(value))
        except ValueError:
            self.fail(f"{value!r} is not a date. Write it as YYYY-MM-DD.", param, ctx)


class Seconds(click.ParamType):
    name = "seconds"

    def convert(self, value: Any, param: Any, ctx: Any) -> float:
        seconds = click.FLOAT.convert(value, param, ctx)
        if not 0 < seconds < math.inf:
            self.fail(f"{value!r} is not a number of seconds above 0.", param, ctx)
        return seconds


class WarehouseOrSite(click.Path):
    """A warehouse's file. A site's folder stands for the warehouse in it."""

    def __init__(self) -> None:
        super().__init__(path_type=Path)

    def convert(self, value: Any, param: Any, ctx: Any) -> Any:
        path = Path(str(super().convert(value, param, ctx))).expanduser()
        own = Places.of(path).warehouse
        return own if own.exists() or (path / "crossfill.toml").exists() else path


warehouse_or_site = click.argument("warehouse", type=WarehouseOrSite())
site = click.argument("site", type=click.Path(path_type=Path))
date = click.option("--date", type=Date(), help="The business date. Default: the newest.")
first_date = click.option("--from", "first", type=Date(), required=True, help="The first night.")
last_date = click.option("--to", "last", type=Date(), required=True, help="The last night.")
time_limit = click.option(
    "--time-limit", type=Seconds(), help="Wall time for planning a night, all regions together."
)
warehouse = click.option(
    "--warehouse",
    type=click.Path(dir_okay=False, path_type=Path),
    help="The DuckDB file. Default: SITE/warehouse.duckdb.",
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a summary.")
