"""`crossfill deploy`: the nightly flow on its schedule, on a company's Prefect server."""

import shlex
from pathlib import Path

import click

from crossfill.cli import options
from crossfill.errors import CrossfillError, InputError


@click.command("deploy")
@options.site
@options.warehouse
@click.option(
    "--pool",
    default="crossfill",
    show_default=True,
    help="The work pool. If there is none of this name, a process pool is made.",
)
def command(site: Path, warehouse: Path | None, pool: str) -> None:
    """Schedule the nightly flow on your own Prefect server.

    That is the one in PREFECT_API_URL, or in your Prefect profile. Its worker needs Crossfill
    installed, and must see SITE and the warehouse at the same paths.
    """
    from crossfill.flows.deployment import SiteDeployment
    from crossfill.flows.hosting import session

    if not pool.strip() or set(pool) & set("/%&<>"):
        raise InputError(f"{pool!r} cannot name a work pool. Give a name without / % & < or >.")
    deployment = SiteDeployment.of(site, warehouse)
    with session.plain_messages():
        if not (server := session.configured_server()):
            raise InputError(
                "No Prefect server is configured. Set PREFECT_API_URL to yours, or use "
                "`crossfill serve`, which starts one on this machine."
            )
        if fault := session.server_fault():
            raise CrossfillError(f"The Prefect server at {server} {fault}.")
        from crossfill.flows.hosting.registration import register

        register(deployment, pool)
    click.echo(
        f"Deployed {deployment.full_name} to {server}, on the schedule `{deployment.cron}` in "
        f"{deployment.timezone}.\n"
        f"  Start a worker  prefect worker start --pool {shlex.quote(pool)}\n"
        f"  Run it now      prefect deployment run {shlex.quote(deployment.full_name)} "
        "--param date=YYYY-MM-DD"
    )
