"""The night's page: its answer, its headline figures and the order of its sections."""

from crossfill.report.formats import count, day, money, percent
from crossfill.report.page import sections
from crossfill.report.page.document import Headline, Page
from crossfill.report.page.facts import Figures, Night
from crossfill.report.page.shortages import shortages_section
from crossfill.report.page.truck_sections import loads_section, map_section

WIDE_GAP = 0.05
TERMS = (
    (
        "Cross filling",
        "Filling one distribution center's (DC's) shortage overnight from another's surplus.",
    ),
    (
        "Shortage cost",
        "What it costs to leave ordered units undelivered: each unit's price times its shortage "
        "rate. All amounts are rounded, and in the currency of the site's files.",
    ),
    (
        "Savings",
        "The shortage cost that the trucks avoid, less the cost of trucking and handling.",
    ),
    (
        "Fill rate",
        "The share of ordered units that customers get in the morning. The order fill rate is "
        "the share of orders that they get in full.",
    ),
    (
        "Gap",
        "How far, at most, the plan's cost is above that of the best plan possible. It is "
        "proven, and the true distance is often smaller.",
    ),
    (
        "Lane and window",
        "A lane joins two DCs. A truck may drive it only if the round trip fits in the window, "
        "the hours that the night allows.",
    ),
    (
        "Frozen",
        "Stock whose true level is unknown, because of a fault in the night's files. It is "
        "neither shipped nor refilled.",
    ),
    (
        "Chain",
        "A DC ships from its own shelf while another refills it the same night, so that a "
        "surplus helps a DC beyond one truck's reach.",
    ),
)


def night_page(night: Night) -> Page:
    """Everything that the report says, in order. A section with nothing to show is left out."""
    date = night.figures.business_date
    answer, text = _answer(night)
    warnings = night.warnings + _gap_warnings(night)
    chosen = [
        map_section(night),
        sections.costs(night),
        loads_section(night),
        shortages_section(night),
        sections.trends(night),
        sections.dcs(night),
        sections.rejected_rows(night),
    ]
    return Page(
        title=f"{night.site}, night of {date:%A} {day(date)}",
        answer=answer,
        text=text if warnings else f"{text} There are no warnings.",
        headlines=_headlines(night),
        warnings=warnings,
        sections=[section for section in chosen if section],
        terms=TERMS,
        footer=f"The plan of run {night.run_id}.",
    )


def _answer(night: Night) -> tuple[str, str]:
    figures = night.figures
    if not figures.demand:
        return "No trucks are needed: nothing was ordered.", "The plan is empty."
    if not figures.shortage_before:
        return (
            "No trucks are needed: no DC is short.",
            f"Each DC fills its orders from its own stock, {count(figures.demand, 'unit')} in all.",
        )
    if not figures.trucks:
        stopped = "Planning ran out of time before it found a trip that pays. "
        return (
            f"No trucks run, and shortages cost {money(figures.shortage_cost)}.",
            f"{stopped if night.ran_out_of_time else ''}The DCs are "
            f"{count(figures.shortage_after, 'unit')} short of the {figures.demand:,} ordered. "
            "The reasons are below.",
        )
    filled = figures.shortage_before - figures.shortage_after
    return (
        f"Cross filling saves {money(figures.savings)} with {count(figures.trucks, 'truck')}.",
        f"The DCs were {count(figures.shortage_before, 'unit')} short, and the plan fills "
        f"{filled:,} of them from other DCs' stock. That avoids "
        f"{money(figures.baseline_cost - figures.shortage_cost)} of shortage cost, and takes "
        f"{money(figures.trucking_cost + figures.handling_cost)} in trucking and handling.",
    )


def _gap_warnings(night: Night) -> list[str]:
    if night.figures.gap <= WIDE_GAP:
        return []
    advice = " A longer time limit may narrow the gap." if night.ran_out_of_time else ""
    return [
        f"The plan keeps every rule, but one up to {percent(night.figures.gap, 2)} cheaper has "
        f"not been ruled out.{advice}"
    ]


def _headlines(night: Night) -> list[Headline]:
    figures = night.figures
    share = figures.savings / figures.baseline_cost if figures.baseline_cost else None
    headlines = [
        Headline(
            "Savings",
            money(figures.savings),
            "nothing to save" if share is None else f"{percent(share)} off the night's cost",
        ),
        _rate("Fill rate", "units", figures.item_fill_rate_before, figures.item_fill_rate_after),
    ]
    before, after = figures.order_fill_rate_before, figures.order_fill_rate_after
    if before is not None and after is not None:
        headlines.append(_rate("Order fill rate", "orders", before, after))
    carrying = f"carrying {count(figures.units_shipped, 'unit')}"
    return [
        *headlines,
        Headline("Trucks", f"{figures.trucks:,}", carrying if night.lanes else "nothing moves"),
        Headline("Gap to the best plan", percent(figures.gap, 2), _gap_note(night, figures)),
    ]


def _rate(label: str, of: str, before: float, after: float) -> Headline:
    decimals = 2 if percent(before) == percent(after) and before != after else 1
    change = f", up from {percent(before, decimals)}" if after > before else ""
    return Headline(label, percent(after, decimals), f"of {of}{change}")


def _gap_note(night: Night, figures: Figures) -> str:
    most = figures.operating_cost - figures.lower_bound
    if most < 0.005:
        return "no plan can save more"
    late = "time ran out; " if night.ran_out_of_time else ""
    return f"{late}at most {money(most)} more could be saved"
