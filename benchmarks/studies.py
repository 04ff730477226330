"""Times `simulate` and `tune` on a site's history: `python -m benchmarks.studies [SITE]`.

The targets, for 60 nights of 12 DCs and 4,470 SKUs: `simulate` in under 3 minutes with each night
within 0.1% of `plan`, and `tune` in under 10, with levels that beat both of their rivals on the
last third of the nights. With no SITE, one of that size is generated.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from crossfill.demo import generate_site
from crossfill.intake import extract_dates
from crossfill.planner import warm_up

MOST_SIMULATE_SECONDS, MOST_TUNE_SECONDS, MOST_DIFFERENCE = 180, 600, 0.001
Row = tuple[str, str, bool]


def timed(*arguments: object) -> tuple[dict[str, Any], float]:
    """A command's JSON, and its wall time from the start of its process to the end."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "crossfill", *map(str, arguments), "--json"]
    finished = subprocess.run(command, stdout=subprocess.PIPE, check=True)
    return json.loads(finished.stdout), time.perf_counter() - started


def difference_from_plan(site: Path, night: dict[str, Any]) -> float:
    """At most how much dearer than `plan` a replayed night is. Its own bound often settles that."""
    kpis = night["with_cross_filling"]
    cost, floor = kpis["operating_cost"], kpis["lower_bound"]
    if cost > floor * (1 + MOST_DIFFERENCE):
        floor = timed("plan", site, "--date", night["business_date"])[0]["kpis"]["operating_cost"]
    return (cost - floor) / (floor or 1)


def measure_simulate(site: Path) -> Iterator[Row]:
    dates = extract_dates(site)
    document, seconds = timed("simulate", site, "--from", dates[0], "--to", dates[-1])
    yield f"`simulate`, {len(dates)} nights", f"{seconds:.0f} s", seconds < MOST_SIMULATE_SECONDS
    sides = ("without_cross_filling", "with_cross_filling")
    without, cost = (document[side]["total_cost"] for side in sides)
    yield "Total cost without, with cross filling", f"{without:,.0f}, {cost:,.0f}", cost <= without
    worst = max(difference_from_plan(site, night) for night in document["nights"])
    yield "The worst night above `plan`", f"at most {worst:.3%}", worst <= MOST_DIFFERENCE


def measure_tune(site: Path, out: Path) -> Iterator[Row]:
    dates = extract_dates(site)
    learned = dates[: len(dates) * 2 // 3]
    document, seconds = timed("tune", site, "--from", learned[0], "--to", learned[-1], "--out", out)
    yield f"`tune`, {len(learned)} nights", f"{seconds:.0f} s", seconds < MOST_TUNE_SECONDS
    value, test = document["stock_value"], document["test"]
    within_cap = value["tuned"] <= value["current"] * (1 + 1e-9)
    yield (
        "Stock value: current, tuned",
        f"{value['current']:,.0f}, {value['tuned']:,.0f}",
        within_cap,
    )
    *rivals, tuned = (test[rule]["total_cost"] for rule in ("current", "newsvendor", "tuned"))
    yield (
        f"Total cost on {test['tested_on']['nights']} later nights: current, newsvendor, tuned",
        ", ".join(f"{cost:,.0f}" for cost in (*rivals, tuned)),
        tuned < min(rivals),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", nargs="?", type=Path, metavar="SITE")
    parser.add_argument("--only", choices=("simulate", "tune"))
    arguments = parser.parse_args()
    warm_up()
    all_met = True
    with tempfile.TemporaryDirectory() as folder:
        site = arguments.site or generate_site(Path(folder, "site"), dcs=12, skus=4470, nights=60)
        studies = {
            "simulate": measure_simulate(site),
            "tune": measure_tune(site, Path(folder, "levels.csv")),
        }
        print("| Measure | Result | Target |\n|---|---|---|")
        for name in [arguments.only] if arguments.only else studies:
            for measure, result, met in studies[name]:
                print(f"| {measure} | {result} | {'met' if met else 'missed'} |", flush=True)
                all_met &= met
    sys.exit(not all_met)


if __name__ == "__main__":
    main()
