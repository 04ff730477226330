"""The Dask cluster of `dask.address`. Whatever it cannot do is left to this machine.

Prefect's tasks stay in the flow's process and send plain functions to the workers. So a worker
needs no way to the Prefect server, which may listen on loopback only, nor to any of the files.
"""

import importlib.util
import logging
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from crossfill import __version__
from crossfill.errors import CrossfillError, InputError, describe
from crossfill.redaction import redact
from crossfill.schemas.settings import Settings

logger = logging.getLogger(__name__)

CONNECT_SECONDS = 15.0
"""How long the scheduler may take to answer, and how long it may be without a worker."""


class ClusterError(CrossfillError):
    """The cluster did not deliver a result."""


class Cluster:
    """A connection to the scheduler, which itself repeats the work of a worker that is lost."""

    def __init__(self, client: Any) -> None:
        self._client = client
        client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        self.threads: list[int] = list(client.nthreads().values())
        """By worker."""

    @property
    def slots(self) -> int:
        """How many functions run at once."""
        return sum(self.threads)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> "Job":
        """Start `function(*arguments)` on a worker. It must be importable there."""
        return Job(self._client, function, arguments)


class Job:
    """A function call on the cluster."""

    def __init__(self, client: Any, function: Callable[..., Any], arguments: Any) -> None:
        # Defined here so that it travels by value, and the worker need not import Prefect for it.
        def call(version: str, *arguments: Any) -> Any:
            import crossfill

            if crossfill.__version__ != version:
                raise RuntimeError(f"a worker has Crossfill {crossfill.__version__}, not {version}")
            return function(*arguments)

        self._client, self._future, self._fault = client, None, "it was cancelled"
        try:
            call.__name__ = function.__name__
            self._future = client.submit(call, __version__, *arguments, pure=False, retries=1)
        except Exception as error:
            self._fault = describe(error)

    def result(self, timeout_seconds: float) -> Any:
        """Wait for the function's value. Any fault, on the way or in it, is a ClusterError."""
        started = staffed = time.monotonic()
        while (future := self._future) is not None:
            try:
                try:
                    return future.result(timeout=0.5)
                except TimeoutError:
                    if future.status == "error":
                        raise
                    if self._client.nthreads(callback_timeout=CONNECT_SECONDS):
                        staffed = time.monotonic()
            except Exception as error:
                raise ClusterError(describe(error).partition("\n")[0]) from error
            if time.monotonic() > staffed + CONNECT_SECONDS:
                raise ClusterError("it has no worker left")
            if time.monotonic() > started + timeout_seconds:
                raise ClusterError(f"it gave no answer in {timeout_seconds:.0f} s")
        raise ClusterError(self._fault)

    def cancel(self) -> None:
        """Let go of the call, so that it leaves the cluster's queue and nobody waits for it."""
        future, self._future = self._future, None
        if future is not None:
            future.release()


@contextmanager
def open_cluster(settings: Settings, warnings: list[str]) -> Iterator[Cluster | None]:
    """The site's cluster. None if it has none, or if it is out of reach, which adds a warning."""
    if settings.dask.address is None:
        yield None
        return
    if importlib.util.find_spec("prefect_dask") is None:
        raise InputError(
            "crossfill.toml sets dask.address, but prefect-dask is not installed. Install "
            "Crossfill with its `dask` extra, or remove the setting to plan on this machine."
        )
    from prefect_dask import DaskTaskRunner

    runner = DaskTaskRunner(
        address=settings.dask.address, client_kwargs={"timeout": CONNECT_SECONDS}
    )
    with ExitStack() as stack:
        try:
            cluster = Cluster(stack.enter_context(runner).client)
            logger.info(
                "Planning on the Dask cluster: workers %d, threads %d.",
                len(cluster.threads),
                cluster.slots,
            )
        except Exception as error:
            cluster = None
            warnings.append(redact(fell_back(error), settings.dask.address))
        yield cluster


def fell_back(error: Exception) -> str:
    """The warning for work that the cluster should have done."""
    return (
        f"The Dask cluster failed ({describe(error).rstrip('. ')}), so this machine planned in its "
        "place. Check dask.address, the scheduler and its workers."
    )
