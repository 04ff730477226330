"""Gives a command a Prefect server to run its flow on: the configured one, or a temporary one.

Prefect's own temporary server gives up on a busy machine, outlives a killed run and loses the
last task records, so Crossfill starts its own.
"""

import importlib
import logging
import os
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

import httpx

from crossfill.errors import CrossfillError
from crossfill.flows.hosting.quick_import import lasting_objects
from crossfill.flows.hosting.tether import PYTHON, tethered
from crossfill.interrupts import remembering_ctrl_c
from crossfill.redaction import redact_url
from crossfill.tasks import prefect_internals

logger = logging.getLogger(__name__)

ANSWER_SECONDS = 30.0
START_SECONDS = 600.0
FLUSH_SECONDS = 30.0
TEMPORARY = {
    "PREFECT_UI_ENABLED": "false",
    "PREFECT_API_BLOCKS_REGISTER_ON_START": "false",
    "PREFECT_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
    "PREFECT_SERVER_DATABASE_TIMEOUT": "60",
    "PREFECT_SERVER_DATABASE_CONNECTION_TIMEOUT": "60",
    "PREFECT_SERVER_API_BASE_PATH": "/api",
}


@contextmanager
def prefect_session(preload: str | None = None) -> Iterator[None]:
    """Run flows in this block, quietly and on a server that answers.

    Enter it before Prefect is imported. The module `preload` is imported while the server starts.
    """
    # With Prefect's five, each of a run's last requests to a server that is lost takes a minute.
    os.environ.setdefault("PREFECT_CLIENT_MAX_RETRIES", "3")
    with ExitStack() as stack:
        stack.enter_context(remembering_ctrl_c())
        with lasting_objects():
            stack.enter_context(plain_messages())
            is_temporary = not _configured_server_answers()
            if is_temporary:
                url = _start_temporary_server(stack, preload)
                stack.enter_context(_using_server(url))
            elif preload:
                importlib.import_module(preload)
        try:
            yield
        finally:
            _flush(wait_for_records=is_temporary)


@contextmanager
def plain_messages() -> Iterator[None]:
    """Crossfill's own messages go to standard error. Prefect's go only to its server."""
    was_raising = logging.raiseExceptions
    if not os.environ.get("CROSSFILL_DEBUG"):
        logging.raiseExceptions = False  # Or each log line that a lost server misses is reported.
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_DEBUG_LEVEL", "CRITICAL")
    prefect_internals.set_up_logging()
    library, handler = logging.getLogger("crossfill"), _Messages()
    library.setLevel(logging.INFO)
    library.propagate = False
    library.addHandler(handler)
    try:
        yield
    finally:
        library.removeHandler(handler)
        library.propagate, logging.raiseExceptions = True, was_raising


class _Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        label = "Warning: " if record.levelno >= logging.WARNING else ""
        with suppress(OSError):
            print(f"{label}{record.getMessage()}", file=sys.stderr, flush=True)


def configured_server() -> str | None:
    """The address in PREFECT_API_URL or in the user's profile, fit to be shown."""
    from prefect.settings import get_current_settings

    return redact_url(url) if (url := get_current_settings().api.url) else None


def server_fault() -> str | None:
    """One real request: a server that refuses this user passes a health check all the same."""
    from prefect import get_client
    from prefect.settings import temporary_settings

    patience = {"timeout": ANSWER_SECONDS}
    try:
        with (
            temporary_settings({"client.max_retries": 0}),
            get_client(httpx_settings=patience, sync_client=True) as client,
        ):
            client.read_flows(limit=1)
        return None
    except httpx.HTTPStatusError as error:
        cause, remedy = f"HTTP {error.response.status_code}", "Check its address and your login"
    except Exception as error:
        cause, remedy = type(error).__name__, "Start it"
    return f"does not answer ({cause}). {remedy}"


def may_have_blocks() -> bool:
    """False if there is no server, and a temporary one would begin with an empty database."""
    from crossfill.flows.hosting.prefect_database import database_file

    file = database_file()
    return configured_server() is not None or file is None or file.exists()


