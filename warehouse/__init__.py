"""The DuckDB file that holds every run and every night's plan."""

from crossfill.warehouse.reading import open_for_reading
from crossfill.warehouse.released import ReleasedError, refuse_released
from crossfill.warehouse.unavailable import WarehouseBusyError, WarehouseError
from crossfill.warehouse.unchanged_nights import KnownNights, known_nights
from crossfill.warehouse.writing.publishing import catch_up
from crossfill.warehouse.writing.releasing import release
from crossfill.warehouse.writing.run_record import Run, begin_run

__all__ = [
    "KnownNights",
    "ReleasedError",
    "Run",
    "WarehouseBusyError",
    "WarehouseError",
    "begin_run",
    "catch_up",
    "known_nights",
    "open_for_reading",
    "refuse_released",
    "release",
]
