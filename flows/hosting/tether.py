"""Runs a command that cannot outlive the process that started it, even after SIGKILL.

A small process stands between the two and holds a pipe from the owner. The system closes that
pipe however the owner ends, and the command and all its descendants are then ended too.
"""

import os
import select
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import psutil

PYTHON = (sys.executable, "-P", "-m")
"""Runs a module of this environment, whatever the current folder holds."""


@contextmanager
def tethered(
    command: Sequence[str], grace_seconds: float, **options: Any
) -> Iterator[subprocess.Popen[bytes]]:
    """Run the command until the block ends. It gets SIGTERM, and SIGKILL after the grace.

    It has its own process group, so Ctrl-C reaches only the owner, who decides when it stops.
    """
    process = subprocess.Popen(
        [*PYTHON, "crossfill.flows.hosting.tether", str(grace_seconds), *command],
        stdin=subprocess.PIPE,
        process_group=0,
        **options,
    )
    try:
        yield process
    finally:
        process.communicate()  # It closes the pipe and waits, which `with` does not after Ctrl-C.


def main() -> None:
    """Start the command, and end its family when standard input closes."""
    grace_seconds, *command = sys.argv[1:]
    child = psutil.Popen(command, stdin=subprocess.DEVNULL, close_fds=False)
    os.closerange(3, 1024)  # What was handed down, such as a socket, is the command's alone.
    while child.poll() is None and not select.select([sys.stdin], [], [], 0.2)[0]:
        pass
    if child.returncode is not None:
        sys.exit(child.returncode)
    family = [child, *child.children(recursive=True)]
    for end in (psutil.Process.terminate, psutil.Process.kill):
        for process in family:
            with suppress(psutil.Error):
                end(process)
        _, family = psutil.wait_procs(family, float(grace_seconds))


if __name__ == "__main__":
    main()
