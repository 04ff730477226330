"""What the data engineer is told about a run that did not go as it should."""

import datetime
import html
from dataclasses import dataclass
from typing import Literal

from crossfill.night.result import NightResult

LONGEST_TEXT = 3000
"""Characters. Chat services refuse longer messages."""


@dataclass(frozen=True)
class Alert:
    """One message for the webhook."""

    status: Literal["failed", "crashed", "degraded", "waiting"]
    site: str
    business_date: datetime.date | None
    problems: tuple[str, ...]
    run_id: str | None = None
    flow_run_url: str | None = None

    def payload(self) -> dict[str, object]:
        """The JSON body. Chat services show `text`, in which a SKU cannot be a link or a ping."""
        night = f", night of {self.business_date}" if self.business_date else ""
        text = "\n".join([f"Crossfill {self.status}: {self.site}{night}", *self.problems])
        text = html.escape(text, quote=False)
        return {
            "text": text if len(text) <= LONGEST_TEXT else text[: LONGEST_TEXT - 4] + " ...",
            "status": self.status,
            "site": self.site,
            "business_date": self.business_date.isoformat() if self.business_date else None,
            "problems": list(self.problems),
            "run_id": self.run_id,
            "flow_run_url": self.flow_run_url,
        }


def degradations(result: NightResult) -> list[str]:
    """Why a verified plan may be worse than the night allowed. Most nights have no such reason."""
    inputs, gap = result.inputs, result.kpis.gap
    problems = []
    if rejected := len(inputs.rejected_rows):
        first = inputs.rejected_rows.row(0, named=True)
        problems.append(
            f"{rejected:,} input {'row was' if rejected == 1 else 'rows were'} set aside: see the "
            f"rejected_rows view. The first is {first['file']}, line {first['line']}: "
            f"{first['reason']}"
        )
    if inputs.frozen_dcs:
        problems.append(
            f"Left out for want of inventory rows: {', '.join(inputs.frozen_dcs)}. "
            "Deliver the missing extract and run the night again."
        )
    problems += result.warnings[len(inputs.warnings) :]
    if gap > (most := inputs.settings.alerts.max_gap):
        problems.append(
            f"The gap is {gap:.2%}, above the {most:.2%} of alerts.max_gap. "
            "Raise planner.time_limit_seconds, or the threshold."
        )
    return problems
