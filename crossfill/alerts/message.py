"""What the data engineer is told about a run that did not go as it should."""

import datetime
import html
from dataclasses import dataclass, replace
from typing import Any, Literal

from crossfill.alerts.plain_text import without_links
from crossfill.redaction import redact

LONGEST_TEXT = 3000
"""Characters. Chat services refuse longer messages."""


@dataclass(frozen=True)
class Alert:
    """One message, whichever way it goes."""

    status: Literal["failed", "crashed", "degraded", "waiting", "test"]
    site: str
    business_date: datetime.date | None
    problems: tuple[str, ...]
    run_id: str | None = None
    flow_run_url: str | None = None

    @property
    def title(self) -> str:
        """The first line, or an e-mail's subject."""
        night = f", night of {self.business_date}" if self.business_date else ""
        return f"Crossfill {self.status}: {self.site}{night}"

    def redacted(self) -> "Alert":
        """The same without the secrets of any URL."""
        link = self.flow_run_url and redact(self.flow_run_url)
        return replace(self, problems=tuple(map(redact, self.problems)), flow_run_url=link)

    def payload(self) -> dict[str, Any]:
        """The webhook's body. Slack shows `text`, in which a SKU cannot be a link or a ping."""
        text = html.escape(without_links("\n".join([self.title, *self.problems])), quote=False)
        return {
            "text": shortened(text, LONGEST_TEXT),
            "status": self.status,
            "site": self.site,
            "business_date": self.business_date.isoformat() if self.business_date else None,
            "problems": list(self.problems),
            "run_id": self.run_id,
            "flow_run_url": self.flow_run_url,
        }

    @classmethod
    def from_payload(cls, body: dict[str, Any]) -> "Alert":
        """The alert that has this body."""
        date = body["business_date"] and datetime.date.fromisoformat(body["business_date"])
        problems = tuple(map(str, body["problems"]))
        return cls(
            body["status"], body["site"], date, problems, body["run_id"], body["flow_run_url"]
        )


def shortened(text: str, longest: int) -> str:
    """At most so many characters, with dots where the rest was."""
    return text if len(text) <= longest else text[: max(0, longest - 4)] + " ..."
