"""Takes a night's parts as arrays, and returns their schedules with proven bounds."""

import importlib
from typing import TYPE_CHECKING, Any

from crossfill.planner.problem import Problem
from crossfill.planner.schedule import Schedule
from crossfill.planner.solution import Options, Progress, Solution

if TYPE_CHECKING:
    from crossfill.planner.scheduling.all_parts import Planning, solve, warm_up

__all__ = ["Options", "Planning", "Problem", "Progress", "Schedule", "Solution", "solve", "warm_up"]


def __getattr__(name: str) -> Any:
    """Import Numba only for those who plan: CBC's child process starts faster without it."""
    if name in __all__:
        return getattr(importlib.import_module("crossfill.planner.scheduling.all_parts"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
