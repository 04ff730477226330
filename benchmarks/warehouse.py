"""Times a night with 10 nights stored, and with a year: `python -m benchmarks.warehouse [SITE]`.

The targets, with a year stored: publishing takes at most 1.5 times as long as with 10 nights, and
writes at most 5 times what a night adds to the file; comparing a night with its history takes under
a second; and a backfill's nights take no longer than with 10.
"""

import argparse
import datetime
import itertools
import re
import shutil
import statistics
import sys
import tempfile
import time
from collections import defaultdict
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

FEW_NIGHTS, TIMED_NIGHTS, DISTINCT_NIGHTS, KEPT_NIGHTS = 10, 5, 2, 30
MOST_SLOWDOWN, MOST_BYTES_A_BYTE, MOST_COMPARING_SECONDS = 1.5, 5, 1
COMPARING, PUBLISHING = "Comparing with history, s", "Publishing, s"
BACKFILLING, WRITTEN, SIZE = "Publishing in a backfill, s", "Written by a run, MB", "The file, MB"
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


def measure(paths: list[Path], results: Iterator[NightResult]) -> list[dict[str, float]]:
    """Median seconds and mean megabytes. The files take turns, so that noise falls on all alike."""
    costs = defaultdict(list)
    for _, path in itertools.product(range(TIMED_NIGHTS), paths):
        result = next_night(path, results)
        costs[path, COMPARING].append(cost(compare_with_history, result.inputs, path, True))
        costs[path, PUBLISHING].append(cost(publish, path, result, announce=True))
        result = next_night(path, results)
        costs[path, BACKFILLING].append(cost(publish, path, result, announce=False))
    return [
        {
            name: statistics.median(seconds for seconds, _ in costs[path, name])
            for name in (COMPARING, PUBLISHING, BACKFILLING)
        }
        | {
            WRITTEN: statistics.mean(written for _, written in costs[path, PUBLISHING]) / 1e6,
            SIZE: path.stat().st_size / 1e6,
        }
        for path in paths
    ]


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
    if arguments.nights < KEPT_NIGHTS:
        parser.error(f"--nights must be at least {KEPT_NIGHTS}")

    with tempfile.TemporaryDirectory(prefix="crossfill-") as folder:
        paths = small, large = [Path(folder, f"{name}.duckdb") for name in ("few", "many")]
        design = {"dcs": 20, "skus": 5000, "nights": DISTINCT_NIGHTS, "order_ids": True}
        results = nights(arguments.site or generate_site(Path(folder, "site"), **design))
        for _ in range(DISTINCT_NIGHTS):
            publish(small, next_night(small, results), announce=False)
        fill(small, FEW_NIGHTS)
        shutil.copy(small, large)
        fill(large, arguments.nights)
        few, many = measure(paths, results)
        for figures, path in ((few, small), (many, large)):
            figures["Slowest cookbook query, s"] = max(
                cost(ask, path, sql)[0] for sql in cookbook()
            )
        dates = sorted(known_nights(large).sources)
        pruning, _ = cost(prune, large, dates[-KEPT_NIGHTS])
        pruned = large.stat().st_size / 1e6

    print(f"{next(results).positions.height:,} positions a night\n")
    print(f"{'Nights stored':<30}{FEW_NIGHTS:>10}{arguments.nights:>10}")
    for name in few:
        print(f"{name:<30}{few[name]:>10.2f}{many[name]:>10.2f}")
    night = (many[SIZE] - few[SIZE]) / (arguments.nights - FEW_NIGHTS)
    print(f"\nA night adds {night:.2f} MB.")
    print(
        f"Pruning all but {KEPT_NIGHTS} nights takes {pruning:.1f} s, and leaves {pruned:.0f} MB.\n"
    )
    targets = [
        ("Publishing, times as long", many[PUBLISHING] / few[PUBLISHING], MOST_SLOWDOWN),
        ("In a backfill, times as long", many[BACKFILLING] / few[BACKFILLING], MOST_SLOWDOWN),
        ("Written, times the night's bytes", many[WRITTEN] / night, MOST_BYTES_A_BYTE),
        (COMPARING, many[COMPARING], MOST_COMPARING_SECONDS),
    ]
    for name, figure, most in targets:
        print(f"{name}: {figure:.2f} (at most {most}: {'met' if figure <= most else 'MISSED'})")
    sys.exit(any(figure > most for _, figure, most in targets))


if __name__ == "__main__":
    main()
