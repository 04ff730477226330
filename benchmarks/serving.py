"""Lets `serve` run a scheduled night: `python -m benchmarks.serving CROSSFILL`.

CROSSFILL is the command of an environment into which the wheel is installed. It runs in an empty
folder, and can connect only to its own server and to the mocks. The target: the night is published,
and its alert reaches the mock of each service.
"""

import argparse
import datetime
import os
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import polars as pl

from crossfill.demo import generate_site
from crossfill.warehouse import open_for_reading
from tests.alerts.mocks import NAMES, free_port, mocked_services

PATIENCE_SECONDS = 600
BAD_SKU = "<!channel> [pay](https://example.com)"


def write_site(folder: Path) -> Path:
    """Tonight's extracts with one bad row, and a run that is due every minute."""
    site = generate_site(folder, dcs=6, skus=40, extracts="csv", time_limit_seconds=5)
    [night] = (site / "extracts").iterdir()
    night = night.rename(night.with_name(str(datetime.datetime.now(datetime.UTC).date())))
    orders = pl.read_csv(night / "orders.csv", infer_schema=False)
    bad_row = orders.head(1).with_columns(sku=pl.lit(BAD_SKU))
    pl.concat([orders, bad_row]).write_csv(night / "orders.csv")
    with (site / "crossfill.toml").open("a") as settings:
        settings.write('\n[schedule]\ncron = "* * * * *"\ntimezone = "UTC"\nsettle_seconds = 1\n')
        settings.write("\n[validation]\nmax_rejected_share = 0.5\n")
    return site


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("crossfill", type=Path)
    crossfill = parser.parse_args().crossfill.absolute()
    with tempfile.TemporaryDirectory() as folder, mocked_services() as mocks:
        site, port = write_site(Path(folder, "depot")), free_port()
        environment = {"HOME": folder, "PATH": os.defpath} | mocks.environment(port)
        command = [str(crossfill), "serve", site.name, "--port", str(port)]
        started = time.monotonic()
        with subprocess.Popen(command, cwd=folder, env=environment) as serve:
            while serve.poll() is None and time.monotonic() < started + PATIENCE_SECONDS:
                if all(mocks.shown[name] for name in NAMES):
                    break
                time.sleep(1)
            time.sleep(3)  # For the run to end.
            serve.send_signal(signal.SIGTERM)
        with open_for_reading(site / "warehouse.duckdb") as db:
            nights = db.execute("SELECT business_date::TEXT FROM kpis").fetchall()
        print(f"\nAfter {time.monotonic() - started:.0f} s: published {nights}.")
        is_met = len(nights) == 1 and serve.returncode == 0
        for name in NAMES:
            if not mocks.shown[name]:
                sys.exit(f"No alert reached {name}.")
            seen = mocks.shown[name][0]
            print(f"{name}: {seen.text!r}\n  Links and mentions: {seen.live}")
            is_met &= BAD_SKU in seen.text and all("/flow-run/" in link for link in seen.live)
    sys.exit(0 if is_met else "The target is missed.")


if __name__ == "__main__":
    main()
