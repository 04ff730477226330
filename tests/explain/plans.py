"""Results made from a plan that the test writes out, with no planner involved."""

import polars as pl

from crossfill.explain.order_fill import order_fill_rates
from crossfill.night.kpis import compute_kpis
from crossfill.night.positions import apply_shipments, compute_positions
from crossfill.night.result import SHIPMENTS, TRUCKS, NightResult, PartOutcome, Plan
from crossfill.verifier import verify
from tests.networks import paper_example


def result_of(inputs, trucks=(), shipments=()):
    plan = Plan(
        pl.DataFrame(sorted(trucks), schema=TRUCKS, orient="row"),
        pl.DataFrame(sorted(shipments), schema=SHIPMENTS, orient="row"),
    )
    positions = apply_shipments(compute_positions(inputs), plan.shipments)
    parts = (PartOutcome("all", inputs.dcs.height, inputs.items.height, "optimal", 0, 0, 1, None),)
    order_fill = order_fill_rates(inputs.orders, positions)
    kpis = compute_kpis(inputs, plan, positions, parts, order_fill)
    return NightResult(inputs, plan, positions, kpis, parts)


def paper_result(item1=20, **changes):
    """The paper's plan, which costs 1,780. Each unit of item1 held back adds 39."""
    result = result_of(
        paper_example(**changes),
        [("DC2", "DC3", 2, 2, 0)],
        [("DC2", "DC3", "item2", 20), ("DC3", "DC2", "item1", item1)],
    )
    verify(result)
    return result
