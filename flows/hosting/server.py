"""Runs a Prefect server and a worker on loopback, with a site's nightly flow deployed."""

import asyncio
import os
import shlex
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

from crossfill.alerts.addresses import SERVICES_VARIABLE, find_destinations
from crossfill.errors import CrossfillError, InputError
from crossfill.flows.deployment import DEFAULT_SITE, SiteDeployment
from crossfill.flows.hosting.session import without_proxy_for_loopback
from crossfill.flows.hosting.tether import PYTHON, tethered

POOL = "crossfill"
PREFECT = (*PYTHON, "prefect", "--no-prompt")
START_SECONDS = 600.0
GRACE_SECONDS = 10.0


def serve(site: Path, warehouse: Path | None, port: int) -> None:
    """Serve until KeyboardInterrupt. Call this before Prefect is imported."""
    if site == DEFAULT_SITE and not site.exists():
        raise InputError("Name a site, as in `crossfill serve FOLDER`, or run `crossfill demo`.")
    deployment = SiteDeployment.of(site, warehouse)
    address = f"http://127.0.0.1:{port}"
    os.environ.update(PREFECT_API_URL=f"{address}/api", no_proxy=without_proxy_for_loopback())
    os.environ.setdefault("PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT", "false")
    click.echo("Starting a Prefect server.", err=True)
    with ExitStack() as stack:
        server = stack.enter_context(running_server(port))
        alerts = _prepare(deployment)
        start = [*PREFECT, "worker", "start", "--pool", POOL, "--type", "process"]
        worker = stack.enter_context(tethered(start, GRACE_SECONDS))
        name = shlex.quote(deployment.full_name)
        prefect = shlex.quote(str(Path(sys.executable).with_name("prefect")))
        click.echo(
            f"Serving {deployment.name} on the schedule `{deployment.cron}` in "
            f"{deployment.timezone}. Ctrl-C stops it.\n"
            f"  Prefect UI  {address}\n"
            f"  Alerts to   {', '.join(alerts) or f'nobody: set {SERVICES_VARIABLE}'}\n"
            f"  Run it now  PREFECT_API_URL={address}/api {prefect} deployment run {name} "
            "--param date=YYYY-MM-DD"
        )
        while server.poll() is None and worker.poll() is None:
            time.sleep(0.5)
        part = "worker" if server.poll() is None else "server"
        raise CrossfillError(f"The Prefect {part} has stopped. Its last words are above.")


@contextmanager
def running_server(port: int) -> Iterator[subprocess.Popen[bytes]]:
    """A Prefect server that answers on this loopback port, until the block ends."""
    from prefect.settings import get_current_settings

    _refuse_busy(port)
    asyncio.run(_create_database())
    start = [*PREFECT, "server", "start", "--host", "127.0.0.1", "--port", str(port)]
    # Prefect would unpack its UI inside its own package, where a service's user may not write.
    settings = get_current_settings()
    pages = settings.server.ui.static_directory or str(settings.home / "ui")
    env = os.environ | {"PREFECT_SERVER_UI_STATIC_DIRECTORY": pages}
    is_stopping = threading.Event()
    with (
        _shown_until(is_stopping) as errors,
        tethered(start, GRACE_SECONDS, env=env, stdout=subprocess.DEVNULL, stderr=errors) as server,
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
            "there, or choose another, as in `--port 4300` or `make serve PORT=4300`."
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


def _prepare(deployment: SiteDeployment) -> list[str]:
    """Deploy, and take up the runs that were cut off. Return where alerts will go."""
    from prefect import get_client

    from crossfill.flows.hosting.recovery import recover_runs
    from crossfill.flows.hosting.registration import register
    from crossfill.tasks.alerting import read_block

    register(deployment, POOL)
    with get_client(sync_client=True) as client:
        for line in recover_runs(client, POOL):
            click.echo(line, err=True)
    return [destination.name for destination in find_destinations(read_block)]
