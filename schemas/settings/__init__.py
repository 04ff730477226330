"""A site's `crossfill.toml`."""

from crossfill.schemas.settings.intake import IntakeSettings
from crossfill.schemas.settings.model import Costs, Planner, Trucks
from crossfill.schemas.settings.operations import OperationsSettings


class Settings(IntakeSettings, OperationsSettings):
    """Every section of `crossfill.toml`."""

    costs: Costs
    trucks: Trucks
    planner: Planner = Planner()

    def with_time_limit(self, seconds: float | None) -> "Settings":
        """These settings with another time limit, or unchanged when `seconds` is None."""
        if seconds is None:
            return self
        planner = Planner.model_validate(
            self.planner.model_dump() | {"time_limit_seconds": seconds}
        )
        return self.model_copy(update={"planner": planner})
