"""Every use of a name that Prefect's guides do not document, and that a release may move.

The range of versions in pyproject.toml is the one that these were tried on. Each is imported when
it is needed, since the server's modules take seconds to load.
"""

from typing import Any


def set_up_logging() -> None:
    """Give Prefect's loggers their handlers now, and not at the start of the first flow."""
    from prefect.logging.configuration import ensure_logging_setup

    ensure_logging_setup()


def reread_settings() -> None:
    """Have Prefect, and its background threads, take up a changed environment."""
    from prefect.context import refresh_global_settings_context

    refresh_global_settings_context()


def send_queued_records(timeout_seconds: float) -> None:
    """Wait until the logs and events of this process are at the server."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    APILogWorker.drain_all(timeout=timeout_seconds)
    EventsWorker.drain_all(timeout=timeout_seconds)


def cause_of(state: Any) -> object:
    """The exception behind a failed or crashed state, which may come wrapped as a result."""
    return getattr(state.data, "result", state.data)


def api_without_services() -> Any:
    """The server's ASGI application, with no scheduler and no UI."""
    from prefect.server.api.server import create_app

    return create_app(ephemeral=True, final=True)


async def create_database(url: str) -> None:
    """Run Prefect's migrations on a SQLite database other than the configured one."""
    from prefect.server.database import provide_database_interface
    from prefect.server.database.configurations import AioSqliteConfiguration
    from prefect.server.database.dependencies import temporary_database_config

    with temporary_database_config(AioSqliteConfiguration(connection_url=url)):
        database = provide_database_interface()
        try:
            await database.create_db()
        finally:
            await (await database.engine()).dispose()
