"""What runs have to tell the warehouse, kept beside it until it is safely inside.

Each run has a folder in `FILE.work/runs/`: `run.json`, the plan's tables as Parquet once it has
one, and `alive`, which it keeps locked. The system drops that lock however the process ends.
"""

import datetime
import json
import os
import shutil
import stat
import time
from contextlib import suppress
from dataclasses import asdict, dataclass, fields, replace
from pathlib import Path

from crossfill.warehouse.storage.database import flush
from crossfill.warehouse.storage.locks import is_locked, work_folder
from crossfill.warehouse.storage.migrate import FORMAT

DIED = "The process ended without a word: it was killed, or its machine stopped."
ABANDONED_AFTER_SECONDS = 3600


@dataclass(frozen=True)
class Attempt:
    """A row of `runs`, with dates and times as ISO text. `waiting` means that a plan is ready."""

    run_id: str
    site_name: str
    status: str
    started_at: str
    crossfill_version: str
    host: str
    process_id: int
    business_date: str | None = None
    error: str | None = None
    finished_at: str | None = None
    settings: str | None = None
    file_hashes: str | None = None
    may_replace: bool = False
    """Whether its plan may take the place of a released one."""
    format: int = FORMAT
    """That of the release which made it, and so of its plan's tables."""

    @property
    def date(self) -> datetime.date | None:
        """The business date, if the run got far enough to know it."""
        return datetime.date.fromisoformat(self.business_date) if self.business_date else None


def run_folder(path: Path, run_id: str) -> Path:
    """A run's place in the outbox."""
    return work_folder(path) / "runs" / run_id


def make_folder(path: Path, folder: Path) -> Path:
    """Create the work folder or one inside it, open to those who may use the warehouse alone."""
    if folder != work_folder(path):
        make_folder(path, folder.parent)
    folder.mkdir(parents=True, exist_ok=True)
    with suppress(FileNotFoundError, PermissionError):
        warehouse = path.stat()
        mode = warehouse.st_mode & 0o666
        inherited = folder.stat().st_mode & stat.S_ISGID
        folder.chmod(stat.S_IRWXU | mode | (mode & 0o444) >> 2 | inherited)
        os.chown(folder, -1, warehouse.st_gid)
        os.chown(folder, warehouse.st_uid, -1)
    return folder


def save(path: Path, attempt: Attempt) -> None:
    """Write a run's record, whole or not at all."""
    folder = make_folder(path, run_folder(path, attempt.run_id))
    partial = folder / "run.json.part"
    partial.write_text(json.dumps(asdict(attempt)))
    flush(partial)
    partial.replace(folder / "run.json")
    flush(folder)
    flush(folder.parent)


def read_attempts(path: Path) -> list[Attempt]:
    """The outbox, in the order in which its runs ended. A dead run comes back as `crashed`."""
    attempts = []
    for folder in work_folder(path).glob("runs/*"):
        # Asked first: a run that is dead by now has had its last word.
        alive = is_locked(folder / "alive")
        with suppress(OSError, ValueError, KeyError):
            record = json.loads((folder / "run.json").read_text())
            if record["format"] > FORMAT:
                continue
            known = {field.name for field in fields(Attempt)} & record.keys()
            attempt = Attempt(**{name: record[name] for name in known})
            if attempt.status == "running" and not alive:
                attempt = replace(attempt, status="crashed", error=DIED)
            attempts.append(attempt)
    return sorted(attempts, key=lambda attempt: attempt.finished_at or attempt.started_at)


def discard(path: Path, run_id: str) -> None:
    """Forget a run. Its record goes first, so that half a plan is never taken for a whole one."""
    folder = run_folder(path, run_id)
    (folder / "run.json").unlink(missing_ok=True)
    shutil.rmtree(folder, ignore_errors=True)


def discard_plan(path: Path, run_id: str) -> None:
    """Free the room that an unfinished plan takes."""
    for table in run_folder(path, run_id).glob("*.parquet"):
        table.unlink(missing_ok=True)


def sweep(path: Path) -> None:
    """Delete the folders that a kill left without a record."""
    for folder in work_folder(path).glob("runs/*"):
        with suppress(OSError):
            old = time.time() - folder.stat().st_mtime > ABANDONED_AFTER_SECONDS
            if old and not (folder / "run.json").exists() and not is_locked(folder / "alive"):
                shutil.rmtree(folder)
