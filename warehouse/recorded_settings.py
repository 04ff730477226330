"""A run's settings as the warehouse keeps them."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING

from crossfill.redaction import redact_values

if TYPE_CHECKING:
    from crossfill.schemas.settings import Settings


def recorded_settings(settings: Settings) -> str:
    """JSON, with no password or token."""
    sections = redact_values(settings.model_dump(mode="json"))
    return json.dumps(sections, separators=(",", ":"), ensure_ascii=False)
