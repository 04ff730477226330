"""The Prefect API for one command, on a socket that the command opened.

It keeps its records in Prefect's own database, so a server that is started later shows them.
"""

import asyncio
import socket
import sys

import uvicorn

from crossfill.flows.hosting.prefect_database import turn_at_database
from crossfill.flows.hosting.quick_import import lasting_objects
from crossfill.tasks.prefect_internals import api_without_services


class Server(uvicorn.Server):
    """Takes turns with its like to start, since two migrations at once break the database."""

    async def startup(self, sockets: list[socket.socket] | None = None) -> None:
        async with turn_at_database():
            await super().startup(sockets)


def main() -> None:
    """Serve on the inherited socket until SIGTERM."""
    with lasting_objects():
        app = api_without_services()
    config = uvicorn.Config(app, log_level="error", lifespan="on", timeout_graceful_shutdown=1)
    asyncio.run(Server(config).serve([socket.socket(fileno=int(sys.argv[1]))]))


if __name__ == "__main__":
    main()