def _configured_server_answers() -> bool:
    if not (server := configured_server()):
        return False
    if fault := server_fault():
        logger.warning(
            "The Prefect server at %s %s, or unset PREFECT_API_URL. It will not show this run.",
            *(server, fault),
        )
    return not fault


def _start_temporary_server(stack: ExitStack, preload: str | None) -> str:
    """Serve Prefect's own database, or an empty one if that cannot be used."""
    logger.info("Starting a temporary Prefect server.")
    try:
        return stack.enter_context(_temporary_server({}, preload))
    except CrossfillError as error:
        logger.warning("%s Prefect's records of this run will not be kept.", error)
    folder = stack.enter_context(tempfile.TemporaryDirectory(prefix="crossfill-"))
    database = f"sqlite+aiosqlite:///{folder}/prefect.db"
    spare = {"PREFECT_HOME": folder, "PREFECT_SERVER_DATABASE_CONNECTION_URL": database}
    return stack.enter_context(_temporary_server(spare, None))


@contextmanager
def _temporary_server(environment: dict[str, str], preload: str | None) -> Iterator[str]:
    with ExitStack() as stack:
        output = stack.enter_context(tempfile.TemporaryFile())
        # The socket listens from the start, so no other process can take its port.
        with socket.create_server(("127.0.0.1", 0)) as listener:
            url = f"http://127.0.0.1:{listener.getsockname()[1]}/api"
            command = [*PYTHON, "crossfill.flows.hosting.temporary_server", str(listener.fileno())]
            server = tethered(
                command,
                grace_seconds=1.5,
                pass_fds=[listener.fileno()],
                env=os.environ | TEMPORARY | environment | {"PREFECT_API_URL": url},
                stdout=output,
                stderr=subprocess.STDOUT,
            )
            stack.enter_context(server)
        if preload:
            importlib.import_module(preload)
        try:
            httpx.get(f"{url}/health", timeout=START_SECONDS, trust_env=False)
        except httpx.TransportError as error:
            output.seek(0)
            lines = output.read().decode(errors="replace").splitlines()
            causes = [line for line in lines if "Error" in line.partition(":")[0]]
            cause = (causes or lines or [type(error).__name__])[-1].strip().rstrip(".")
            raise CrossfillError(f"The temporary Prefect server did not start: {cause}.") from None
        yield url


def without_proxy_for_loopback() -> str:
    """A value for `no_proxy`, since a company's proxy cannot reach a server on this machine."""
    others = os.environ.get("no_proxy") or os.environ.get("NO_PROXY")
    return others if others == "*" else ",".join(filter(None, [others, "127.0.0.1"]))


@contextmanager
def _using_server(url: str) -> Iterator[None]:
    """Through the environment, which Prefect's background threads read as well."""
    changes = {
        "PREFECT_API_URL": url,
        "PREFECT_UI_ENABLED": "false",
        "no_proxy": without_proxy_for_loopback(),
    }
    before = {name: os.environ[name] for name in changes if name in os.environ}
    os.environ.update(changes)
    prefect_internals.reread_settings()
    try:
        yield
    finally:
        for name in changes:
            del os.environ[name]
        os.environ.update(before)
        prefect_internals.reread_settings()


def _flush(wait_for_records: bool) -> None:
    """Send the last logs and events. A server records tasks a moment later, from a queue."""
    from prefect import get_client
    from prefect.client.schemas.filters import TaskRunFilter, TaskRunFilterId

    from crossfill.tasks.step import last_task_runs

    prefect_internals.send_queued_records(FLUSH_SECONDS)
    if not wait_for_records:
        return
    unrecorded, give_up = set(last_task_runs), time.monotonic() + FLUSH_SECONDS
    with suppress(Exception), get_client(sync_client=True) as client:
        while unrecorded and time.monotonic() < give_up:
            time.sleep(0.1)
            ours = TaskRunFilter(id=TaskRunFilterId(any_=list(unrecorded)))
            tasks = client.read_task_runs(task_run_filter=ours)
            unrecorded -= {task.id for task in tasks if task.end_time}
