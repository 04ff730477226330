"""Each study as a page of charts."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import polars as pl

from crossfill.report.drawing import charts
from crossfill.report.drawing.chart import Chart
from crossfill.report.formats import money, number, percent
from crossfill.report.page.document import Headline, Page, Section, Table
from crossfill.study.compare import Comparison
from crossfill.study.output import summaries
from crossfill.study.replay.outcome import Replay, ReplayedNight
from crossfill.study.simulate import Simulation
from crossfill.study.tune import Tuning
from crossfill.study.tuning.trial import RULES

TERMS = {"Shortage": "shortage_cost", "Trucking": "trucking_cost", "Handling": "handling_cost"}
GLOSSARY = [
    ("Operating cost", "Trucking + handling + shortage: what a plan can change."),
    ("Total cost", "Operating cost + holding."),
    ("Item fill rate", "Units supplied by the next morning / units ordered."),
]
RULE_COLORS = (charts.GREY, charts.ORANGE, charts.BLUE)
CHANGES_SHOWN = 20


def _page(
    summary: summaries.Summary,
    warnings: Sequence[str],
    headlines: Sequence[Headline],
    sections: Sequence[Section],
    terms: Sequence[tuple[str, str]],
) -> Page:
    return Page(
        summary.title,
        summary.answer,
        summary.text,
        headlines=headlines,
        warnings=warnings,
        sections=sections,
        terms=[*GLOSSARY, *terms],
    )


def _costs(title: str, labels: Sequence[str], sides: Sequence[Mapping[str, Any]]) -> Chart:
    terms = TERMS | ({"Holding": "holding_cost"} if title == "Total cost" else {})
    series = {label: [side[name] for side in sides] for label, name in terms.items()}
    return charts.bars(title, labels, series, stacked=True, colors=charts.COST_COLORS)


def _by_night(
    title: str,
    replays: Mapping[str, Replay],
    figure: Callable[[ReplayedNight], float],
    **look: Any,
) -> Chart:
    dates = [night.business_date for night in next(iter(replays.values())).nights]
    series = {name: [figure(night) for night in each.nights] for name, each in replays.items()}
    return charts.lines(title, dates, series, **look)


def comparison_page(comparison: Comparison) -> Page:
    """Cost, savings, fill rate and trucks for each scenario."""
    summary, scenarios = summaries.summarize_comparison(comparison), comparison.scenarios
    labels = [", ".join(scenario.values) for scenario in scenarios]
    kpis = [scenario.outcome.kpis for scenario in scenarios]
    fill_rates = {"Item fill rate": [each.item_fill_rate_after for each in kpis]}
    trucks = {"Trucks": [scenario.outcome.trucks for scenario in scenarios]}
    blocks = [
        _costs("Operating cost", labels, [vars(each) for each in kpis]),
        charts.bars("Savings", labels, {"Savings": [each.savings for each in kpis]}),
        charts.bars("Item fill rate", labels, fill_rates, unit=charts.PERCENT),
        charts.bars("Trucks", labels, trucks, unit=charts.COUNT),
    ]
    text = f"Each bar is labelled with its {', '.join(scenarios[0].changes)}."
    sections = [Section("Side by side", text, [*blocks, *summary.tables])]
    terms = [("Gap", "The most by which a better plan could lower the operating cost.")]
    return _page(summary, comparison.warnings, [], sections, terms)


def simulation_page(simulation: Simulation) -> Page:
    """Totals with and without cross filling, then night by night."""
    summary = summaries.summarize_simulation(simulation)
    replays = {
        "With cross filling": simulation.with_cross_filling,
        "Without": simulation.without_cross_filling,
    }
    on, off = (replay.figures() for replay in replays.values())
    headlines = [Headline("Net savings", money(simulation.net_savings), "in total cost")]
    for name in ("item_fill_rate_after", "order_fill_rate_after", "average_stock_value"):
        write = money if name == "average_stock_value" else percent
        if on[name] is not None:
            label = summaries.FIGURES[name][0]
            headlines.append(Headline(label, write(on[name]), f"{write(off[name])} without"))
    colors = charts.WITH_AND_WITHOUT
    rates = {"unit": charts.PERCENT, "from_zero": False, "colors": colors}
    nightly = [
        _costs("Total cost", list(replays), [on, off]),
        _by_night("Total cost by night", replays, lambda n: n.kpis.total_cost, colors=colors),
        _by_night("Item fill rate", replays, lambda n: n.kpis.item_fill_rate_after, **rates),
        _by_night("Stock value in the morning", replays, lambda n: n.stock_value, colors=colors),
    ]
    sections = [
        Section("With and without", "Both sides meet the same orders.", nightly),
        Section("The figures", "", summary.tables),
    ]
    terms = [("Backlog", "Units still owed to customers after the morning's delivery.")]
    return _page(summary, simulation.warnings, headlines, sections, terms)


def tuning_page(tuning: Tuning) -> Page:
    """The test of the levels, and where they move stock."""
    summary = summaries.summarize_tuning(tuning)
    today = f"{money(tuning.value('current'))} today"
    headlines = [Headline("Stock value", money(tuning.value("order_up_to")), today)]
    sections = [_stock_section(tuning)]
    if trial := tuning.trial:
        replays = dict(
            zip(summaries.RULE_NAMES, map(trial.replays.__getitem__, RULES), strict=True)
        )
        blocks = [
            _costs("Total cost", list(replays), [each.figures() for each in replays.values()]),
            _by_night("By night", replays, lambda n: n.kpis.total_cost, colors=RULE_COLORS),
        ]
        text = "Each set of levels meets the same orders, with cross filling unless it says not."
        sections.insert(0, Section("Nights not learned from", text, [*blocks, *summary.tables]))
        headlines[:0] = [
            Headline(f"{name} levels", money(trial.cost(rule)), "total cost in the test")
            for name, rule in zip(summaries.RULE_NAMES[::-1], RULES[::-1], strict=True)
        ]
    terms = [("Newsvendor", "Levels from the same demand and cap, set as if no truck ever ran.")]
    return _page(summary, tuning.warnings, headlines, sections, terms)


def _stock_section(tuning: Tuning) -> Section:
    levels = tuning.levels.with_columns(
        change=(pl.col("order_up_to") - pl.col("current")) * pl.col("unit_price")
    )
    by_dc = (
        levels.group_by("dc")
        .agg((pl.col("current", "order_up_to") * pl.col("unit_price")).sum(), pl.sum("change"))
        .sort(pl.col("change").abs(), "dc", descending=[True, False])
        .head(CHANGES_SHOWN)
    )
    series = {"Current": by_dc["current"].to_list(), "Tuned": by_dc["order_up_to"].to_list()}
    largest = (
        levels.filter(pl.col("change") != 0)
        .sort(pl.col("change").abs(), descending=True, maintain_order=True)
        .head(CHANGES_SHOWN)
        .select("dc", "sku", "current", "order_up_to", "change")
    )
    rows = [
        [dc, sku, number(current), number(tuned), money(change)]
        for dc, sku, current, tuned, change in largest.iter_rows()
    ]
    headings = ["DC", "SKU", "Current", "Tuned", "Value"]
    blocks: list[Chart | Table] = [
        charts.bars("Stock value by DC", by_dc["dc"].to_list(), series, colors=RULE_COLORS[::2]),
        Table("The largest changes", headings, rows, text_columns=2, wide=False),
    ]
    return Section("Where the stock goes", "The largest changes in value come first.", blocks)
