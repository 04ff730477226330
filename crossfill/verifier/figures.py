"""Are the published positions and KPIs what the inputs and the plan give?"""

import math

import polars as pl

from crossfill.verifier.form import POSITION_COUNTS
from crossfill.verifier.ledger import Ledger
from crossfill.verifier.postings import position_number
from crossfill.verifier.sentences import Faults, report
from crossfill.verifier.tolerances import SHARE, money_tolerance


def check_positions(ledger: Ledger) -> Faults:
    """Each position is published once, with its stock, its movements and its replenishment."""
    published = ledger.result.positions.with_columns(position_number(ledger.result.inputs))
    columns = ["position", *POSITION_COUNTS, "frozen"]
    if published.select(columns).sort("position").equals(ledger.stock.select(columns)):
        return
    both = ledger.stock.join(published, on="position", how="full", suffix="_published")
    yield from report(both, pl.col("dc_published").is_null(), "positions lacks {sku} at {dc}")
    yield from report(
        both,
        pl.col("dc").is_null(),
        "positions lists {sku_published} at {dc_published}, which has no stock, order or shipment",
    )
    if both["on_hand"].count() > len(ledger.stock):
        yield from report(
            published,
            ~pl.struct("dc", "sku").is_first_distinct(),
            "positions lists {sku} at {dc} twice",
        )
    for column in columns[1:]:
        yield from report(
            both,
            pl.col(column) != pl.col(f"{column}_published"),
            f"{column} of {{sku}} at {{dc}} is given as {{{column}_published}}, not {{{column}}}",
        )


def check_costs(ledger: Ledger) -> Faults:
    """Each cost is right, and only a send can make the plan dearer than doing nothing."""
    rates, stock = ledger.settings.costs, ledger.stock
    units = ledger.cargo["quantity"]
    lost_before = _total(stock, "shortage_before", "unit_price", "shortage_rate")
    lost_after = _total(stock, "shortage_after", "unit_price", "shortage_rate")
    costs = {
        "trucking_cost": _total(ledger.routes, "true_cost"),
        "handling_cost": float(units.sum()) * rates.handling_per_unit,
        "shortage_cost": lost_after * rates.shortage_rate_multiplier,
    }
    operating = sum(costs.values())
    holding = _total(stock, "on_hand", "unit_price") * rates.holding_rate_per_year / 365
    baseline = lost_before * rates.shortage_rate_multiplier
    costs |= {
        "holding_cost": holding,
        "operating_cost": operating,
        "total_cost": operating + holding,
        "baseline_cost": baseline,
    }
    for name, cost in costs.items():
        yield from _compare(ledger, name, cost, money_tolerance(cost))
    tolerance = money_tolerance(baseline + operating)
    yield from _compare(ledger, "savings", baseline - operating, tolerance)
    if ledger.sends.is_empty() and operating > baseline + tolerance:
        yield f"the plan costs {operating:,.10g}, and doing nothing only {baseline:,.10g}"


def check_bound(ledger: Ledger) -> Faults:
    """0 ≤ lower_bound ≤ operating_cost, and gap = (operating − lower_bound) / operating."""
    cost, bound = ledger.result.kpis.operating_cost, ledger.result.kpis.lower_bound
    tolerance = money_tolerance(cost + ledger.result.kpis.baseline_cost)
    if not -tolerance <= bound <= cost + tolerance:
        yield f"lower_bound is {bound:,.10g}, not between 0 and the plan's cost of {cost:,.10g}"
    yield from _compare(ledger, "gap", 1 - bound / cost if cost else 0, SHARE)


def check_item_fill_rates(ledger: Ledger) -> Faults:
    """item_fill_rate = 1 − units short / units ordered, or 1 when nothing was ordered."""
    ordered = _total(ledger.stock, "demand")
    for moment in ("before", "after"):
        rate = 1 - _total(ledger.stock, f"shortage_{moment}") / ordered if ordered else 1
        yield from _compare(ledger, f"item_fill_rate_{moment}", rate, SHARE)


def check_order_fill_rates(ledger: Ledger) -> Faults:
    """An order fill rate is a share, needs order ids, and is 1 exactly when nothing is short.

    No plan lowers it. Its exact value rests on who gets scarce stock, which is not checked.
    """
    orders = ledger.result.inputs.orders
    with_id = orders["order_id"].count()
    all_have_ids = with_id == len(orders) and _total(ledger.stock, "demand") > 0
    for moment in ("before", "after"):
        name = f"order_fill_rate_{moment}"
        rate = getattr(ledger.result.kpis, name)
        short = _total(ledger.stock, f"shortage_{moment}")
        if rate is None:
            if all_have_ids:
                yield f"{name} is missing, although every order line has an id"
        elif len(orders) and not with_id:
            yield f"{name} is given, although no order line has an id"
        elif (
            not 0 <= rate <= 1 or (rate < 1 and not short) or (rate == 1 and short and all_have_ids)
        ):
            yield f"{name} is given as {rate:.6g}, with {short:,.0f} units short"
    kpis = ledger.result.kpis
    if (kpis.order_fill_rate_after or 0) < (kpis.order_fill_rate_before or 0) - SHARE:
        yield "order_fill_rate_after is below order_fill_rate_before"


def _total(table: pl.DataFrame, *factors: str) -> float:
    """The sum over the rows of the product of these columns."""
    product = math.prod(map(pl.col, factors), start=pl.lit(1.0, pl.Float64))
    return float(table.select(product.sum()).item())


def _compare(ledger: Ledger, name: str, value: float, tolerance: float) -> Faults:
    published = getattr(ledger.result.kpis, name)
    if not abs(published - value) <= tolerance:  # Written so that NaN fails too.
        yield f"{name} is given as {published:,.10g}, not {value:,.10g}"
