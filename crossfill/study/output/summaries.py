"""Each study's answer in a sentence and a table, for the terminal and for its page."""

import datetime
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from crossfill.report.formats import count, number, percent, printable
from crossfill.report.page.document import Table
from crossfill.study.compare import Comparison, Scenario
from crossfill.study.simulate import SIDES, Simulation
from crossfill.study.tune import Tuning
from crossfill.study.tuning.trial import RULES

RULE_NAMES = ("Current", "Newsvendor", "Tuned")


def _money(amount: float) -> str:
    return f"{amount:z,.2f}"


def _rate(share: float) -> str:
    return percent(share, 2)


def _points(change: float) -> str:
    return f"{change * 100:+z.2f} pt"


def _signed(write: Callable[[float], str]) -> Callable[[float], str]:
    return lambda change: ("+" if change > 1e-9 else "-" * (change < -1e-9)) + write(abs(change))


FIGURES: dict[str, tuple[str, Callable[[float], str]]] = {
    "trucking_cost": ("Trucking", _money),
    "handling_cost": ("Handling", _money),
    "shortage_cost": ("Shortage", _money),
    "operating_cost": ("Operating cost", _money),
    "holding_cost": ("Holding", _money),
    "total_cost": ("Total cost", _money),
    "item_fill_rate_after": ("Item fill rate", _rate),
    "order_fill_rate_after": ("Order fill rate", _rate),
    "trucks": ("Trucks", number),
    "average_stock_units": ("Average stock, units", number),
    "average_stock_value": ("Average stock, value", _money),
    "average_backlog_units": ("Average backlog, units", number),
}


@dataclass(frozen=True)
class Summary:
    """What a study found."""

    title: str
    answer: str
    text: str
    tables: Sequence[Table]

    def __str__(self) -> str:
        blocks = [f"{self.title}\n{self.text}", *map(_aligned, self.tables), self.answer]
        return "\n\n".join(blocks)


