"""Keeps a plan that is with the docks from being replaced unasked."""

import datetime
from contextlib import suppress
from pathlib import Path

from crossfill.errors import InputError
from crossfill.warehouse.reading import open_for_reading
from crossfill.warehouse.storage.database import Connection
from crossfill.warehouse.unavailable import WarehouseError

REMEDY = "To plan the night again and replace it, run with --replace."


class ReleasedError(InputError):
    """The night's plan is released, and the run was not told to replace it."""


def refuse_released(path: Path | str, date: datetime.date) -> None:
    """Raise if the night's plan is released, which saves planning what could not be published."""
    if Path(path).exists():
        # If it cannot be read just now, the plan is still refused when it is loaded.
        with suppress(WarehouseError), open_for_reading(path) as db:
            if refusal := refusal_if_released(db, date):
                raise ReleasedError(refusal)


def refusal_if_released(db: Connection, date: datetime.date | None) -> str | None:
    """Why the night takes no new plan, or None if it does."""
    released = db.execute(
        f"""SELECT released_at FROM _crossfill.current_plans
        JOIN _crossfill.releases USING (plan_id) WHERE business_date = DATE '{date}'"""
    ).fetchone()
    if released is None:
        return None
    return (
        f"The plan for {date} was released to the docks at {released[0]:%Y-%m-%d %H:%M} UTC, "
        f"and it stands. {REMEDY}"
    )


def is_refusal(error: str | None) -> bool:
    """Whether a run's recorded error is that its night was released."""
    return error is not None and error.endswith(REMEDY)
