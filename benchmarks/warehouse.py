"""Times a night with 10 nights stored, and with a year: `python -m benchmarks.warehouse [SITE]`.

The targets, with a year stored: publishing takes at most 1.5 times as long as with 10 nights, and
writes at most 5 times what a night adds to the file; comparing a night with its history takes under
a second; and a backfill's nights take no longer than with 10.
"""

import argparse
import datetime
import itertools
import re
import statistics
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import duckdb
import psutil

from crossfill.demo import generate_site
from crossfill.history import compare_with_history
from crossfill.intake import extract_dates, load_settings, override_settings, read_night
from crossfill.night.result import NightResult
from crossfill.pipeline import plan_night
from crossfill.warehouse import begin_run, known_nights
from crossfill.warehouse.storage.database import checkpoint, connect
from crossfill.warehouse.writing.pruning import prune

FEW_NIGHTS, TIMED_NIGHTS, DISTINCT_NIGHTS = 10, 5, 2
MOST_SLOWDOWN, MOST_BYTES_A_BYTE, MOST_COMPARING_SECONDS = 1.5, 5, 1
COOKBOOK = Path(__file__).parents[1] / "docs" / "cookbook.md"
QUICK_PLANNING = {"planner.time_limit_seconds": 3, "planner.target_gap": 0.05}


def nights(site: Path) -> Iterator[NightResult]:
    """The plans of the site's first nights, over and over."""
    settings = override_settings(load_settings(site), QUICK_PLANNING)
    dates = extract_dates(site)[:DISTINCT_NIGHTS]
    return itertools.cycle([plan_night(read_night(site, date, settings)) for date in dates])


def next_night(path: Path, results: Iterator[NightResult]) -> NightResult:
    """The next plan, under the date after the newest stored."""
    result, newest = next(results), max(known_nights(path).sources, default=None)
    date = newest + datetime.timedelta(days=1) if newest else result.inputs.business_date
    return replace(result, inputs=replace(result.inputs, business_date=date))


def publish(path: Path, result: NightResult, *, announce: bool) -> None:
    """All that a run does to the warehouse. A backfill's nights are not announced."""
    with begin_run(path, result.inputs.site_name, announce=announce) as run:
        run.publish(result)


def fill(path: Path, total: int) -> None:
    """Repeat the first nights' rows under later dates, until `total` nights are stored."""
    with connect(path, read_only=False) as db:
        tables = db.execute(
            """SELECT table_name FROM duckdb_columns() SEMI JOIN duckdb_tables() USING (table_oid)
            WHERE column_name = 'plan_id' AND table_name <> 'plans'"""
        ).fetchall()
        ((stored,),) = db.execute("SELECT count(*) FROM kpis").fetchall()
        db.begin()
        for shift in range(stored, total, DISTINCT_NIGHTS):
            first = f"WHERE plan_id <= {min(DISTINCT_NIGHTS, total - shift)}"
            run = f"md5(run_id || {shift}) AS run_id, business_date + {shift} AS business_date"
            db.execute(
                f"""INSERT INTO _crossfill.runs SELECT * REPLACE ({run}) FROM _crossfill.runs
                WHERE run_id IN (SELECT run_id FROM _crossfill.plans {first})"""
            )
            for table, changes in (("plans", f"{run}, "), *((name, "") for (name,) in tables)):
                db.execute(
                    f"""INSERT INTO _crossfill.{table}
                    SELECT * REPLACE ({changes}plan_id + {shift} AS plan_id)
                    FROM _crossfill.{table} {first}"""
                )
        db.commit()
        checkpoint(db)


def cost(action: Callable[..., object], *arguments: object, **options: object) -> tuple[float, int]:
    """The seconds that a call takes, and the bytes that it writes."""
    written, start = psutil.Process().io_counters().write_chars, time.perf_counter()
    action(*arguments, **options)
    return time.perf_counter() - start, psutil.Process().io_counters().write_chars - written


def measure(path: Path, results: Iterator[NightResult]) -> dict[str, float]:
    """Median seconds and mean megabytes of the next few nights."""
    comparing, running, backfilling = [], [], []
    for _ in range(TIMED_NIGHTS):
        result = next_night(path, results)
        comparing.append(cost(compare_with_history, result.inputs, path, accept_unusual=True))
        running.append(cost(publish, path, result, announce=True))
        backfilling.append(cost(publish, path, next_night(path, results), announce=False))
    return {
        "Comparing with history, s": statistics.median(seconds for seconds, _ in comparing),
        "Publishing, s": statistics.median(seconds for seconds, _ in running),
        "Publishing in a backfill, s": statistics.median(seconds for seconds, _ in backfilling),
        "Written by a run, MB": statistics.mean(written for _, written in running) / 1e6,
        "Slowest cookbook query, s": max(cost(ask, path, sql)[0] for sql in cookbook()),
        "The file, MB": path.stat().st_size / 1e6,
    }


def cookbook() -> list[str]:
    """The cookbook's queries."""
    return re.findall(r"```sql\n(.*?)```", COOKBOOK.read_text(encoding="utf-8"), re.DOTALL)


def ask(path: Path, sql: str) -> None:
    """On a connection of its own, which has nothing cached."""
    with duckdb.connect(path, read_only=True) as db:
        db.execute(sql).fetchall()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", nargs="?", type=Path, help="default: a generated 20 x 5,000")
    parser.add_argument("--nights", type=int, default=365, help="nights to store")
    arguments = parser.parse_args()
    if arguments.nights < FEW_NIGHTS + 2 * TIMED_NIGHTS:
        parser.error(f"--nights must be at least {FEW_NIGHTS + 2 * TIMED_NIGHTS}")

    with tempfile.TemporaryDirectory(prefix="crossfill-") as folder:
        path = Path(folder, "warehouse.duckdb")
        design = {"dcs": 20, "skus": 5000, "nights": DISTINCT_NIGHTS, "order_ids": True}
        results = nights(arguments.site or generate_site(Path(folder, "site"), **design))
        for _ in range(DISTINCT_NIGHTS):
            publish(path, next_night(path, results), announce=False)
        figures = []
        for total in (FEW_NIGHTS, arguments.nights):
            fill(path, total)
            figures.append(measure(path, results))
        dates = sorted(known_nights(path).sources)
        pruning, _ = cost(prune, path, dates[-30])
        pruned = path.stat().st_size / 1e6

    few, many = figures
    print(f"{next(results).positions.height:,} positions a night\n")
    print(f"{'Nights stored':<30}{FEW_NIGHTS:>10}{arguments.nights:>10}")
    for name in few:
        print(f"{name:<30}{few[name]:>10.2f}{many[name]:>10.2f}")
    night = many["The file, MB"] / len(dates)
    print(f"\nA night adds {night:.2f} MB.")
    print(f"Pruning all but 30 nights takes {pruning:.1f} s, and leaves {pruned:.0f} MB.\n")
    targets = [
        *(
            (f"{name[:-3]}, times as long", many[name] / few[name], MOST_SLOWDOWN)
            for name in few
            if name.startswith("Publishing")
        ),
        (
            "Written, times the night's bytes",
            many["Written by a run, MB"] / night,
            MOST_BYTES_A_BYTE,
        ),
        ("Comparing, s", many["Comparing with history, s"], MOST_COMPARING_SECONDS),
    ]
    for name, figure, most in targets:
        print(f"{name}: {figure:.2f} (at most {most}: {'met' if figure <= most else 'MISSED'})")
    sys.exit(any(figure > most for _, figure, most in targets))


if __name__ == "__main__":
    main()
