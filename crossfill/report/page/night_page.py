"""The night's page: its answer, its headline figures and the order of its sections."""

from crossfill.report.caveats import tours_caveat
from crossfill.report.formats import count, moment, money, night_of, percent
from crossfill.report.page import sections
from crossfill.report.page.dispatcher_sections import changes_section, overrides_section
from crossfill.report.page.document import Headline, Notice, Page
from crossfill.report.page.facts import Figures, Night
from crossfill.report.page.glossary import TERMS
from crossfill.report.page.shortages import shortages_section
from crossfill.report.page.truck_sections import loads_section, map_section

WIDE_GAP = 0.05


def night_page(night: Night) -> Page:
    """Everything that the report says, in order. A section with nothing to show is left out."""
    answer, text = _answer(night)
    warnings = night.warnings + _gap_warnings(night)
    if caveat := tours_caveat(night.figures.gap, night.allowed_tours):
        text += f" {caveat}"
    chosen = [
        changes_section(night),
        overrides_section(night),
        map_section(night),
        sections.costs(night),
        loads_section(night),
        shortages_section(night),
        sections.trends(night),
        sections.dcs(night),
        sections.rejected_rows(night),
    ]
    return Page(
        title=f"{night.site}, {night_of(night.figures.business_date)}",
        answer=answer,
        text=text if warnings or night.unusual else f"{text} There are no warnings.",
        headlines=_headlines(night),
        warnings=warnings,
        sections=[section for section in chosen if section],
        terms=TERMS,
        footer=f"The plan of run {night.run_id}, as it stood when this page was made.",
        notices=_notices(night),
        stamp=f"Released {moment(night.released_at)}" if night.released_at else "Draft",
    )


def _notices(night: Night) -> list[Notice]:
    notices = []
    if night.unusual:
        notices.append(
            Notice("This night is unlike those before it: check its files", night.unusual)
        )
    if night.is_pruned:
        kept = "Its figures are kept. Its trucks, shipments and single shortages are gone."
        notices.append(Notice("This night was pruned", [kept]))
    return notices


def _answer(night: Night) -> tuple[str, str]:
    figures = night.figures
    if not figures.trucks:
        return _answer_without_trucks(night)
    trucks = count(figures.trucks, "truck")
    spent = f"takes {money(figures.trucking_cost + figures.handling_cost)} in trucking and handling"
    filled = figures.shortage_before - figures.shortage_after
    avoided = figures.baseline_cost - figures.shortage_cost
    if filled > 0 and avoided > 0:
        text = (
            f"The DCs were {count(figures.shortage_before, 'unit')} short, and the plan fills "
            f"{filled:,} of them from other DCs' stock. That avoids {money(avoided)} of shortage "
            f"cost, and {spent}."
        )
    else:
        text = (
            f"Shortages cost {money(figures.shortage_cost)} with the plan and "
            f"{money(figures.baseline_cost)} without it, and it {spent}."
        )
    if any(override.action == "send" for override in night.overrides):
        text += " These figures include what the dispatcher ordered sent, whatever it costs."
    if figures.savings < 0:
        return (
            f"The plan costs {money(-figures.savings)} more than sending nothing, with {trucks}.",
            text,
        )
    return f"Cross filling saves {money(figures.savings)} with {trucks}.", text


def _answer_without_trucks(night: Night) -> tuple[str, str]:
    figures = night.figures
    if not figures.demand:
        return "No trucks are needed: nothing was ordered.", "The plan is empty."
    if not figures.shortage_before:
        return (
            "No trucks are needed: no DC is short.",
            f"Each DC fills its orders from its own stock, {count(figures.demand, 'unit')} in all.",
        )
    stopped = "Planning ran out of time before it found a trip that pays."
    sentences = (
        night.why_empty or (stopped if night.ran_out_of_time else ""),
        f"The DCs are {count(figures.shortage_after, 'unit')} short of the "
        f"{figures.demand:,} ordered.",
    )
    answer = f"No trucks run, and shortages cost {money(figures.shortage_cost)}."
    return answer, " ".join(sentences).lstrip()


def _gap_warnings(night: Night) -> list[str]:
    if night.figures.gap <= WIDE_GAP or night.allowed_tours:
        return []
    advice = " A longer time limit may narrow the gap." if night.ran_out_of_time else ""
    return [
        f"The plan keeps every rule, but one up to {percent(night.figures.gap, 2)} cheaper has "
        f"not been ruled out.{advice}"
    ]


def _headlines(night: Night) -> list[Headline]:
    figures = night.figures
    headlines = [
        Headline("Savings", money(figures.savings), _savings_note(figures)),
        _rate("Fill rate", "units", figures.item_fill_rate_before, figures.item_fill_rate_after),
    ]
    before, after = figures.order_fill_rate_before, figures.order_fill_rate_after
    if before is not None and after is not None:
        headlines.append(_rate("Order fill rate", "orders", before, after))
    carrying = f"carrying {count(figures.units_shipped, 'unit')}"
    if figures.tours:
        carrying = f"with {count(figures.tours, 'tour')}, {carrying}"
    return [
        *headlines,
        Headline("Trucks", f"{figures.trucks:,}", carrying if figures.trucks else "nothing moves"),
        Headline("Gap to the best plan", percent(figures.gap, 2), _gap_note(night, figures)),
    ]


def _savings_note(figures: Figures) -> str:
    if figures.savings < 0:
        return "the overrides cost more than the trucks save"
    if not figures.baseline_cost:
        return "nothing to save"
    return f"{percent(figures.savings / figures.baseline_cost)} off the night's cost"


def _rate(label: str, of: str, before: float, after: float) -> Headline:
    decimals = 2 if percent(before) == percent(after) and before != after else 1
    way = "up" if after > before else "down"
    change = f", {way} from {percent(before, decimals)}" if after != before else ""
    return Headline(label, percent(after, decimals), f"of {of}{change}")


def _gap_note(night: Night, figures: Figures) -> str:
    most = figures.operating_cost - figures.lower_bound
    if most < 0.005:
        return "no plan can save more"
    late = "time ran out; " if night.ran_out_of_time else ""
    return f"{late}at most {money(most)} more could be saved"
