"""Results made from a plan that the test writes out, with no planner involved."""

import polars as pl

from crossfill.explain.order_fill import order_fill_rates
from crossfill.night.kpis import compute_kpis
from crossfill.night.positions import apply_shipments, compute_positions
from crossfill.night.result import LOADS, ROUTES, NightResult, PartOutcome, Plan
from crossfill.night.terms import ONLY_TYPE, priced_lanes, truck_types
from crossfill.verifier import verify
from tests.networks import paper_example


def plan_of(inputs, *trucks):
    """Each truck is (stops, loads) or (stops, loads, type). A load is (from, to, sku, quantity)."""
    lanes = {frozenset(row[:2]): row[2:4] for row in priced_lanes(inputs).rows()}
    factors = {row[:2]: row[4] for row in truck_types(inputs).rows()}
    routes, loads = [], []
    for truck, (stops, cargo, *named) in enumerate(trucks, 1):
        stops, kind = list(stops), named[0] if named else ONLY_TYPE
        hops = [lanes[frozenset(hop)] for hop in zip(stops, stops[1:] + stops[:1], strict=True)]
        hours, cost = (sum(figures) / 2 for figures in zip(*hops, strict=True))
        routes.append((truck, kind, stops, hours, cost * factors[stops[0], kind]))
        loads += [(truck, *load) for load in cargo]
    return Plan.of(
        pl.DataFrame(routes, ROUTES, orient="row"), pl.DataFrame(loads, LOADS, orient="row")
    )


def result_with(inputs, *trucks):
    return result_from(inputs, plan_of(inputs, *trucks))


def result_of(inputs, trucks=(), shipments=()):
    """Round trips by lane, each leg's units dealt evenly among the lane's trucks."""
    listed = []
    for a, b, count, from_a, _ in sorted(trucks):
        for number in range(count):
            shares = [
                (*leg, (units + count - 1 - number) // count)
                for *leg, units in shipments
                if set(leg[:2]) == {a, b}
            ]
            listed.append(((a, b) if number < from_a else (b, a), [s for s in shares if s[3]]))
    return result_with(inputs, *listed)


def result_from(inputs, plan):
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
