import re
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import duckdb

from crossfill.warehouse import begin_run, catch_up, open_for_reading

DOCS = Path(__file__).parents[2] / "docs"
COOKBOOK = dict(
    re.findall(r"^## ([^\n]+).*?```sql\n(.*?)```", (DOCS / "cookbook.md").read_text(), re.M | re.S)
)
ANALYST = """
import sys, duckdb
db = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "True")
print("open", flush=True)
for line in sys.stdin:
    print(db.execute(line).fetchall(), flush=True)
db.close()
"""


NIGHT = """SELECT operating_cost, (SELECT sum(quantity) FROM shipments),
    (SELECT sum(shortage_after) FROM positions), (SELECT sum(units) FROM shortage_reasons)
FROM kpis"""
OLD, NEW = [(1780, 40, 40, 40)], [(2170, 30, 50, 50)]
"""What `NIGHT` gives for the paper's plan, and for the one with `item1=10`."""


def publish(path, result):
    with begin_run(path, "test", announce=False) as run:
        run.publish(result)
    return run.run_id


def publish_together(path, *results):
    """In one write, which is quicker than one each."""
    for result in results:
        begin_run(path, "test", announce=False)._keep_safe(result)
    catch_up(path)


def query(path, sql):
    """Ask as any client would, with none of Crossfill's code."""
    with duckdb.connect(path, read_only=True) as db:
        return db.execute(sql).fetchall()


def read(path, sql):
    with open_for_reading(path) as db:
        return db.execute(sql).fetchall()


def change(path, sql):
    with duckdb.connect(path) as db:
        db.execute(sql)


def statuses(path):
    return [status for (status,) in query(path, "SELECT status FROM runs ORDER BY started_at")]


def costs(path):
    return [
        cost for (cost,) in query(path, "SELECT operating_cost FROM kpis ORDER BY business_date")
    ]


class Analyst(subprocess.Popen):
    def ask(self, sql):
        print(sql, file=self.stdin, flush=True)
        return self.stdout.readline().strip()


@contextmanager
def analyst(path, *, read_only):
    """Another process that holds the file open."""
    command = [sys.executable, "-c", ANALYST, str(path), str(read_only)]
    with Analyst(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "open\n"
        yield process


def kill_an_analyst_who_made_a_table(path):
    """The table `notes` is then only in the write-ahead log."""
    with analyst(path, read_only=False) as process:
        process.ask("CREATE TABLE notes AS SELECT 'mine' AS note")
        process.kill()
    assert path.with_name(f"{path.name}.wal").exists()
