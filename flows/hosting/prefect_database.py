"""Guards the creation of Prefect's own database, which neither a kill nor a race may ruin."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import filelock
from prefect.settings import get_current_settings

from crossfill.tasks.prefect_internals import create_database

SQLITE = "sqlite+aiosqlite:///"


def database_file() -> Path | None:
    """Prefect's database, if it is a plain SQLite file."""
    secret = get_current_settings().server.database.connection_url
    url = secret.get_secret_value() if secret else ""
    file = Path(url.removeprefix(SQLITE))
    return file if url.startswith(SQLITE) and file.is_absolute() and "?" not in url else None


@asynccontextmanager
async def turn_at_database() -> AsyncIterator[None]:
    """Create the database if there is none. No other Crossfill migrates it during the block."""
    file = database_file()
    folder = file.parent if file else get_current_settings().home
    with filelock.FileLock(folder / "crossfill.lock"):
        if file and not file.exists():
            await _create_whole(file)
        yield


async def _create_whole(file: Path) -> None:
    """Build the database under another name: one that is killed halfway never opens again."""
    draft = file.with_name(f"{file.name}.draft")
    for leftover in file.parent.glob(f"{draft.name}*"):
        leftover.unlink()
    await create_database(f"{SQLITE}{draft}")
    if not file.exists():
        draft.rename(file)
