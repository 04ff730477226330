"""Why someone should look at a plan that was published."""

import polars as pl

from crossfill.night.inputs import NightInputs
from crossfill.night.result import NightResult

MOST_NAMED = 5


def degradations(result: NightResult) -> list[str]:
    """Why a verified plan may be worse than the night allowed. Most nights have no such reason."""
    inputs = result.inputs
    problems = inputs.unusual["message"].head(MOST_NAMED).to_list()
    if (more := len(inputs.unusual) - MOST_NAMED) > 0:
        problems.append(f"The unusual view has {more:,} more such figure{'s' * (more > 1)}.")
    problems += _rows_set_aside(inputs)
    if inputs.frozen_dcs:
        problems.append(
            f"Left out for want of inventory rows: {', '.join(inputs.frozen_dcs)}. "
            "Deliver the missing extract and run the night again."
        )
    problems += result.warnings[len(inputs.warnings) :]
    if _gap_of_round_trips(result) > (most := inputs.settings.alerts.max_gap):
        problems.append(
            f"The gap is {result.kpis.gap:.2%}, above the {most:.2%} of alerts.max_gap. "
            "Raise planner.time_limit_seconds, or the threshold."
        )
    return problems


def _rows_set_aside(inputs: NightInputs) -> list[str]:
    """One line for the unknown DCs, which is the same on every night, and one for other rows."""
    problems, rows = [], inputs.rejected_rows
    if dcs := inputs.unknown_dcs:
        names = ", ".join(map(repr, dcs[:MOST_NAMED]))
        names += f" and {len(dcs) - MOST_NAMED:,} more" * (len(dcs) > MOST_NAMED)
        problems.append(
            f"Planned without the unknown DC{'s' * (len(dcs) > 1)} {names}, whose rows are in the "
            f"rejected_rows view. Add {'each' if len(dcs) > 1 else 'it'} to dcs and give it lanes."
        )
        reasons = [f"'{dc}' is an unknown DC" for dc in dcs]
        rows = rows.filter(~pl.col("reason").str.contains_any(reasons))
    if len(rows):
        first = rows.row(0, named=True)
        problems.append(
            f"{len(rows):,} input {'row was' if len(rows) == 1 else 'rows were'} set aside: see "
            f"the rejected_rows view. The first is {first['file']}, line {first['line']}: "
            f"{first['reason']}"
        )
    return problems


def _gap_of_round_trips(result: NightResult) -> float:
    """The night's gap, less that of the parts with tours, whose bound is weak on any night."""
    weak = sum(part.operating_cost - part.lower_bound for part in result.parts if part.has_tours)
    # Rounded, so that a night of tours alone comes to 0.
    return round(result.kpis.gap - (weak and weak / result.kpis.operating_cost), 9)
