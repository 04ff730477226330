"""Writes to copies of a warehouse, each in a child that is killed one step later than the last.

Run as `python -m tests.warehouse.victim FOLDER ACTION`. The children are forks, since starting
Python takes longer than writing. Threads do not survive a fork, so they get the tables ready-made.
"""

import datetime
import io
import itertools
import os
import shutil
import signal
import sys
from pathlib import Path

import pyarrow.dataset
import pyarrow.parquet  # noqa: F401  Loaded once, for all the children.

from crossfill.warehouse import begin_run, release
from crossfill.warehouse.storage import in_place, swap
from crossfill.warehouse.writing import inserting, outbox, stored_rows
from crossfill.warehouse.writing.pruning import prune
from tests.plans import paper_result


class ReadyMade:
    def __init__(self, table):
        self.content = io.BytesIO()
        table.write_parquet(self.content)

    def write_parquet(self, file):
        file.write(self.content.getvalue())


def die_at(fatal_step):
    """A step ends when one of these calls returns."""
    steps = itertools.count()

    def guard(owner, name):
        function = getattr(owner, name)

        def guarded(*arguments):
            returned = function(*arguments)
            if next(steps) == fatal_step:
                print(name, flush=True)
                os.kill(os.getpid(), signal.SIGKILL)
            return returned

        setattr(owner, name, guarded)

    guard(Path, "replace")
    guard(swap, "copy_database")
    guard(inserting, "_load_plan")
    guard(in_place, "keep_blocks")
    guard(in_place, "checkpoint")
    guard(swap, "flush")
    guard(outbox, "discard")


def main(folder, action):
    result = paper_result(item1=10)
    ready = {name: ReadyMade(table) for name, table in stored_rows.plan_tables(result).items()}
    stored_rows.plan_tables = lambda _: ready
    act = {
        "replace": lambda path: begin_run(path, "test", announce=False, replace=True).publish(
            result
        ),
        "release": release,
        "prune": lambda path: prune(path, datetime.date.max),
    }[action]
    for step in itertools.count():
        copy = shutil.copytree(folder / "original", folder / str(step))
        if not (child := os.fork()):
            die_at(step)
            act(copy / "warehouse.duckdb")
            os._exit(0)
        if (status := os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])) != -signal.SIGKILL:
            sys.exit(status)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2])
