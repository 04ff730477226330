"""The command line of the planner benchmark."""

import itertools
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import click

from benchmarks.planner import sites, tables
from benchmarks.planner.results import (
    CROSSFILL,
    PEERS,
    SOLVERS,
    load_best_known,
    load_runs,
    save_runs,
)
from crossfill.cli.options import Seconds
from crossfill.errors import InputError
from crossfill.night.inputs import NightInputs
from crossfill.planner.scheduling.cores import usable_cores

FILE = click.Path(dir_okay=False, path_type=Path)
EXISTING_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
POSITIVE = click.FloatRange(min=0, min_open=True)


@click.command(
    context_settings={"show_default": True},
    epilog=f"Presets: {sites.PRESETS}.",
)
@click.argument("names", metavar="[SITE]...", nargs=-1)
@click.option(
    "-t", "--time-limit", "limits", type=Seconds(), multiple=True, default=[5], help="Repeatable."
)
@click.option(
    "-s",
    "--solver",
    "solvers",
    type=click.Choice([*SOLVERS, "peers"]),
    multiple=True,
    help="Repeatable. The default is Crossfill, and the `peers` that suit each night.",
)
@click.option("--set", "changes", multiple=True, help="Such as planner.cross_region=true.")
@click.option("--scaling", is_flag=True, help="Crossfill alone, and again with 10 times the SKUs.")
@click.option(
    "--cores", type=click.IntRange(1), help="Crossfill's, or peers at once. Default: all."
)
@click.option("--grace", type=POSITIVE, help="Seconds past the limit. Default: 10% plus 10.")
@click.option("--memory-cap", type=POSITIVE, default=8.0, help="GB, children included.")
@click.option("--best-known", type=EXISTING_FILE, help="site, business_date, best_known_cost.")
@click.option("--results", type=FILE, default="build/planner.json", help="Runs accumulate here.")
@click.option("--resume", is_flag=True, help="Skip the runs that the results already hold.")
@click.option("--merge", type=EXISTING_FILE, multiple=True, help="Take in other results.")
@click.option("--page", type=EXISTING_FILE, help="Write the tables into this Markdown page.")
@click.option("--chart", type=FILE, help="Draw cost against time, as .png or .svg.")
def main(
    names: tuple[str, ...],
    limits: tuple[float, ...],
    solvers: tuple[str, ...],
    changes: tuple[str, ...],
    scaling: bool,
    cores: int | None,
    grace: float | None,
    memory_cap: float,
    best_known: Path | None,
    results: Path,
    resume: bool,
    merge: tuple[Path, ...],
    page: Path | None,
    chart: Path | None,
) -> None:
    """Plan each SITE with Crossfill and its peers, and print every run so far.

    A SITE is a folder, FOLDER@DATE, a preset or PROBLEM.json. With none, the saved runs are shown.
    """
    from benchmarks.peers.peer_plan import suits
    from benchmarks.planner.measure import Allowance, measure

    if chart and chart.suffix not in (".png", ".svg"):
        raise click.UsageError("--chart must end in .png or .svg.")
    if scaling:
        if not all(map(sites.is_preset, names)):
            raise click.UsageError("--scaling takes presets, since it has to generate more SKUs.")
        names = tuple(name + size for name in names for size in ("", sites.TENFOLD))
    wanted = set(solvers or ([CROSSFILL] if scaling else [CROSSFILL, "peers"]))
    cores = cores or usable_cores()
    try:
        known = load_best_known(best_known) if best_known else {}
    except (KeyError, ValueError) as error:
        raise click.UsageError(f"--best-known lacks a column or a number: {error}") from error

    def run_one(name: str, inputs: NightInputs, limit: float, solver: str) -> None:
        own_cores = cores if solver == CROSSFILL else 1
        allowance = Allowance(limit, own_cores, grace or limit / 10 + 10, memory_cap * 1e9)
        run = measure(inputs, sorted(changes), solver, allowance)
        save_runs(results, replace(run, optimum=sites.published_optimum(name)))
        outcome = run.note if run.cost is None else f"{run.cost:,.2f}"
        click.echo(f"{run.site}, {solver}: {outcome} in {run.seconds:.1f} s", err=True)

    try:
        for name in names:
            sites.check_exists(name)
        for file in merge:
            save_runs(results, *load_runs(file))
        done = {run.key for run in load_runs(results) if resume}
        for name in names:
            inputs = sites.load_night(name, list(changes))
            night = inputs.site_name, inputs.business_date.isoformat(), *sorted(changes)
            chosen = wanted | {peer for peer in PEERS if "peers" in wanted and suits(inputs, peer)}
            # Crossfill has the machine to itself. A peer uses one core, so several run at once.
            for group, at_once in (([CROSSFILL], 1), (list(PEERS), cores)):
                due = [
                    (name, inputs, limit, solver)
                    for limit, solver in itertools.product(limits, group)
                    if solver in chosen and (night, limit, solver) not in done
                ]
                with ThreadPoolExecutor(at_once) as pool:
                    list(pool.map(lambda job: run_one(*job), due))
        if not (runs := load_runs(results)):
            raise InputError(f"{results} holds no runs yet. Name a site or a preset.")
        shown = tables.every_run(runs, known), tables.classics(runs), tables.scaling(runs)
        click.echo("\n\n".join(filter(None, shown)))
        if page:
            tables.write_into(page, tables.for_page(runs, known))
    except InputError as error:
        raise click.UsageError(str(error)) from error
    if chart:
        from benchmarks.planner.chart import draw_chart

        draw_chart(runs, known, chart)


if __name__ == "__main__":
    main()
