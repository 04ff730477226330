"""Publishes to copies of a warehouse, each in a child that is killed one step later than the last.

Run as `python -m tests.warehouse.victim FOLDER`. The children are forks, since starting Python
takes longer than publishing. Threads do not survive a fork, so they get the tables ready-made.
"""

import io
import itertools
import os
import shutil
import signal
import sys
from pathlib import Path

import pyarrow.parquet  # noqa: F401  Loaded once, for all the children.

from crossfill.warehouse import begin_run
from crossfill.warehouse.storage import swap
from crossfill.warehouse.writing import loading, outbox, stored_rows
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
    guard(loading, "_load_plan")
    guard(swap, "flush")
    guard(outbox, "discard")


def main(folder):
    result = paper_result(item1=10)
    ready = {name: ReadyMade(table) for name, table in stored_rows.plan_tables(result).items()}
    stored_rows.plan_tables = lambda _: ready
    for step in itertools.count():
        copy = shutil.copytree(folder / "original", folder / str(step))
        if not (child := os.fork()):
            die_at(step)
            begin_run(copy / "warehouse.duckdb", "test", announce=False).publish(result)
            os._exit(0)
        if (status := os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])) != -signal.SIGKILL:
            sys.exit(status)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
