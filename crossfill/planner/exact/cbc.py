"""Runs CBC in child processes, since nothing else can interrupt it or survive its crash."""

import atexit
import contextlib
import math
import os
import pickle
import subprocess
import sys
import threading
import time

from crossfill.planner.exact.messages import Answer, Request

WORKER_COMMAND = (sys.executable, "-P", "-m", "crossfill.planner.exact.cbc_worker")
LARGEST_REUSED = 20_000
"""Columns. A worker that took more is ended afterwards, to give back its memory."""

Worker = subprocess.Popen[bytes]
_idle: list[Worker] = []
_lock = threading.Lock()


class SolverLost(Exception):
    """CBC crashed, or was killed before it answered."""

    def __init__(self, fault: str | None, is_timeout: bool = False) -> None:
        super().__init__(fault)
        self.is_timeout = is_timeout
        self.fault = fault
        """What to tell the user. None when the answer was simply no longer needed."""


def _start() -> Worker:
    environment = {"OPENBLAS_NUM_THREADS": "1", "PYTHONPATH": os.pathsep.join(sys.path)}
    return subprocess.Popen(
        WORKER_COMMAND,
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=os.environ | environment,
    )


def _end(worker: Worker) -> None:
    worker.kill()
    with contextlib.suppress(OSError):
        worker.__exit__(None, None, None)
    worker.wait()


def _take() -> Worker:
    with _lock:
        while _idle:
            worker = _idle.pop()
            if worker.poll() is None:
                return worker
            _end(worker)
    return _start()


def start_spare_worker() -> None:
    """Have a worker load its libraries ahead of the first request."""
    with _lock, contextlib.suppress(OSError):
        if not _idle:
            _idle.append(_start())


@atexit.register
def end_idle_workers() -> None:
    with _lock:
        while _idle:
            _end(_idle.pop())


class Cbc:
    """The solves of one part, which any thread can end at once."""

    def __init__(self) -> None:
        self._busy: dict[Worker, float] = {}
        self._hang: str | None = None
        self._cancelled = False

    def solve(self, request: Request, patience: float | None = None) -> Answer:
        """Wait for CBC's answer, for at most `patience` seconds."""
        try:
            worker = _take()
        except OSError as error:
            raise SolverLost(f"CBC could not be started ({error})") from error
        assert worker.stdin and worker.stdout
        with _lock:
            self._busy[worker] = time.monotonic()
            if self._cancelled:
                worker.kill()
        watchdog = threading.Timer(patience or threading.TIMEOUT_MAX, self.cancel, [patience])
        watchdog.daemon = True
        watchdog.start()
        try:
            pickle.dump(request, worker.stdin)
            worker.stdin.flush()
            answer: Answer = pickle.load(worker.stdout)
        except (EOFError, OSError, pickle.UnpicklingError) as error:
            with contextlib.suppress(subprocess.TimeoutExpired):
                worker.wait(1)
            _end(worker)
            if self._cancelled:
                raise SolverLost(self._hang, is_timeout=True) from error
            raise SolverLost(f"CBC crashed (exit status {worker.returncode})") from error
        finally:
            watchdog.cancel()
            with _lock:
                del self._busy[worker]
        if self._cancelled or len(request.program.cost) > LARGEST_REUSED:
            _end(worker)
        else:
            with _lock:
                _idle.append(worker)
        return answer

    def cancel(self, hung_after: float | None = None) -> None:
        """Kill the solves under way, and any that follow. One that has run so long is a fault."""
        with _lock:
            waited = time.monotonic() - min(self._busy.values(), default=math.inf)
            if hung_after is not None and waited >= hung_after:
                self._hang = f"CBC gave no answer in {waited:.1f} s and was stopped"
            self._cancelled = True
            for worker in self._busy:
                worker.kill()
