"""The Prefect API for one command, on a socket that the command opened.

It keeps its records in Prefect's own database, so a server that is started later shows them.
"""

import asyncio
import socket
import sys
from pathlib import Path

import filelock
import uvicorn
from prefect.server.api.server import create_app
from prefect.server.database import provide_database_interface
from prefect.server.database.configurations import AioSqliteConfiguration
from prefect.server.database.dependencies import temporary_database_config
from prefect.settings import get_current_settings

SQLITE = "sqlite+aiosqlite:///"


class Server(uvicorn.Server):
    """Takes turns with its like to start, since two migrations at once break the database."""

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        settings = get_current_settings()
        secret = settings.server.database.connection_url
        url = secret.get_secret_value() if secret else ""
        file = Path(url.removeprefix(SQLITE))
        is_file = url.startswith(SQLITE) and file.is_absolute() and "?" not in url
        with filelock.FileLock((file.parent if is_file else settings.home) / "crossfill.lock"):
            if is_file and not file.exists():
                await _create_whole(file)
            await super().startup(sockets)


async def _create_whole(file: Path) -> None:
    """Build the database under another name: one that is killed halfway never opens again."""
    draft = file.with_name(f"{file.name}.draft")
    for leftover in file.parent.glob(f"{draft.name}*"):
        leftover.unlink()
    with temporary_database_config(AioSqliteConfiguration(connection_url=f"{SQLITE}{draft}")):
        database = provide_database_interface()
        await database.create_db()
        await (await database.engine()).dispose()
    if not file.exists():
        draft.rename(file)


def main() -> None:
    """Serve on the inherited socket until SIGTERM."""
    app = create_app(ephemeral=True, final=True)
    config = uvicorn.Config(app, log_level="error", lifespan="on", timeout_graceful_shutdown=1)
    asyncio.run(Server(config).serve([socket.socket(fileno=int(sys.argv[1]))]))


if __name__ == "__main__":
    main()
