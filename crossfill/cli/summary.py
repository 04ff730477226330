"""The few lines that say how a night went."""

from crossfill.explain.empty_plan import why_plan_is_empty
from crossfill.night.result import NightResult
from crossfill.night.terms import overrides_of
from crossfill.report.caveats import tours_caveat
from crossfill.report.formats import count, printable


def _trucks(result: NightResult) -> str:
    plan = result.plan
    if plan.routes.is_empty():
        return f"none. {why_plan_is_empty(result)}"
    text = f"{len(plan.routes):,}"
    if not result.inputs.fleet.is_empty():
        types = plan.routes["truck_type"].value_counts().sort("truck_type")
        text += f" ({', '.join(f'{trucks:,} {kind}' for kind, trucks in types.iter_rows())})"
    round_trips = int(plan.trucks["trucks"].sum())
    if tours := len(plan.routes) - round_trips:
        text += f" on {count(tours, 'tour')}"
        text += f" and {count(round_trips, 'round trip')}" if round_trips else ""
    else:
        text += f" on {count(len(plan.trucks), 'lane')}"
    units, skus = int(plan.shipments["quantity"].sum()), plan.shipments["sku"].n_unique()
    return f"{text}, carrying {count(units, 'unit')} of {count(skus, 'SKU')}"


def _savings(result: NightResult) -> str:
    kpis = result.kpis
    share = kpis.savings / kpis.baseline_cost if kpis.baseline_cost else 0.0
    remark = f"{share:.1%}" if kpis.savings >= 0 else "the sends cost more than the trucks save"
    return (
        f"{kpis.savings:,.2f} ({remark}): operating cost {kpis.operating_cost:,.2f}, "
        f"against {kpis.baseline_cost:,.2f} with no trucks"
    )


def _fill_rates(result: NightResult) -> str:
    kpis = result.kpis
    text = f"{kpis.item_fill_rate_before:.1%} -> {kpis.item_fill_rate_after:.1%} of units"
    if kpis.order_fill_rate_before is not None:
        text += f", {kpis.order_fill_rate_before:.1%} -> {kpis.order_fill_rate_after:.1%} of orders"
    return text


def _proof(result: NightResult) -> str:
    kpis = result.kpis
    text = f"{kpis.gap:.2%} (no plan can cost less than {kpis.lower_bound:,.2f})"
    if late := sum(part.status == "time_limit" for part in result.parts):
        where = f" in {late} of {len(result.parts)} parts" if len(result.parts) > 1 else ""
        text += f"; time ran out{where}, so this is the best plan found"
    if caveat := tours_caveat(kpis.gap, any(part.has_tours for part in result.parts)):
        text += f". {caveat}"
    return text


def _overrides(result: NightResult) -> str:
    actions = {name: len(overrides_of(result.inputs, name)) for name in ("close", "hold", "send")}
    return ", ".join(f"{rows:,} {action}" for action, rows in actions.items() if rows)


def summarize(result: NightResult) -> str:
    """Trucks, savings, fill rates and the gap, then any overrides and warnings."""
    inputs = result.inputs
    rows = [
        ("Trucks", printable(_trucks(result))),
        ("Savings", _savings(result)),
        ("Fill rate", _fill_rates(result)),
        ("Gap", _proof(result)),
        ("Overrides", _overrides(result)),
        *(("Warning", warning) for warning in result.warnings),
    ]
    return "\n".join(
        [
            f"{inputs.site_name}, night of {inputs.business_date}",
            *(f"  {label:<10} {text}" for label, text in rows if text),
        ]
    )
