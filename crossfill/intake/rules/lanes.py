"""Judges the lanes that files list, and makes the others from the DCs' coordinates."""

import polars as pl

from crossfill.intake.faults import Findings, counted, some_of
from crossfill.intake.rules.rows import JudgedFile, stacked
from crossfill.intake.rules.standing_tables import without_repeats
from crossfill.schemas.settings.intake import Lanes
from crossfill.schemas.tables import LARGEST_MEASURE, TABLES, column_types

EARTH_RADIUS_KM = 6371
MOST_PLACED_DCS = 2000
ENDS = {"dc_a": pl.min_horizontal("dc_a", "dc_b"), "dc_b": pl.max_horizontal("dc_a", "dc_b")}


def judge_lanes(judged: list[JudgedFile], findings: Findings) -> pl.DataFrame:
    """One row for each pair of DCs, however many times and ways round it is given."""
    lanes, loop = stacked(judged, "lanes"), pl.col("dc_a") == pl.col("dc_b")
    for each in judged:
        each.report_faults(findings)
    findings.add_rows(
        lanes.filter(loop),
        "columns dc_a and dc_b are both {dc_a!r}. A lane joins two DCs: remove the row.",
    )
    lanes = lanes.filter(~loop).with_columns(
        subject=pl.format("the lane between '{}' and '{}'", *ENDS.values())
    )
    figures = [column for column in TABLES["lanes"].columns if column not in ENDS]
    return without_repeats(lanes, figures, findings).select(*TABLES["lanes"].columns)


def with_made_lanes(
    listed: pl.DataFrame, dcs: pl.DataFrame, rates: Lanes, findings: Findings
) -> pl.DataFrame:
    """The listed lanes, and one for each other pair of DCs with coordinates."""
    placed = dcs.select("dc", pl.col("latitude", "longitude").radians()).drop_nulls().sort("dc")
    if placed.is_empty() or placed.height > MOST_PLACED_DCS:
        findings.faults.append(
            f"crossfill.toml: [lanes] needs from 1 to {MOST_PLACED_DCS:,} DCs with a latitude and "
            f"a longitude, and there are {placed.height:,}. Give them in dcs.csv, or list the "
            "lanes in lanes.csv and remove [lanes]."
        )
        return listed
    if unreached := sorted({*dcs["dc"]} - {*placed["dc"], *listed["dc_a"], *listed["dc_b"]}):
        findings.warnings.append(
            f"No lane leads to {counted(len(unreached), 'DC')} without coordinates: "
            f"{some_of(unreached)}. Give each a latitude and a longitude, or lanes in lanes.csv."
        )
    km_there_and_back = 2 * rates.detour * _great_circle_km()
    made = (
        placed.select(pl.all().name.suffix("_a"))
        .join(placed.select(pl.all().name.suffix("_b")), how="cross", maintain_order="left_right")
        .filter(pl.col("dc_a") < pl.col("dc_b"))
        .join(listed.select(**ENDS), on=list(ENDS), how="anti", maintain_order="left")
        .select(
            *ENDS,
            round_trip_hours=rates.hours_per_trip + km_there_and_back / rates.km_per_hour,
            round_trip_cost=rates.cost_per_trip + km_there_and_back * rates.cost_per_km,
        )
    )
    if made.select(pl.any_horizontal(pl.col("^round_trip.*$") > LARGEST_MEASURE).any()).item():
        findings.faults.append(
            f"crossfill.toml: [lanes] gives a lane more hours or cost than {LARGEST_MEASURE:,}. "
            "Check its figures."
        )
    return pl.concat([listed, made], how="diagonal").cast(column_types("lanes"))


def _great_circle_km() -> pl.Expr:
    def haversine(angle: str) -> pl.Expr:
        return ((pl.col(f"{angle}_b") - pl.col(f"{angle}_a")) / 2).sin() ** 2

    narrowing = pl.col("latitude_a").cos() * pl.col("latitude_b").cos()
    share = haversine("latitude") + narrowing * haversine("longitude")
    return 2 * EARTH_RADIUS_KM * share.clip(0, 1).sqrt().arcsin()
