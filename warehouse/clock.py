"""The time as the warehouse stores it."""

import datetime


def utc_now() -> datetime.datetime:
    """UTC without a zone: DuckDB's Python client cannot fetch a zoned time unless it has pytz."""
    return datetime.datetime.now(datetime.UTC).replace(tzinfo=None)
