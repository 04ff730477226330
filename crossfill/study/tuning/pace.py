"""How long `tune` gives the planner for each of the two hundred or so nights that it plans."""

from dataclasses import dataclass

from crossfill.night.inputs import NightInputs

POSITIONS_A_SECOND = 20_000
LEAST_SECONDS = 0.1
TEST_TO_DRAWN = 8
"""A drawn night need only show which trucks run, but a test night's cost is reported."""


@dataclass(frozen=True)
class Pace:
    """Seconds for a drawn night, and for a night of the test."""

    drawn: float
    tested: float

    @classmethod
    def of(cls, night: NightInputs, time_limit: float | None) -> "Pace":
        """By the site's size and within its own limit, unless the user gives a `time_limit`."""
        sized = max(len(night.dcs) * len(night.items) / POSITIONS_A_SECOND, LEAST_SECONDS)
        tested = time_limit or min(TEST_TO_DRAWN * sized, night.settings.planner.time_limit_seconds)
        return cls(min(max(sized, tested / TEST_TO_DRAWN), tested), tested)
