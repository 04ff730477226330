"""Shows a night's KPIs, routes, loads and rejected rows in the Prefect UI."""

import dataclasses
import logging
import re
from typing import Any

import polars as pl
from prefect.artifacts import create_table_artifact

from crossfill.errors import describe
from crossfill.night.result import NightResult, Plan
from crossfill.redaction import redact
from crossfill.tasks.step import step

logger = logging.getLogger(__name__)

MOST_ROWS = 500
MARKUP = re.compile(
    r"""
    [&<>\[\]*`~|\\@]                    # tags, links, emphasis, code and mail addresses
    | (?<![^\W_])_ | _(?![^\W_])        # an underscore that is not inside a word
    | :(?=//) | (?<=www)\.              # bare links
    | ^[\#+=-] | (?<=\d)[.)](?=\s|$)  # headings, rules and lists
    """,
    re.VERBOSE | re.IGNORECASE,
)


@step("create artifacts")
def create_artifacts(result: NightResult) -> None:
    """Each table has one key for all of a site's nights, so the UI shows its history."""
    for key, (description, rows) in artifact_tables(result).items():
        create_table_artifact(rows, key=key, description=description)


def artifact_tables(result: NightResult) -> dict[str, tuple[str, list[dict[str, Any]]]]:
    """The description and the rows of each table, by its key."""
    inputs, artifacts = result.inputs, {}
    site = "-".join(re.findall("[a-z0-9]+", inputs.site_name.lower())) or "site"
    kpis = [
        {"kpi": name, "value": value if value is None else round(value, 6 if value <= 1 else 2)}
        for name, value in dataclasses.asdict(result.kpis).items()
    ]
    tables = {
        "kpis": ("KPIs", pl.DataFrame(kpis)),
        "routes": ("Routes", _routes(result.plan)),
        "loads": ("Loads", result.plan.loads),
        "trucks": ("Round trips by lane", result.plan.trucks),
        "rejected-rows": ("Rejected rows", inputs.rejected_rows),
    }
    for key, (title, table) in tables.items():
        description = f"{title}, night of {inputs.business_date}"
        if table.is_empty():
            description += ": none"
        elif len(table) > MOST_ROWS:
            description += f": the first {MOST_ROWS} of {len(table):,}. The warehouse has them all."
        rows = [
            {column: _inert(cell) for column, cell in row.items()}
            for row in table.head(MOST_ROWS).iter_rows(named=True)
        ]
        artifacts[f"{site}-{key}"] = (description, rows)
    return artifacts


def _routes(plan: Plan) -> pl.DataFrame:
    """Each truck, with its stops from home to home and the units that it carries."""
    stops, units = pl.col("stops").list, plan.loads.group_by("truck").agg(units=pl.sum("quantity"))
    return plan.routes.join(units, on="truck", how="left", maintain_order="left").with_columns(
        pl.col("hours", "cost").round(2),
        pl.col("units").fill_null(0),
        stops=stops.join(" → ") + " → " + stops.first(),
    )


def try_artifacts(result: NightResult) -> None:
    """Create the artifacts. A server that refuses them costs a warning, not the night."""
    try:
        create_artifacts(result)
    except Exception as error:
        logger.warning("Prefect did not take the night's artifacts: %s", describe(error))


def _inert(cell: Any) -> Any:
    """The UI reads each cell as Markdown, so whatever could be markup is escaped."""
    if not isinstance(cell, str):
        return cell
    return MARKUP.sub(r"\\\g<0>", " ".join(redact(cell).split()))
