"""A night's costs and fill rates."""

import math
from collections.abc import Sequence

import polars as pl

from crossfill.night.inputs import NightInputs
from crossfill.night.result import Kpis, PartOutcome, Plan
from crossfill.night.terms import priced_items
from crossfill.planner.solution import relative_gap

DAYS_IN_YEAR = 365


def _total(table: pl.DataFrame, amount: pl.Expr) -> float:
    """A sum that does not depend on how many threads Polars uses."""
    return float(table.select(amount.cast(pl.Float64)).to_series().to_numpy().sum())


def compute_kpis(
    inputs: NightInputs,
    plan: Plan,
    positions: pl.DataFrame,
    parts: Sequence[PartOutcome],
    order_fill_rates: tuple[float | None, float | None],
) -> Kpis:
    """The figures of a plan. Outside the parts nothing can move, so only they leave a gap."""
    rates = inputs.settings.costs
    prices = priced_items(inputs).select("sku", "unit_price", "penalty")
    priced = positions.join(prices, on="sku", maintain_order="left")
    trucking = _total(plan.routes, pl.col("cost"))
    handling = rates.handling_per_unit * _total(plan.shipments, pl.col("quantity"))
    shortage = _total(priced, pl.col("shortage_after") * pl.col("penalty"))
    baseline = _total(priced, pl.col("shortage_before") * pl.col("penalty"))
    stock_value = _total(priced, pl.col("on_hand") * pl.col("unit_price"))
    holding = stock_value * rates.holding_rate_per_year / DAYS_IN_YEAR
    operating = trucking + handling + shortage
    unproven = math.fsum(part.operating_cost - part.lower_bound for part in parts)
    lower_bound = max(0.0, operating - unproven)
    ordered = _total(positions, pl.col("demand"))

    def item_fill_rate(short: str) -> float:
        return 1 - _total(positions, pl.col(short)) / ordered if ordered else 1.0

    return Kpis(
        trucking_cost=trucking,
        handling_cost=handling,
        shortage_cost=shortage,
        holding_cost=holding,
        operating_cost=operating,
        total_cost=operating + holding,
        baseline_cost=baseline,
        savings=baseline - operating,
        lower_bound=lower_bound,
        gap=relative_gap(operating, lower_bound),
        item_fill_rate_before=item_fill_rate("shortage_before"),
        item_fill_rate_after=item_fill_rate("shortage_after"),
        order_fill_rate_before=order_fill_rates[0],
        order_fill_rate_after=order_fill_rates[1],
    )
