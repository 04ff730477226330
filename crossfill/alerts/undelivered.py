"""Alerts that have not reached every destination, kept beside the warehouse until they have."""

import datetime
import json
import uuid
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from crossfill.alerts.message import Alert
from crossfill.warehouse.writing import outbox

MOST_KEPT = 20
"""The newest. A channel that was dead for a year is not flooded when it is mended."""


@dataclass(frozen=True)
class Kept:
    """An alert, and how far it has come."""

    alert: Alert
    raised_at: datetime.datetime = field(
        default_factory=lambda: datetime.datetime.now(datetime.UTC)
    )
    key: str = field(default_factory=lambda: uuid.uuid4().hex)
    reached: tuple[str, ...] = ()
    refusals: dict[str, str] = field(default_factory=dict)
    """Why the last try failed, by the name of the destination."""

    @property
    def when(self) -> str:
        """When it was raised, in words."""
        return f"{self.raised_at:%Y-%m-%d %H:%M} UTC"

    def __str__(self) -> str:
        missed = ", nor ".join(f"{name}: {why}" for name, why in self.refusals.items())
        return (
            f'The alert "{self.alert.title}" of {self.when} has not reached {missed or "anyone"}. '
            "The next run sends it again, and so does `crossfill alert`."
        )


def kept_alerts(warehouse: Path) -> list[Kept]:
    """Oldest first. A file that cannot be read is passed over."""
    found = []
    for file in _folder(warehouse).glob("*.json"):
        with suppress(OSError, ValueError, KeyError, TypeError):
            record = json.loads(file.read_text())
            alert = Alert.from_payload(record["alert"])
            raised_at = datetime.datetime.fromisoformat(record["raised_at"])
            reached, refusals = tuple(record["reached"]), dict(record["refusals"])
            found.append(Kept(alert, raised_at, file.stem, reached, refusals))
    return sorted(found, key=lambda kept: kept.raised_at)


def keep(warehouse: Path, kept: Kept) -> None:
    """Write an alert down, whole or not at all."""
    folder = outbox.make_folder(warehouse.resolve(), _folder(warehouse))
    record = {"alert": kept.alert.payload(), "raised_at": kept.raised_at.isoformat()}
    partial = folder / f"{kept.key}.part"
    partial.write_text(json.dumps(record | {"reached": kept.reached, "refusals": kept.refusals}))
    outbox.flush(partial)
    partial.replace(partial.with_suffix(".json"))
    outbox.flush(folder)


def forget(warehouse: Path, kept: Kept) -> None:
    """Take an alert off the list."""
    with suppress(OSError):
        (_folder(warehouse) / f"{kept.key}.json").unlink()


def _folder(warehouse: Path) -> Path:
    return outbox.work_folder(warehouse.resolve()) / "alerts"
