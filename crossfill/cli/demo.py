"""`crossfill demo`: an example site, and its newest night."""

import shlex
import shutil
import sys
from pathlib import Path

import click

from crossfill.cli.run import run_night

DESIGN = {
    "dcs": 14,
    "skus": 150,
    "regions": 2,
    "nights": 14,
    "demand": 30,
    "bulk": 2,
    "window_hours": 6,
    "max_stops": 4,
    "mixed_fleet": True,
    "order_ids": True,
    "extracts": "csv",
    "time_limit_seconds": 10,
}


@click.command("demo")
@click.argument("folder", type=click.Path(path_type=Path), default="crossfill-demo")
def command(folder: Path) -> None:
    """Write an example site, run a night, and say where to look.

    FOLDER is crossfill-demo by default. An earlier demo there is run again as it stands, with any
    changes that you made. Any other folder must be new or empty.
    """
    from crossfill.demo.site import generate_site, is_generated_site
    from crossfill.intake import extract_dates

    if is_generated_site(folder):
        click.echo(f"Using the example site in {folder}.", err=True)
    else:
        generate_site(folder, **DESIGN)
        click.echo(
            f"Wrote an example site to {folder}: {DESIGN['dcs']} DCs in {DESIGN['regions']} "
            f"regions, {DESIGN['skus']} SKUs and {DESIGN['nights']} nights of made-up orders.",
            err=True,
        )
    run_night(folder)
    dates = extract_dates(folder)
    site, warehouse = shlex.quote(str(folder)), shlex.quote(str(folder / "warehouse.duckdb"))
    crossfill, nights = _as_typed(), f"--from {dates[0]} --to {dates[-1]}"
    click.echo(
        "\nOpen the report in a browser. Then try:\n"
        f"  {crossfill} backfill {site} {nights}\n"
        f"  {crossfill} export {warehouse} --out transfer-orders.xlsx\n"
        f"  {crossfill} compare {site} --set trucks.max_stops=2,3,4\n"
        f"  {crossfill} simulate {site} {nights}"
    )


def _as_typed() -> str:
    """How to call this Crossfill again. After `make demo` it is not on the PATH."""
    script, found = Path(sys.argv[0]), shutil.which("crossfill")
    if script.name != "crossfill":
        return f"{shlex.quote(sys.executable)} -m crossfill"
    is_on_path = found is not None and Path(found).resolve() == script.resolve()
    return "crossfill" if is_on_path else shlex.quote(sys.argv[0])
