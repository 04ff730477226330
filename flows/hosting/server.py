"""Runs a Prefect server and a worker on loopback, with a site's nightly flow deployed.

This is `make serve`. Run it as `python -m crossfill.flows.hosting.server SITE` beside prefect.yaml.
"""

import asyncio
import os
import shlex
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import click
import httpx

from crossfill.errors import CrossfillError, InputError
from crossfill.flows.attempt.business_date import site_zone
from crossfill.flows.deployment import DEFAULT_SITE, deployment_name
from crossfill.flows.hosting.session import without_proxy_for_loopback
from crossfill.flows.hosting.tether import PYTHON, tethered
from crossfill.intake import load_settings
from crossfill.places import Places

POOL = "crossfill"
PREFECT = (*PYTHON, "prefect", "--no-prompt")
START_SECONDS = 600.0
GRACE_SECONDS = 10.0


@click.command()
@click.argument("site", type=click.Path(path_type=Path), default=DEFAULT_SITE)
@click.option("--port", type=click.IntRange(1, 65535), default=4200, show_default=True)
@click.option("--warehouse", type=click.Path(dir_okay=False, path_type=Path))
def main(site: Path, port: int, warehouse: Path | None) -> None:
    """Start a Prefect server and a worker, and deploy SITE's nightly flow. Ctrl-C stops them."""
    for ending in (signal.SIGINT, signal.SIGTERM):
        signal.signal(ending, signal.default_int_handler)
    try:
        _serve(Places.of(site, warehouse), port, warehouse)
    except KeyboardInterrupt:
        click.echo("Stopped the worker and the server.")
    except CrossfillError as error:
        click.echo(f"Error: {error}", err=True)
        sys.exit(error.exit_status)


def _serve(places: Places, port: int, warehouse: Path | None) -> None:
    if places.site == DEFAULT_SITE and not places.site.exists():
        raise InputError("Name a site, as in `make serve SITE=FOLDER`, or run `make demo` first.")
    schedule = load_settings(places.site).schedule
    if not Path("prefect.yaml").is_file():
        raise InputError("There is no prefect.yaml here. Run this in Crossfill's checkout.")
    address = f"http://127.0.0.1:{port}"
    os.environ.update(
        PREFECT_API_URL=f"{address}/api",
        no_proxy=without_proxy_for_loopback(),
        CROSSFILL_SITE=str(places.site),
        CROSSFILL_WAREHOUSE=str(warehouse or ""),
    )
    os.environ.setdefault("PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT", "false")
    click.echo("Starting a Prefect server.", err=True)
    with ExitStack() as stack:
        server = stack.enter_context(running_server(port))
        _deploy()
        _recover()
        start = [*PREFECT, "worker", "start", "--pool", POOL, "--type", "process"]
        worker = stack.enter_context(tethered(start, GRACE_SECONDS))
        deployment = shlex.quote(f"nightly/{deployment_name(places)}")
        prefect = shlex.quote(str(Path(sys.executable).with_name("prefect")))
        click.echo(
            f"Serving {places.site_name} on the schedule `{schedule.cron}` in "
            f"{site_zone(schedule)}. Ctrl-C stops it.\n"
            f"  Prefect UI  {address}\n"
            f"  Run it now  PREFECT_API_URL={address}/api {prefect} deployment run {deployment} "
            "--param date=YYYY-MM-DD"
        )
        while server.poll() is None and worker.poll() is None:
            time.sleep(0.5)
        name = "worker" if server.poll() is None else "server"
        raise CrossfillError(f"The Prefect {name} has stopped. Its last words are above.")


@contextmanager
def running_server(port: int) -> Iterator[subprocess.Popen[bytes]]:
    """A Prefect server that answers on this loopback port, until the block ends."""
    _refuse_busy(port)
    asyncio.run(_create_database())
    start = [*PREFECT, "server", "start", "--host", "127.0.0.1", "--port", str(port)]
    is_stopping = threading.Event()
    with (
        _shown_until(is_stopping) as errors,
        tethered(start, GRACE_SECONDS, stdout=subprocess.DEVNULL, stderr=errors) as server,
    ):
        try:
            _wait_until_healthy(server, f"http://127.0.0.1:{port}")
            yield server
        finally:
            if server.poll() is None:
                is_stopping.set()


@contextmanager
def _shown_until(is_stopping: threading.Event) -> Iterator[int]:
    """A pipe to standard error. A server that is told to stop prints harmless tracebacks."""
    source, sink = os.pipe()

    def relay() -> None:
        with os.fdopen(source, errors="replace") as lines:
            for line in lines:
                if not is_stopping.is_set():
                    with suppress(OSError):
                        click.echo(line, nl=False, err=True)

    (thread := threading.Thread(target=relay, daemon=True)).start()
    try:
        yield sink
    finally:
        os.close(sink)
        thread.join(GRACE_SECONDS)


async def _create_database() -> None:
    from crossfill.flows.hosting.prefect_database import turn_at_database

    try:
        async with turn_at_database():
            pass
    except OSError as error:
        raise CrossfillError(
            f"Prefect's database cannot be made: {error}. Set PREFECT_HOME to a folder of yours."
        ) from None


def _refuse_busy(port: int) -> None:
    try:
        socket.create_server(("127.0.0.1", port)).close()
    except OSError as error:
        raise CrossfillError(
            f"Port {port} cannot be used: {os.strerror(error.errno or 0)}. Stop what listens "
            "there, or choose another port, as in `make serve PORT=4300`."
        ) from None


def _wait_until_healthy(server: subprocess.Popen[bytes], address: str) -> None:
    give_up = time.monotonic() + START_SECONDS
    with httpx.Client(trust_env=False) as client:
        while server.poll() is None and time.monotonic() < give_up:
            with suppress(httpx.TransportError):
                if client.get(f"{address}/api/health").is_success:
                    return
            time.sleep(0.25)
    raise CrossfillError("The Prefect server did not start. Its last words are above.")


def _deploy() -> None:
    from prefect.client.orchestration import get_client
    from prefect.client.schemas.actions import WorkPoolCreate
    from prefect.exceptions import ObjectAlreadyExists
    from prefect.workers.process import ProcessWorker

    template = ProcessWorker.get_default_base_job_template()
    with get_client(sync_client=True) as client, suppress(ObjectAlreadyExists):
        client.create_work_pool(
            WorkPoolCreate(name=POOL, type="process", base_job_template=template)
        )
    deployed = subprocess.run([*PREFECT, "deploy", "--all"], capture_output=True, text=True)
    if deployed.returncode:
        raise CrossfillError(f"`prefect deploy` failed:\n{deployed.stdout}{deployed.stderr}")


def _recover() -> None:
    from prefect.client.orchestration import get_client

    from crossfill.flows.hosting.recovery import recover_runs

    with get_client(sync_client=True) as client:
        for line in recover_runs(client, POOL):
            click.echo(line, err=True)


if __name__ == "__main__":
    main()
