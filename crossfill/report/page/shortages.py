"""The report's section on the shortages that remain."""

from collections.abc import Sequence

from crossfill.report.drawing import charts
from crossfill.report.drawing.chart import Chart
from crossfill.report.drawing.svg import ORANGE
from crossfill.report.formats import count, money, money_like, percent
from crossfill.report.page.document import Section, Table
from crossfill.report.page.facts import Night, Reason, Shortage

REASON_LABELS = {
    "no_surplus": "No surplus in the network",
    "other_region": "Surplus only in another region",
    "went_elsewhere": "Surplus went to other DCs",
    "override": "Dispatcher's override",
    "no_lane": "No route within the window",
    "protected": "Stock protected",
    "less_than_case": "Less than a case",
    "too_big": "Too big for a truck",
    "trucks_full": "Trucks full",
    "truck_limit": "Fleet or lane limit reached",
    "not_worth_handling": "Not worth the handling",
    "not_worth_truck": "Not worth a truck",
    "frozen": "Position frozen",
    "planner_stopped": "Planning stopped early",
    "not_recorded": "Reason not recorded",
}


def shortages_section(night: Night) -> Section | None:
    """Why shortages remain, and the dearest of them."""
    if not night.reasons:
        return None
    figures, main = night.figures, night.reasons[0]
    text = (
        f"The shortage that remains is {count(figures.shortage_after, 'unit')}, and costs "
        f"{money(figures.shortage_cost)}. "
    )
    blocks: list[Chart | Table] = []
    if len(night.reasons) == 1:
        text += main.explanation
    else:
        if figures.shortage_cost:
            share = percent((main.shortage_cost or 0) / figures.shortage_cost, 0)
            label = _label(main.reason)
            text += f"The main reason, with {share} of that cost: {label[0].lower()}{label[1:]}."
        blocks += _reasons(night.reasons)
    listed = night.dearest_shortages
    write = money_like(shortage.shortage_cost for shortage in listed)
    more = f"The shortage_reasons view has all {night.short_positions:,} shortages."
    blocks.append(
        Table(
            "The dearest shortages",
            ["DC", "Item", "Why it is still short", "Units", "Cost"],
            [
                [*_shortage_row(night, shortage), write(shortage.shortage_cost)]
                for shortage in listed
            ],
            text_columns=3,
            note=more if night.short_positions > len(listed) else "",
            shown=10,
        )
    )
    return Section("What is still short, and why", text, blocks)


def _reasons(reasons: Sequence[Reason]) -> list[Chart | Table]:
    labels = [_label(reason.reason) for reason in reasons]
    amounts = {"Cost": [reason.shortage_cost for reason in reasons]}
    write = money_like(amounts["Cost"])
    rows = [
        [reason.explanation, f"{reason.units:,}", write(reason.shortage_cost)] for reason in reasons
    ]
    return [
        charts.bars("Cost by reason", labels, amounts, colors=[ORANGE]),
        Table("The reasons in full", ["Reason", "Units", "Cost"], rows, wide=False),
    ]


def _label(reason: str) -> str:
    return REASON_LABELS.get(reason, reason)


def _shortage_row(night: Night, shortage: Shortage) -> list[str]:
    why = "; ".join(
        _label(reason) + (f"\u00a0({units:,})" if len(shortage.reasons) > 1 else "")
        for reason, units in shortage.reasons
    )
    item = f"{shortage.sku} · {shortage.item_name}" if shortage.item_name else shortage.sku
    return [night.names[shortage.dc], item, why, f"{shortage.units:,}"]
