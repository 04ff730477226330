"""Times what Prefect adds to a night, and `--help`: `python -m benchmarks.startup [SITE]`.

The targets: with a server up, `run` takes at most 5 s longer than `plan`, and `crossfill --help`
answers in 0.3 s. Nothing is written in SITE, nor in your own Prefect database.
"""

import argparse
import os
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from crossfill.demo import generate_site
from crossfill.flows.hosting.server import running_server
from crossfill.usage_reports import NO_USAGE_REPORTS

CROSSFILL = Path(sys.executable).with_name("crossfill")


def seconds_for(arguments: list[str], environment: dict[str, str]) -> float:
    """The wall time of one command, which must succeed."""
    started = time.perf_counter()
    done = subprocess.run([CROSSFILL, *arguments], env=environment, capture_output=True, text=True)
    if done.returncode or "does not answer" in done.stderr:
        sys.exit(f"crossfill {' '.join(arguments)} failed:\n{done.stderr}")
    return time.perf_counter() - started


def measure(site: Path, folder: Path, rounds: int) -> dict[str, list[float]]:
    """Each command's times. They take turns, after a round that only fills the caches."""
    for name in [name for name in os.environ if name.startswith(("PREFECT_", "CROSSFILL_"))]:
        del os.environ[name]
    os.environ.update(NO_USAGE_REPORTS, PREFECT_HOME=str(folder / "served"))
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    alone = os.environ | {"PREFECT_HOME": str(folder / "alone")}
    served = os.environ | {"PREFECT_API_URL": f"http://127.0.0.1:{port}/api"}
    run = ["run", str(site), "--warehouse", str(folder / "warehouse.duckdb")]
    commands = {
        "--help": (["--help"], alone),
        "plan": (["plan", str(site)], alone),
        "run, with a server up": (run, served),
        "run, with no server": (run, alone),
    }
    with running_server(port):
        times = [
            [seconds_for(*command) for command in commands.values()] for _ in range(rounds + 1)
        ]
    return {name: [turn[number] for turn in times[1:]] for number, name in enumerate(commands)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("site", nargs="?", type=Path, help="default: 8 DCs and 100 SKUs, generated")
    parser.add_argument("--rounds", type=int, default=5)
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        site = given.site or generate_site(Path(name, "site"), dcs=8, skus=100)
        times = measure(site, Path(name), given.rounds)
    median = {name: statistics.median(seconds) for name, seconds in times.items()}
    for name, seconds in times.items():
        print(f"{name:<22} {median[name]:6.2f} s  ({min(seconds):.2f} to {max(seconds):.2f})")
    added = median["run, with a server up"] - median["plan"]
    print(f"With a server up, run adds {added:.2f} s to plan. The target is at most 5 s.")


if __name__ == "__main__":
    main()
