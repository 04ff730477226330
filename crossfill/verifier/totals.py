"""Do the plan's totals follow from its single trucks?"""

from collections import Counter

import polars as pl

from crossfill.night.result import TRUCKS
from crossfill.verifier.ledger import Ledger
from crossfill.verifier.sentences import Faults, report

LEG = ["from_dc", "to_dc", "sku"]


def check_trucks(ledger: Ledger) -> Faults:
    """`trucks` counts the routes of two stops, once for each lane, by the end that is home."""
    plan = ledger.result.plan
    trips = Counter(tuple(stops) for stops in plan.routes["stops"].to_list() if len(stops) == 2)
    counted = pl.DataFrame(
        [
            (a, b, trips[a, b] + trips[b, a], trips[a, b], trips[b, a])
            for a, b in {tuple(sorted(trip)) for trip in trips}
        ],
        TRUCKS,
        orient="row",
    )
    yield from _differences(plan.trucks, counted, ["dc_a", "dc_b"], "{dc_a}–{dc_b}", "routes")


def check_shipments(ledger: Ledger) -> Faults:
    """`shipments` is the sum of the loads, once for each leg and SKU."""
    plan = ledger.result.plan
    carried = plan.loads.group_by(LEG).agg(pl.sum("quantity"))
    yield from _differences(
        plan.shipments, carried, LEG, "{sku} from {from_dc} to {to_dc}", "loads"
    )


def _differences(
    given: pl.DataFrame, worked_out: pl.DataFrame, key: list[str], row: str, source: str
) -> Faults:
    yield from report(given, ~pl.struct(key).is_first_distinct(), f"{row} is listed twice")
    both = given.join(worked_out, on=key, how="full", coalesce=True, suffix="_true")
    for column in worked_out.columns[len(key) :]:
        yield from report(
            both.filter(pl.col(column).ne_missing(pl.col(f"{column}_true"))).sort(key).fill_null(0),
            pl.lit(True),
            f"{row} has {column} {{{column}}}, but the {source} give {{{column}_true}}",
        )
