"""The report's sections on costs, the history, the DCs and the rejected rows."""

from collections.abc import Sequence

from crossfill.report.drawing import charts
from crossfill.report.drawing.chart import Chart
from crossfill.report.formats import count, day, money, money_like, percent
from crossfill.report.page.document import Section, Table
from crossfill.report.page.facts import Figures, Night
from crossfill.report.page.truck_sections import NO_REGION


def costs(night: Night) -> Section | None:
    """The night with and without its trucks, and the same by region."""
    figures = night.figures
    if not figures.trucks:
        return None
    terms = {
        "Shortages": (figures.baseline_cost, figures.shortage_cost),
        "Trucking": (0.0, figures.trucking_cost),
        "Handling": (0.0, figures.handling_cost),
    }
    write = money_like(amount for pair in terms.values() for amount in pair)

    def row(name: str, without: float, with_trucks: float) -> list[str]:
        change = with_trucks - without
        return [name, write(without), write(with_trucks), f"{'+' * (change > 0)}{write(change)}"]

    blocks: list[Chart | Table] = [
        charts.bars(
            "Cost without and with cross filling",
            ["Without", "With"],
            terms,
            stacked=True,
            colors=charts.COST_COLORS,
        ),
        Table(
            "In figures",
            ["Cost", "Without", "With", "Change"],
            [row(name, *amounts) for name, amounts in terms.items()],
            total=row("Operating cost", figures.baseline_cost, figures.operating_cost),
            note=f"Holding the stock costs {money(figures.holding_cost)} more, either way.",
            wide=False,
        ),
    ]
    if night.regions:
        blocks.append(_regions(night))
    text = (
        f"With no trucks, the night's shortages would cost {money(figures.baseline_cost)}. With "
        f"them, shortages, trucking and handling together cost {money(figures.operating_cost)}."
    )
    return Section("What it costs", text, blocks)


def _regions(night: Night) -> Table:
    write = money_like(region.baseline_cost for region in night.regions)
    rows = [
        [
            region.region or NO_REGION,
            f"{region.dcs:,}",
            f"{region.trucks:,}",
            _change(region.item_fill_rate_before, region.item_fill_rate_after),
            *map(write, (region.baseline_cost, region.operating_cost, region.savings)),
        ]
        for region in night.regions
    ]
    headings = ["Region", "DCs", "Trucks", "Fill rate", "Cost without", "Cost with", "Savings"]
    return Table("By region", headings, rows, shown=12)


def _change(before: float, after: float) -> str:
    return percent(after) if before == after else f"{percent(before)} →\u00a0{percent(after)}"


def trends(night: Night) -> Section:
    """The nights up to this one."""
    history = night.history
    if len(history) == 1:
        return Section("Trends", "This is the first published night. Trends begin with the second.")
    dates = [figures.business_date for figures in history]
    total = sum(figures.savings for figures in history)
    text = (
        f"Over {count(len(history), 'night')} from {day(dates[0])} to this one, cross filling "
        f"{'saved' if total >= 0 else 'cost'} {money(abs(total))}, or "
        f"{money(abs(total) / len(history))} a night. Each night's savings are against sending "
        "nothing that night, so the lasting gain can be smaller."
    )

    def pair(title: str, with_trucks: str, without: str, unit: charts.Unit) -> Chart:
        series = {
            "With cross filling": _column(history, with_trucks),
            "Without": _column(history, without),
        }
        return charts.lines(
            title,
            dates,
            series,
            unit=unit,
            from_zero=unit is not charts.PERCENT,
            colors=charts.WITH_AND_WITHOUT,
        )

    blocks = [
        charts.lines("Savings", dates, {"Savings": _column(history, "savings")}),
        charts.lines("Trucks", dates, {"Trucks": _column(history, "trucks")}, unit=charts.COUNT),
        pair("Fill rate", "item_fill_rate_after", "item_fill_rate_before", charts.PERCENT),
        pair("Operating cost", "operating_cost", "baseline_cost", charts.MONEY),
    ]
    return Section("Trends", text, blocks)


def _column(history: Sequence[Figures], name: str) -> list[float]:
    return [getattr(figures, name) for figures in history]


def dcs(night: Night) -> Section | None:
    """One row for each DC, the dearest remaining shortage first."""
    if not night.figures.demand:
        return None
    has_regions = bool(night.regions)
    write = money_like(dc.shortage_cost for dc in night.dcs)
    rows = [
        [
            night.names[dc.dc],
            *[dc.region or NO_REGION] * has_regions,
            *(f"{number:,}" for number in (dc.trucks, dc.shipped, dc.received)),
            _change(dc.item_fill_rate_before, dc.item_fill_rate_after) if dc.demand else "–",
            f"{dc.shortage_after:,}",
            write(dc.shortage_cost),
        ]
        for dc in sorted(night.dcs, key=lambda dc: (-(dc.shortage_cost or 0), -dc.shortage_after))
    ]
    headings = ["DC", *["Region"] * has_regions, "Trucks sent", "Units out", "Units in"]
    headings += ["Fill rate", "Units still short", "Shortage cost"]
    table = Table(
        "Dearest remaining shortage first", headings, rows, text_columns=1 + has_regions, shown=15
    )
    return Section("DC by DC", blocks=[table])


def rejected_rows(night: Night) -> Section | None:
    """The input rows that the plan does not take into account."""
    if not night.rejected_rows:
        return None
    rows = [
        [file, "" if line is None else str(line), reason]
        for file, line, reason in night.rejected_rows
    ]
    text = f"The plan was made without {count(night.rejected_row_count, 'row')} of the input."
    if night.rejected_row_count > len(rows):
        text += " The rejected_rows view has them all."
    table = Table("By file and line", ["File", "Line", "Reason"], rows, text_columns=3, shown=10)
    return Section("Rows set aside", text, [table])