def _aligned(table: Table) -> str:
    rows = [[printable(str(cell)) for cell in row] for row in (table.headings, *table.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join(
            cell.ljust(width) if place < table.text_columns else cell.rjust(width)
            for place, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        for row in rows
    ]
    return "\n".join(f"  {line}".rstrip() for line in (*lines, table.note) if line)


def span(dates: Sequence[datetime.date]) -> str:
    """`20 nights, 2026-03-02 to 2026-03-27`."""
    ends = f"{dates[0]} to {dates[-1]}" if len(dates) > 1 else f"{dates[0]}"
    return f"{count(len(dates), 'night')}, {ends}"


def _against(cost: float, other: float) -> str:
    """`1,520.00 (46.1%) less than`."""
    if abs(cost - other) < 0.005:
        return "the same as"
    share = f" ({percent(abs(cost - other) / other)})" if other else ""
    return f"{_money(abs(cost - other))}{share} {'less' if cost < other else 'more'} than"


def _figure_rows(columns: Sequence[dict[str, Any]], *, change: bool = False) -> list[list[str]]:
    rows = []
    for name, (label, write) in FIGURES.items():
        values = [column[name] for column in columns]
        if None in values or (name == "average_backlog_units" and not any(values)):
            continue
        rows.append([label, *map(write, values)])
        if change:
            rows[-1].append((_points if write is _rate else _signed(write))(values[-1] - values[0]))
    return rows


def summarize_comparison(comparison: Comparison) -> Summary:
    """The scenarios side by side, each against the first."""
    scenarios = comparison.scenarios
    first = scenarios[0].outcome

    def row(scenario: Scenario) -> list[str]:
        kpis, trucks = scenario.outcome.kpis, scenario.outcome.trucks
        changes = [
            _signed(_money)(kpis.operating_cost - first.kpis.operating_cost),
            _points(kpis.item_fill_rate_after - first.kpis.item_fill_rate_after),
            _signed(number)(trucks - first.trucks),
        ]
        cost, fill_rate, fleet = changes if scenario is not scenarios[0] else [""] * 3
        return [
            *scenario.values,
            *(_money(kpis.operating_cost), cost, _rate(kpis.item_fill_rate_after), fill_rate),
            *(number(trucks), fleet, *[number(scenario.outcome.tours)] * has_tours),
            *(_money(kpis.savings), _rate(kpis.gap)),
            *([_money(kpis.total_cost)] if holding_varies else []),
        ]

    holding_varies = len({round(each.outcome.kpis.holding_cost, 2) for each in scenarios}) > 1
    has_tours = any(each.outcome.tours for each in scenarios)
    names = list(scenarios[0].changes)
    headings = [*names, "Operating cost", "Change", "Item fill rate", "Change", "Trucks", "Change"]
    headings += [
        *["Tours"] * has_tours,
        "Savings",
        "Gap",
        *(["Total cost"] if holding_varies else []),
    ]
    best = max(scenarios, key=lambda each: round(each.outcome.kpis.savings, 2))
    answer = f"Cross filling saves most with {best}: {_money(best.outcome.kpis.savings)}."
    idle = [each for each in scenarios if not each.outcome.trucks]
    if len(idle) == len(scenarios):
        answer = "No truck runs in any of these scenarios."
    elif idle:
        where = f"with {idle[0]}" if len(idle) == 1 else f"in {len(idle)} of the scenarios"
        answer += f" No truck runs {where}."
    if len(reasons := {each.outcome.why_empty for each in idle}) == 1:
        answer += f" {printable(str(*reasons))}"
    return Summary(
        f"{comparison.site_name}, night of {comparison.business_date}: what if",
        answer,
        "Changes are against the first scenario, and savings against running no trucks.",
        [Table("Scenarios", headings, [row(each) for each in scenarios], len(names))],
    )


def summarize_simulation(simulation: Simulation) -> Summary:
    """The two sides, and their intervals if the history was resampled."""
    on, off = simulation.with_cross_filling.figures(), simulation.without_cross_filling.figures()
    headings = ["", "Without cross filling", "With cross filling"]
    tables = [Table("Totals", [*headings, "Change"], _figure_rows([off, on], change=True))]
    answer = f"Cross filling costs {_against(on['total_cost'], off['total_cost'])} going without."
    if simulation.net_savings < 0.99 * on["savings"] > 0:
        answer += (
            f" The nights' own savings add up to {_money(on['savings'])}, but they leave out what "
            "a transfer costs on later nights."
        )
    if intervals := simulation.intervals():

        def between(interval: dict[str, float], write: Callable[[float], str]) -> str:
            return f"{write(interval['low'])} to {write(interval['high'])}"

        def varies(interval: dict[str, float] | None) -> bool:
            return interval is not None and interval["low"] < interval["high"]

        rows = [
            [label, *(between(intervals[side][name], write) for side in reversed(SIDES))]
            for name, (label, write) in FIGURES.items()
            if any(varies(intervals[side][name]) for side in SIDES)
        ]
        note = f"From {intervals['resamples']} resampled histories, with seed {simulation.seed}."
        tables.append(Table("Resampled", ["95% interval", *headings[1:]], rows, note=note))
        answer += f" The saving's 95% interval is {between(intervals['net_savings'], _money)}."
    dates = [night.business_date for night in simulation.with_cross_filling.nights]
    return Summary(f"{simulation.site_name}, {span(dates)}", answer, str(simulation.policy), tables)


def summarize_tuning(tuning: Tuning) -> Summary:
    """What changes, and how the three rules fared in the test."""
    changes, cap = tuning.changes(), tuning.cap
    text = (
        f"Of {count(tuning.levels.height, 'level')}, {changes['raised']:,} go up and "
        f"{changes['lowered']:,} go down; {changes['without_evidence']:,} stay for want of demand."
        f"\nStock value goes from {_money(tuning.value('current'))} to "
        f"{_money(tuning.value('order_up_to'))}, "
        f"{'with no cap' if cap is None else f'under a cap of {_money(cap)}'}."
    )
    title = f"{tuning.site_name}, levels learned from {span(tuning.learned_from)}"
    if not (trial := tuning.trial):
        return Summary(title, "The levels are untested.", text, [])
    note = f"Replayed on {span(trial.tested_on)}."
    if trial.learned_from != tuning.learned_from:
        note += f" For this, levels were learned anew from {span(trial.learned_from)}."
    replays = trial.without_cross_filling, *(trial.replays[rule] for rule in RULES)
    rows = _figure_rows([replay.figures() for replay in replays])
    current, newsvendor, tuned = map(trial.cost, RULES)
    answer = (
        f"On nights that they did not learn from, tuned levels cost {_against(tuned, current)} "
        f"the current ones, and {_against(tuned, newsvendor)} the newsvendor rule's."
    )
    today, held = (trial.replays[rule].figures()["average_stock_value"] for rule in RULES[::2])
    if held < 0.99 * today:
        answer += f" Their stock is worth {_against(held, today)} today's."
    headings = ["", "Current, no trucks", *RULE_NAMES]
    return Summary(title, answer, text, [Table("The test", headings, rows, note=note)])
