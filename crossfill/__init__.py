"""Crossfill plans the overnight trucks between a company's distribution centers.

The names in `__all__` are the public Python API. Every other module may change in any release.
"""

import datetime
import math
from pathlib import Path
from typing import TYPE_CHECKING

from crossfill.errors import CrossfillError, InputError

if TYPE_CHECKING:
    from crossfill.night.result import NightResult

__all__ = ["CrossfillError", "InputError", "__version__", "plan"]
__version__ = "0.1.0"


def plan(
    site: Path | str, date: datetime.date | None = None, *, time_limit: float | None = None
) -> "NightResult":
    """Plan and verify the night of `date`, or the newest, as `crossfill plan` does.

    The result's `kpis`, `plan.trucks`, `plan.shipments`, `plan.routes`, `plan.loads`, `positions`
    and `warnings` are public. Bad files or settings raise InputError.
    """
    from crossfill.intake import read_night
    from crossfill.pipeline import plan_night

    if time_limit is not None and not 0 < time_limit < math.inf:
        raise InputError(f"time_limit must be a number of seconds above 0, not {time_limit}.")
    return plan_night(read_night(site, date).with_time_limit(time_limit))
