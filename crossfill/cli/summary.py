"""The few lines that say how a night went."""

from crossfill.night.result import NightResult


def _count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def _proof(result: NightResult) -> str:
    kpis = result.kpis
    text = f"{kpis.gap:.2%} (no plan can cost less than {kpis.lower_bound:,.2f})"
    late = sum(part.status == "time_limit" for part in result.parts)
    if not late:
        return text
    where = f" in {late} of {len(result.parts)} parts" if len(result.parts) > 1 else ""
    return f"{text}; time ran out{where}, so this is the best plan found"


def summarize(result: NightResult) -> str:
    """Trucks, savings, fill rates and the gap, then any warnings."""
    inputs, kpis, plan = result.inputs, result.kpis, result.plan
    share = kpis.savings / kpis.baseline_cost if kpis.baseline_cost else 0.0
    trucks = (
        f"{int(plan.trucks['trucks'].sum()):,} on {_count(len(plan.trucks), 'lane')}, carrying "
        f"{_count(int(plan.shipments['quantity'].sum()), 'unit')} of "
        f"{_count(plan.shipments['sku'].n_unique(), 'SKU')}"
    )
    fill_rate = f"{kpis.item_fill_rate_before:.1%} -> {kpis.item_fill_rate_after:.1%} of units"
    if kpis.order_fill_rate_before is not None:
        fill_rate += (
            f", {kpis.order_fill_rate_before:.1%} -> {kpis.order_fill_rate_after:.1%} of orders"
        )
    rows = {
        "Trucks": trucks if len(plan.trucks) else "none",
        "Savings": f"{kpis.savings:,.2f} ({share:.1%}): operating cost {kpis.operating_cost:,.2f}, "
        f"against {kpis.baseline_cost:,.2f} with no trucks",
        "Fill rate": fill_rate,
        "Gap": _proof(result),
    }
    return "\n".join(
        [
            f"{inputs.site_name}, night of {inputs.business_date}",
            *(f"  {label:<10} {text}" for label, text in rows.items()),
            *(f"  {'Warning':<10} {warning}" for warning in result.warnings),
        ]
    )
