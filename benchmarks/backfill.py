"""Times `crossfill backfill` over a short range and a long one: `python -m benchmarks.backfill`.

The target: its time grows in step with its nights. So a night takes at most 1.25 times as long in
the long range as in the short one, and at the long one's end as at its start.
"""

import argparse
import itertools
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from crossfill.demo import generate_site
from crossfill.intake import extract_dates

MOST_GROWTH = 1.25


def seconds_by_night(folder: Path, nights: int, skus: int) -> list[float]:
    """The time from each night's line to the next one's, in a backfill of a new site."""
    site = generate_site(folder / "site", dcs=5, skus=skus, nights=nights)
    first, *_, last = map(str, extract_dates(site))
    command = [sys.executable, "-m", "crossfill", "backfill", str(site), "--from", first]
    own = {k: v for k, v in os.environ.items() if not k.startswith(("PREFECT_", "CROSSFILL_"))}
    started = time.monotonic()
    with subprocess.Popen(
        [*command, "--to", last],
        env=own | {"PREFECT_HOME": str(folder / "prefect")},
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
    ) as backfill:
        lines = [(time.monotonic(), line) for line in backfill.stderr or ()]
    ends = [moment for moment, line in lines if " published: " in line]
    if backfill.returncode or len(ends) != nights:
        sys.exit("The backfill failed:\n" + "".join(line for _, line in lines[-20:]))
    print(f"{nights} nights took {time.monotonic() - started:.1f} s in all.")
    return [after - before for before, after in itertools.pairwise(ends)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nights", type=int, nargs=2, default=[30, 365], metavar=("FEW", "MANY"))
    parser.add_argument("--skus", type=int, default=40, help="few, so that planning hides nothing")
    given = parser.parse_args()
    if not 2 <= given.nights[0] < given.nights[1]:
        parser.error("--nights takes two numbers from 2 up, the smaller first")
    with tempfile.TemporaryDirectory(prefix="crossfill-") as folder:
        few, many = (seconds_by_night(Path(folder, str(n)), n, given.skus) for n in given.nights)
    seconds = {
        "in the short range": statistics.median(few),
        "in the long range": statistics.median(many),
        "at its start": statistics.median(many[: len(few)]),
        "at its end": statistics.median(many[-len(few) :]),
    }
    for where, median in seconds.items():
        print(f"The median night {where}: {median:.3f} s")
    short, long, start, end = seconds.values()
    growth = max(long / short, end / start)
    print(f"It grows {growth:.2f} times. The target is at most {MOST_GROWTH}.")
    sys.exit(growth > MOST_GROWTH)


if __name__ == "__main__":
    main()
