"""Publishes a year of nights, and times the last ones: `python -m benchmarks.warehouse [SITE]`.

The targets: with a year stored, publishing takes under 5 s and the file is under 500 MB. With 60
nights stored, each cookbook query answers in under a second.
"""

import argparse
import datetime
import itertools
import re
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import duckdb
from rich.console import Console
from rich.progress import track

from crossfill.demo import generate_site
from crossfill.intake import extract_dates, load_settings, override_settings, read_night
from crossfill.night.result import NightResult
from crossfill.pipeline import plan_night
from crossfill.warehouse import begin_run

MOST_PUBLISH_SECONDS, MOST_MEGABYTES, MOST_QUERY_SECONDS = 5, 500, 1
COOKBOOK_NIGHTS, TIMED_NIGHTS = 60, 5
COOKBOOK = Path(__file__).parents[1] / "docs" / "cookbook.md"
QUICK_PLANNING = {"planner.time_limit_seconds": 2, "planner.target_gap": 0.02}


def cookbook() -> dict[str, str]:
    """The cookbook's queries, by question."""
    text = COOKBOOK.read_text(encoding="utf-8")
    return dict(re.findall(r"^## ([^\n]+).*?```sql\n(.*?)```", text, re.MULTILINE | re.DOTALL))


def nights(site: Path, distinct: int) -> Iterator[NightResult]:
    """The plans of the site's first nights, over and over, each under the next date."""
    settings = override_settings(load_settings(site), QUICK_PLANNING)
    dates = extract_dates(site)[:distinct]
    plans = (plan_night(read_night(site, date, settings)) for date in dates)
    for day, result in enumerate(itertools.cycle(plans)):
        date = dates[0] + datetime.timedelta(days=day)
        yield replace(result, inputs=replace(result.inputs, business_date=date))


def publish(path: Path, result: NightResult, *, announce: bool) -> float:
    """The seconds that a run spends on the warehouse: its `running` row, and then its plan."""
    start = time.perf_counter()
    with begin_run(path, result.inputs.site_name, announce=announce) as run:
        run.publish(result)
    return time.perf_counter() - start


def time_queries(path: Path) -> dict[str, float]:
    """The seconds for each question, on a connection of its own that has nothing cached."""
    seconds = {}
    for question, sql in cookbook().items():
        start = time.perf_counter()
        with duckdb.connect(path, read_only=True) as db:
            db.execute(sql).fetchall()
        seconds[question] = time.perf_counter() - start
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", nargs="?", type=Path, help="default: a generated 12 x 1,400")
    parser.add_argument("--nights", type=int, default=365, help="nights to store")
    parser.add_argument("--distinct", type=int, default=10, help="nights to plan, and then repeat")
    arguments = parser.parse_args()
    if min(arguments.nights, arguments.distinct) < 1:
        parser.error("--nights and --distinct must be at least 1")
    total, early = arguments.nights, min(COOKBOOK_NIGHTS, arguments.nights)

    with tempfile.TemporaryDirectory(prefix="crossfill-") as folder:
        path = Path(folder, "warehouse.duckdb")
        site = arguments.site or generate_site(
            Path(folder, "site"), dcs=12, skus=1400, nights=arguments.distinct, order_ids=True
        )
        results = itertools.islice(nights(site, arguments.distinct), total)
        seconds, queries, positions = [], {}, 0
        progress = track(results, "Publishing", total=total, console=Console(stderr=True))
        for stored, result in enumerate(progress, 1):
            seconds.append(publish(path, result, announce=stored > total - TIMED_NIGHTS))
            positions += result.positions.height
            if stored in (early, total):
                queries[stored] = time_queries(path)
        megabytes = path.stat().st_size / 1e6

    print(f"{total} nights, {positions:,} positions\n")
    print(f"{'Seconds, by nights stored':<70}", *(f"{stored:>6}" for stored in queries))
    for question in queries[total]:
        print(f"{question:<70}", *(f"{times[question]:>6.2f}" for times in queries.values()))
    figures = [
        ("Slowest of the last publishes", max(seconds[-TIMED_NIGHTS:]), MOST_PUBLISH_SECONDS, "s"),
        ("File", megabytes, MOST_MEGABYTES, "MB"),
        (f"Slowest query at {early} nights", max(queries[early].values()), MOST_QUERY_SECONDS, "s"),
    ]
    print()
    for name, figure, most, unit in figures:
        verdict = "met" if figure < most else "MISSED"
        print(f"{name}: {figure:.2f} {unit} (target: under {most} {unit}, {verdict})")
    sys.exit(any(figure >= most for _, figure, most, _ in figures))


if __name__ == "__main__":
    main()
