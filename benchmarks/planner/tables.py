"""The runs as Markdown tables."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks.planner.results import (
    CROSSFILL,
    PEERS,
    SOLVERS,
    BestKnown,
    Run,
    by_night,
    cheapest,
    listed_cost,
)
from benchmarks.planner.sites import TENFOLD
from crossfill.errors import InputError

START, END = "<!-- results: start -->", "<!-- results: end -->"
MEASURES = ("Cost", "Against best known", "Bound", "Gap", "Time", "Memory")
BLANK = "–"


def every_run(runs: list[Run], best_known: BestKnown) -> str:
    """One row for each run."""
    rows = [
        [name, _limit(run), SOLVERS[run.solver], *_measures(run, night, best_known), run.note]
        for name, night in by_night(runs).items()
        for run in night
    ]
    return _markdown(["Site", "Limit", "Solver", *MEASURES, "Note"], rows)


def for_page(runs: list[Run], best_known: BestKnown) -> str:
    """Every table of docs/benchmarks.md that has rows, under its heading."""
    own = [run for run in runs if run.optimum is None and not run.site.endswith(TENFOLD)]
    tables = {
        "Crossfill": summary(own, best_known),
        "The peers' costs against Crossfill's": peers(own),
        "Published problems": classics(runs),
        "Ten times the SKUs": scaling(runs),
    }
    return "\n\n".join(f"### {title}\n\n{table}" for title, table in tables.items() if table)


def summary(runs: list[Run], best_known: BestKnown) -> str:
    """One row for each night and limit: Crossfill's figures, and the cheapest peer's cost."""
    rows = []
    for name, night, ours, others in _heats(runs):
        best = min(others.values(), key=lambda run: (run.cost is None, run.cost), default=None)
        size, figures = f"{ours.dcs} × {ours.skus:,}", _measures(ours, night, best_known)
        rows.append([name, size, _limit(ours), *figures, _beside(best, ours)])
    return _markdown(["Site", "DCs × SKUs", "Limit", *MEASURES, "Best peer"], rows)


def peers(runs: list[Run]) -> str:
    """One row for each night and limit, with each peer's cost beside Crossfill's."""
    rows = [
        [name, _limit(ours), *(_beside(others.get(peer), ours) for peer in PEERS)]
        for name, _, ours, others in _heats(runs)
        if others
    ]
    return _markdown(["Site", "Limit", *PEERS.values()], rows)


def classics(runs: list[Run]) -> str:
    """How many published problems each solver gets right. A name's first word is its family."""
    families = defaultdict(list)
    for run in runs:
        if run.optimum and not run.changes:
            order = list(SOLVERS).index(run.solver)
            excess = math.inf if run.cost is None else run.cost / run.optimum - 1
            families[run.site.split("-")[0], run.time_limit, order].append((run, excess))
    rows = []
    for (family, *_), results in sorted(families.items()):
        first, worst = results[0][0], max(excess for _, excess in results)
        counts = (
            len(results),
            *(sum(excess <= most for _, excess in results) for most in (1e-9, 0.01)),
            sum(run.gap is not None and run.gap <= 0.1 for run, _ in results),
        )
        most = "no plan" if math.isinf(worst) else f"{worst:+z.2%}"
        rows.append([family, _limit(first), SOLVERS[first.solver], *map(str, counts), most])
    titles = ("Problems", "Optimal", "Within 1%", "Proven within 10%", "Worst")
    return _markdown(["Family", "Limit", "Solver", *titles], rows)


def scaling(runs: list[Run]) -> str:
    """For each preset that also ran with ten times the SKUs: how time and memory grew."""
    longest = {
        night[0].night: (ours[-1], cheapest(night, {}))
        for night in by_night(runs).values()
        if (ours := [run for run in night if run.solver == CROSSFILL and run.curve])
    }
    rows = []
    for (site, *rest), (small, best) in longest.items():
        if tenfold := longest.get((site + TENFOLD, *rest)):
            large = tenfold[0]
            times = seconds_to_come_near(small, best), seconds_to_come_near(*tenfold)
            memory = small.peak_bytes / 1e9, large.peak_bytes / 1e9
            skus = f"{small.skus:,} → {large.skus:,}"
            rows.append([site, skus, _growth(*times, "s"), _growth(*memory, "GB")])
    return _markdown(["Site", "SKUs", "Time to come within 1%", "Memory"], rows)


def seconds_to_come_near(run: Run, best: float) -> float | None:
    return next((seconds for seconds, cost in run.curve if cost <= 1.01 * best + 0.005), None)


def write_into(page: Path, tables: str) -> None:
    """Replace what stands between the page's two markers."""
    before, start, rest = page.read_text(encoding="utf-8").partition(START)
    _, end, after = rest.partition(END)
    if not (start and end):
        raise InputError(f"{page} needs the lines {START} and {END} around the tables.")
    page.write_text(f"{before}{START}\n\n{tables}\n\n{END}{after}", encoding="utf-8")


def _heats(runs: list[Run]) -> Iterator[tuple[str, list[Run], Run, dict[str, Run]]]:
    """For each night and limit that Crossfill ran: its name, its runs, ours, and the peers'."""
    for name, night in by_night(runs).items():
        for _, heat in itertools.groupby(night, _limit):
            entries = {run.solver: run for run in heat}
            if ours := entries.pop(CROSSFILL, None):
                yield name, night, ours, entries


def _limit(run: Run) -> str:
    return f"{run.time_limit:g} s"


def _measures(run: Run, night: list[Run], best_known: BestKnown) -> list[str]:
    bound = BLANK if run.lower_bound is None else f"{run.lower_bound:,.0f}"
    if (run.lower_bound or 0) > cheapest(night, best_known) + 0.01:
        bound += " (FALSE)"
    return [
        "no plan" if run.cost is None else f"{run.cost:,.0f}",
        _distance(run.cost, listed_cost(run, best_known)),
        bound,
        BLANK if run.gap is None else f"{run.gap:.2%}",
        f"{run.seconds:.1f} s",
        f"{run.peak_bytes / 1e9:.2f} GB",
    ]


def _distance(cost: float | None, reference: float | None) -> str:
    return BLANK if cost is None or not reference else f"{cost / reference - 1:+z.2%}"


def _beside(peer: Run | None, ours: Run) -> str:
    if peer is None:
        return BLANK
    if peer.cost is None:
        return "no plan"
    return _distance(peer.cost, ours.cost) if ours.cost else f"{peer.cost:,.0f}"


def _growth(small: float | None, large: float | None, unit: str) -> str:
    if not small or not large:
        return "not reached"
    return f"{small:.2f} {unit} → {large:.2f} {unit} (× {large / small:.1f})"


def _markdown(header: Sequence[str], rows: list[list[str]]) -> str:
    """A table that lines up as plain text too, without the columns that have nothing to say."""
    columns = [cells for cells in zip(header, *rows, strict=True) if set(cells[1:]) - {"", BLANK}]
    padded = []
    for title, *cells in columns:
        width = max(3, *map(len, (title, *cells)))
        text = title in ("Site", "Family", "Solver", "Note")
        align, rule = (str.ljust, "-" * width) if text else (str.rjust, "-" * (width - 1) + ":")
        padded.append([align(cell, width) for cell in (title, rule, *cells)])
    return "\n".join(f"| {' | '.join(line)} |" for line in zip(*padded, strict=True))
