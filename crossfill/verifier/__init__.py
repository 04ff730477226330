"""Checks a night's result against its inputs, apart from the code that made it.

Nothing here calls the planner or the code that computes positions, prices and KPIs. Every rule and
figure is worked out a second time, so that one mistake cannot both make a bad plan and pass it.
"""

from crossfill.errors import VerificationError
from crossfill.night.result import NightResult
from crossfill.verifier import figures, form, loads, overrides, routes, stock, totals
from crossfill.verifier.ledger import open_ledger

__all__ = ["find_faults", "verify"]

CHECKS = (
    routes.check_stops,
    routes.check_lanes,
    routes.check_window,
    routes.check_hours_and_costs,
    routes.check_routine_lanes,
    routes.check_days,
    routes.check_regions,
    routes.check_lane_limits,
    routes.check_fleets,
    routes.check_truck_types,
    routes.check_frozen_dcs,
    loads.check_whole_cases,
    loads.check_legs,
    loads.check_volume,
    loads.check_weight,
    loads.check_no_empty_truck,
    totals.check_trucks,
    totals.check_shipments,
    overrides.check_closures,
    overrides.check_holds,
    overrides.check_sends,
    stock.check_ships_what_it_holds,
    stock.check_gives_only_free_surplus,
    stock.check_no_chains,
    stock.check_frozen_positions,
    figures.check_positions,
    figures.check_costs,
    figures.check_bound,
    figures.check_item_fill_rates,
    figures.check_order_fill_rates,
)


def find_faults(result: NightResult) -> list[str]:
    """Each rule that the plan breaks and each figure that is misstated, with a few examples."""
    if faults := list(form.check_columns(result)) or list(form.check_rows(result)):
        return faults
    ledger = open_ledger(result)
    return [fault for check in CHECKS for fault in check(ledger)]


def verify(result: NightResult) -> None:
    """Raise VerificationError unless the plan keeps every rule and every figure is right."""
    if faults := find_faults(result):
        listed = "".join(f"\n  - {fault}" for fault in faults)
        raise VerificationError(
            f"The plan for {result.inputs.business_date} failed verification, so it is not "
            f"published:{listed}\nThis is a defect in Crossfill, not in the data. "
            "Please report it, with this message."
        )
