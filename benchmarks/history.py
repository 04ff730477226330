"""Replays a site's nights, each also with every mishap: `python -m benchmarks.history SITE`.

The targets, after the first 15 nights: each mishap is caught on any weekday, and at most one true
night in 15 is flagged. No plan is made, since only the extracts are compared.
"""

import argparse
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import polars as pl

from crossfill.history import UnusualNightError, compare_with_history, measures
from crossfill.history.findings import far_figures
from crossfill.intake import extract_dates, read_night
from crossfill.night.inputs import NightInputs
from crossfill.warehouse import begin_run, open_for_reading
from tests.history.nights import cut, scaled
from tests.plans import result_of

FIRST_NIGHTS, SATURDAY = 15, 5
COPIED = "Yesterday's orders again"


def mishaps(inputs: NightInputs, earlier: pl.DataFrame) -> Iterator[tuple[str, str, NightInputs]]:
    """A DC has its usual orders if its lines are at least half of its median."""
    yield "Orders cut to 30%", "", cut(inputs, "orders")
    yield "Stock cut to 30%", "", cut(inputs, "inventory")
    yield "No orders", "", cut(inputs, "orders", 0)
    usual = dict(earlier.group_by("dc").agg(pl.median("order_lines")).iter_rows())
    for dc, lines in inputs.orders.group_by("dc").len().sort("dc").iter_rows():
        if lines >= usual.get(dc, 0) / 2:
            yield "One DC's quantities times 100", dc, scaled(inputs, dc, 100)


def trials(
    inputs: NightInputs, yesterday: NightInputs, path: Path
) -> Iterator[tuple[str, str, bool]]:
    """Each mishap, its DC, and whether it was caught. A DC must be named to count."""
    with open_for_reading(path) as db:
        earlier = measures.earlier(db, inputs.business_date)
    for name, dc, spoilt in mishaps(inputs, earlier):
        found = far_figures(spoilt, measures.tonight(spoilt), earlier)
        yield name, dc, any(finding.dc == (dc or None) for finding in found)
    try:
        compare_with_history(replace(inputs, orders=yesterday.orders.reverse()), path)
    except UnusualNightError:
        yield COPIED, "", True
    else:
        yield COPIED, "", False


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", type=Path)
    site = parser.parse_args().site
    tried, caught, flagged, yesterday = Counter[str](), Counter[str](), 0, None
    dates = extract_dates(site)
    with tempfile.TemporaryDirectory(prefix="crossfill-") as folder:
        path = Path(folder, "warehouse.duckdb")
        for number, date in enumerate(dates):
            inputs = read_night(site, date)
            if yesterday and number >= FIRST_NIGHTS and date.weekday() < SATURDAY:
                for name, dc, is_caught in trials(inputs, yesterday, path):
                    tried[name] += 1
                    caught[name] += is_caught
                    if not is_caught:
                        print(f"{date:%a %F} missed: {name} {dc}", flush=True)
            yesterday = compare_with_history(inputs, path, accept_unusual=True)
            if messages := yesterday.unusual["message"].to_list():
                flagged += number >= FIRST_NIGHTS
                print(f"{date:%a %F} (night {number + 1}) flagged: {messages[0]}", flush=True)
            begin_run(path, inputs.site_name, announce=False).publish(result_of(yesterday))
    judged = max(len(dates) - FIRST_NIGHTS, 0)
    print(f"\nTrue nights flagged: {flagged} of {judged}")
    for name in tried:
        print(f"{name}: {caught[name]} of {tried[name]} caught")
    sys.exit(caught != tried or flagged * FIRST_NIGHTS > judged)


if __name__ == "__main__":
    main()
