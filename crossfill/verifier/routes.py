"""May these trucks drive these routes?"""

import polars as pl

from crossfill.verifier.ledger import Ledger
from crossfill.verifier.sentences import Faults, report
from crossfill.verifier.tolerances import HOURS, money_tolerance

ROUTE = "truck {truck} on {route}"


def check_stops(ledger: Ledger) -> Faults:
    """A route has at most `max_stops` DCs, home counted."""
    most = ledger.settings.trucks.max_stops
    yield from report(
        ledger.routes,
        pl.col("stop_count") > most,
        f"{ROUTE} has {{stop_count}} stops, and max_stops is {most}",
    )


def check_lanes(ledger: Ledger) -> Faults:
    """Each hop, the one home too, is along a lane."""
    yield from report(
        ledger.lane_uses,
        pl.col("round_trip_hours").is_null(),
        "truck {truck} runs on {dc_a}–{dc_b}, which is not a lane",
    )


def check_window(ledger: Ledger) -> Faults:
    """Σ round_trip_hours / 2 over a route's hops ≤ window_hours."""
    window = ledger.settings.trucks.window_hours
    yield from report(
        ledger.routes,
        pl.col("true_hours") > window + HOURS,
        f"{ROUTE} takes {{true_hours:g}} hours, and the window is {window:g}",
    )


def check_hours_and_costs(ledger: Ledger) -> Faults:
    """A route's hours and cost are half those of its hops' lanes, the cost times `cost_factor`."""
    cost_tolerance = pl.Series([money_tolerance(cost or 0) for cost in ledger.routes["true_cost"]])
    for name, tolerance in (("hours", HOURS), ("cost", cost_tolerance.cast(pl.Float64))):
        yield from report(
            ledger.routes,
            (pl.col(name) - pl.col(f"true_{name}")).abs() > tolerance,  # NaN is above any number.
            f"{ROUTE} has its {name} given as {{{name}:.10g}}, not {{true_{name}:.10g}}",
        )


def check_routine_lanes(ledger: Ledger) -> Faults:
    """A lane of cost 0 is never a hop of a route with more than two stops."""
    yield from report(
        ledger.lane_uses,
        (pl.col("round_trip_cost") == 0) & (pl.col("stop_count") > 2),
        "truck {truck} tours along {dc_a}–{dc_b}, which is a routine truck's own run",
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
    """The trucks that use a lane, counted once each, ≤ its max_trucks."""
    yield from report(
        ledger.lanes,
        pl.col("trucks") > pl.col("max_trucks"),
        "{dc_a}–{dc_b} has {trucks} trucks, and allows {max_trucks}",
    )


def check_fleets(ledger: Ledger) -> Faults:
    """The trucks whose home is a DC ≤ its max_trucks."""
    sent = ledger.routes.group_by(dc="home").len("sent")
    yield from report(
        sent.join(ledger.result.inputs.dcs, on="dc").sort("dc"),
        pl.col("sent") > pl.col("max_trucks"),
        "{dc} sends {sent} trucks, and has {max_trucks}",
    )


def check_truck_types(ledger: Ledger) -> Faults:
    """A truck's home has its type, and sends no more of that type than it has."""
    sent = (
        ledger.routes.group_by("home", "truck_type", "volume", "max_trucks")
        .len("sent")
        .sort("home", "truck_type")
    )
    yield from report(sent, pl.col("volume").is_null(), "{home} has no type of truck {truck_type}")
    yield from report(
        sent,
        pl.col("sent") > pl.col("max_trucks"),
        "{home} sends {sent} of the type {truck_type}, and has {max_trucks}",
    )


def check_frozen_dcs(ledger: Ledger) -> Faults:
    """No truck starts or stops at a frozen DC."""
    yield from report(
        ledger.hops,
        pl.col("from_dc").is_in(list(ledger.result.inputs.frozen_dcs)),
        "truck {truck} calls at {from_dc}, which is frozen",
    )
