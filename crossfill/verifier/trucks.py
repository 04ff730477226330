"""May these trucks run?"""

import polars as pl

from crossfill.verifier.ledger import Ledger
from crossfill.verifier.sentences import Faults, report


def check_window(ledger: Ledger) -> Faults:
    """round_trip_hours ≤ window_hours on each lane in use."""
    window = ledger.settings.trucks.window_hours
    yield from report(
        ledger.lanes,
        pl.col("round_trip_hours") > window,
        f"{{dc_a}}–{{dc_b}} takes {{round_trip_hours:g}} hours, and the window is {window:g}",
    )


def check_days(ledger: Ledger) -> Faults:
    """A lane in use has no `days`, or the business date's weekday is among them."""
    number = ledger.result.inputs.business_date.isoweekday()
    today = {1: "mon", 2: "tue", 3: "wed", 4: "thu", 5: "fri", 6: "sat", 7: "sun"}[number]
    yield from report(
        ledger.lanes,
        ~pl.col("days").str.contains(today),
        f"{{dc_a}}–{{dc_b}} is closed on {today}",
    )


def check_regions(ledger: Ledger) -> Faults:
    """Both ends of a lane in use are in one region, unless `cross_region` is set."""
    if not ledger.settings.planner.cross_region:
        yield from report(
            ledger.lanes,
            pl.col("region_a").ne_missing(pl.col("region_b")),
            "{dc_a}–{dc_b} crosses regions",
        )


def check_lane_limits(ledger: Ledger) -> Faults:
    """trucks ≤ the lane's max_trucks."""
    yield from report(
        ledger.lanes,
        pl.col("trucks") > pl.col("max_trucks"),
        "{dc_a}–{dc_b} has {trucks} trucks, and allows {max_trucks}",
    )


def check_fleets(ledger: Ledger) -> Faults:
    """The trucks that a DC sends, over all its lanes, ≤ its max_trucks."""
    sent = pl.concat(ledger.lanes.select(dc=f"dc_{end}", sent=f"trucks_from_{end}") for end in "ab")
    yield from report(
        sent.group_by("dc").sum().join(ledger.result.inputs.dcs, on="dc").sort("dc"),
        pl.col("sent") > pl.col("max_trucks"),
        "{dc} sends {sent} trucks, and has {max_trucks}",
    )


def check_frozen_dcs(ledger: Ledger) -> Faults:
    """No truck runs to or from a frozen DC."""
    yield from report(
        ledger.lanes,
        pl.any_horizontal(pl.col("dc_a", "dc_b").is_in(list(ledger.result.inputs.frozen_dcs))),
        "{dc_a}–{dc_b} has a truck, but one end is frozen",
    )
