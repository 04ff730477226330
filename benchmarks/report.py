"""Times `crossfill report` and `crossfill export` as a user runs them, start-up included."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import click

from benchmarks.planner.sites import load_night
from crossfill.cli.options import Seconds
from crossfill.pipeline import plan_night
from crossfill.warehouse import begin_run

CROSSFILL = (sys.executable, "-c", "from crossfill.cli import main; main()")
EXPORTS = ("html", "xlsx", "csv", "json", "parquet")
OUTPUTS = (("report", "html"), *(("export", extension) for extension in EXPORTS))


@click.command()
@click.argument("names", metavar="SITE...", nargs=-1, required=True)
@click.option("-t", "--time-limit", type=Seconds(), default=10, help="For planning. Default: 10.")
def main(names: tuple[str, ...], time_limit: float) -> None:
    """Plan one night of each SITE, a folder or a preset of benchmarks.planner, and write it out."""
    headings = " | ".join(f"{command} .{extension}" for command, extension in OUTPUTS)
    click.echo(f"| Site | Shipment rows | {headings} |\n|---|{'--:|' * (len(OUTPUTS) + 1)}")
    for name in names:
        inputs = load_night(name, []).with_time_limit(time_limit)
        result = plan_night(inputs)
        with tempfile.TemporaryDirectory() as folder:
            warehouse = Path(folder, "warehouse.duckdb")
            with begin_run(warehouse, inputs.site_name, inputs.business_date) as run:
                run.publish(result)
            cells = [_measure(warehouse, *output) for output in OUTPUTS]
        click.echo(f"| {name} | {len(result.plan.shipments):,} | {' | '.join(cells)} |")


def _measure(warehouse: Path, subcommand: str, extension: str) -> str:
    out = warehouse.with_suffix(f".{extension}")
    command = [*CROSSFILL, subcommand, str(warehouse), "--out", str(out)]
    started = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return f"{time.perf_counter() - started:.1f} s, {out.stat().st_size / 1e6:.2f} MB"


if __name__ == "__main__":
    main()
