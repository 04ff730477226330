"""Do the shipments fit their trucks, and is every truck needed?"""

import math

import polars as pl

from crossfill.verifier.ledger import Ledger
from crossfill.verifier.sentences import Faults, report

SLACK = 1e-6
"""How far a load may pass its limit, since sums of decimal sizes are not exact."""
ROUNDING = 1e-9
"""A truck is called idle only if the others take its load without drawing on SLACK."""


def check_whole_cases(ledger: Ledger) -> Faults:
    """quantity is a multiple of case_pack."""
    yield from report(
        ledger.cargo,
        pl.col("quantity") % pl.col("case_pack") != 0,
        "{quantity} of {sku} from {from_dc} to {to_dc} splits a case of {case_pack}",
    )


def check_case_fits(ledger: Ledger) -> Faults:
    """One case of what ships fits one truck, by volume and by weight."""
    truck = ledger.settings.trucks
    shipped = ledger.cargo.unique("sku", maintain_order=True)
    for measure, limit in (("volume", truck.volume), ("weight", truck.weight)):
        if limit is not None:
            size = pl.col(f"unit_{measure}") * pl.col("case_pack")
            yield from report(
                shipped,
                size > limit + SLACK,
                f"{{sku}} ships, but one case exceeds a truck's {measure}",
            )
            yield from report(shipped, size.is_null(), f"{{sku}} ships, but has no {measure}")


def check_volume(ledger: Ledger) -> Faults:
    """Σ unit_volume · quantity ≤ trucks · volume, in each direction."""
    yield from _overloads(ledger, "volume", ledger.settings.trucks.volume)


def check_weight(ledger: Ledger) -> Faults:
    """Σ unit_weight · quantity ≤ trucks · weight, in each direction."""
    if ledger.settings.trucks.weight is not None:
        yield from _overloads(ledger, "weight", ledger.settings.trucks.weight)


def _overloads(ledger: Ledger, measure: str, limit: float) -> Faults:
    yield from report(
        ledger.legs.with_columns(load=pl.col(measure), room=pl.col("trucks") * limit),
        pl.col("load") > pl.col("room") + SLACK,
        f"{{from_dc}} to {{to_dc}} carries a {measure} of {{load:.10g}}, with room for {{room:g}}",
    )


def check_no_idle_truck(ledger: Ledger) -> Faults:
    """A lane in use carries something, and with one truck fewer its load would not fit."""
    truck = ledger.settings.trucks
    fuller = ledger.legs.group_by("dc_a", "dc_b").agg(pl.max("volume", "weight"))
    lanes = ledger.lanes.join(fuller, on=["dc_a", "dc_b"], how="left", maintain_order="left")
    others = pl.col("trucks") - 1
    yield from report(lanes, pl.col("volume").is_null(), "{dc_a}–{dc_b} carries nothing")
    yield from report(
        lanes.filter(others > 0),
        (pl.col("volume") <= others * truck.volume + ROUNDING)
        & (pl.col("weight") <= others * (truck.weight or math.inf) + ROUNDING),
        "one of the {trucks} trucks on {dc_a}–{dc_b} is idle",
    )
