"""`crossfill serve`: the nightly flow on its schedule, with a Prefect server of its own."""

import signal
from pathlib import Path

import click

from crossfill.cli import options


@click.command("serve")
@click.argument("site", type=click.Path(path_type=Path), default="crossfill-demo")
@click.option(
    "--port",
    type=click.IntRange(1, 65535),
    default=4200,
    show_default=True,
    help="Of the Prefect UI, on loopback.",
)
@options.warehouse
def command(site: Path, port: int, warehouse: Path | None) -> None:
    """Run the nightly flow on its schedule, on this machine.

    This starts a Prefect server and a worker, and deploys SITE there. Ctrl-C stops them. SITE is
    crossfill-demo by default.
    """
    for ending in (signal.SIGINT, signal.SIGTERM):
        signal.signal(ending, signal.default_int_handler)
    try:
        from crossfill.flows.hosting.server import serve

        serve(site, warehouse, port)
    except KeyboardInterrupt:
        click.echo("Stopped the worker and the server.")
