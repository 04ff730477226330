"""Judges the fleet table, which takes the place of `trucks.volume` and `trucks.weight`."""

import polars as pl

from crossfill.intake.faults import Findings
from crossfill.intake.rules.rows import JudgedFile, stacked
from crossfill.schemas.settings import Settings

KEY = ("truck_type", "dc")


def judge_fleet(judged: list[JudgedFile], findings: Findings) -> pl.DataFrame:
    """One row for each type of truck, at one DC or at each."""
    for each in judged:
        each.report_faults(findings)
    fleet = stacked(judged, "fleet")
    repeated = fleet.with_columns(
        pl.first("file", "line").over(KEY).name.prefix("first_"),
        place=pl.format("at '{}'", "dc").fill_null("for every DC"),
    ).filter(~pl.struct(KEY).is_first_distinct())
    findings.add_rows(
        repeated,
        "the truck_type {truck_type!r} {place} is also in {first_file}, line {first_line}. Keep "
        "one row, and count the trucks in max_trucks.",
    )
    name = pl.col("truck_type")
    loosely = name.str.normalize("NFKC").str.to_lowercase().str.replace_all(r"\s|\.$", "")
    findings.add_rows(
        fleet.with_columns(other=name.first().over(loosely)).filter(name != pl.col("other")),
        "the truck_type {truck_type!r} is spelled nearly like {other!r}, and would be a further "
        "type of truck. Spell them alike, or give it a name of its own.",
    )
    return fleet


def require_a_truck(judged: list[JudgedFile], settings: Settings, findings: Findings) -> None:
    """Note a fault if neither the fleet nor the settings say what a truck holds."""
    if settings.trucks.volume is None and not any(
        len(each.good) + len(each.bad) for each in judged
    ):
        findings.faults.append(
            "crossfill.toml: trucks.volume is missing. Add `volume = ...` under [trucks], for what "
            "one truck holds in the unit of unit_volume, or list the types of truck in fleet.csv."
        )


def weight_limit_named(fleet: pl.DataFrame, settings: Settings) -> str | None:
    """What gives a truck a weight limit, in words, or None if nothing does."""
    if fleet.is_empty():
        return None if settings.trucks.weight is None else "trucks.weight is set"
    limited = fleet.drop_nulls("weight")["truck_type"]
    return None if limited.is_empty() else f"the truck_type {limited[0]!r} has a weight"
