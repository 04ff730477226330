"""Guards the creation of Prefect's own database, which neither a kill nor a race may ruin."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path

import filelock
from prefect.settings import get_current_settings

SQLITE = "sqlite+aiosqlite:///"


@asynccontextmanager
async def turn_at_database() -> AsyncIterator[None]:
    """Create the database if there is none. No other Crossfill migrates it during the block."""
    settings = get_current_settings()
    secret = settings.server.database.connection_url
    url = secret.get_secret_value() if secret else ""
    file = Path(url.removeprefix(SQLITE))
    is_file = url.startswith(SQLITE) and file.is_absolute() and "?" not in url
    with filelock.FileLock((file.parent if is_file else settings.home) / "crossfill.lock"):
        if is_file and not file.exists():
            await _create_whole(file)
        yield


async def _create_whole(file: Path) -> None:
    """Build the database under another name: one that is killed halfway never opens again."""
    from prefect.server.database import provide_database_interface
    from prefect.server.database.configurations import AioSqliteConfiguration
    from prefect.server.database.dependencies import temporary_database_config

    draft = file.with_name(f"{file.name}.draft")
    for leftover in file.parent.glob(f"{draft.name}*"):
        leftover.unlink()
    with temporary_database_config(AioSqliteConfiguration(connection_url=f"{SQLITE}{draft}")):
        database = provide_database_interface()
        try:
            await database.create_db()
        finally:
            await (await database.engine()).dispose()
    if not file.exists():
        draft.rename(file)
