"""The settings that say when and where nights are run, and who hears of them."""

import datetime
import zoneinfo
from contextlib import suppress

from cronsim import CronSim, CronSimError
from pydantic import Field, field_validator

from crossfill.schemas.settings.section import Section

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


class Schedule(Section):
    cron: str = Field(
        default="0 18 * * *",
        description="When the deployed flow starts. Deploy again after a change.",
    )
    timezone: str | None = Field(
        default=None,
        description="The zone of `cron` and of the business date, such as `America/Chicago`. "
        "Unset, it is the machine's. Deploy again after a change.",
    )
    days_off: tuple[str, ...] = Field(
        default=(),
        description="Weekdays and dates on which a scheduled run does nothing, such as "
        '`["sat", "sun", 2026-12-25]`.',
    )
    wait_minutes: float = Field(
        default=60.0,
        ge=0,
        le=1440,
        description="How long past its scheduled time a run waits for its extracts, or for an "
        "analyst to let go of the warehouse.",
    )
    settle_seconds: float = Field(
        default=30.0,
        gt=0,
        le=3600,
        description="How long the extracts must stay unchanged before a deployed run reads them.",
    )

    @field_validator("cron")
    @classmethod
    def _is_cron(cls, cron: str) -> str:
        if len(cron.split()) == 5:
            with suppress(CronSimError, StopIteration):
                next(CronSim(cron, datetime.datetime.now()))
                return cron
        raise ValueError('Give minute, hour, day, month and weekday, such as "30 18 * * *"')

    @field_validator("timezone")
    @classmethod
    def _is_zone(cls, name: str | None) -> str | None:
        try:
            return name if name is None else zoneinfo.ZoneInfo(name).key
        except (KeyError, ValueError, OSError):
            raise ValueError("Name an IANA time zone, such as America/Chicago or UTC") from None

    @field_validator("days_off", mode="before")
    @classmethod
    def _are_days(cls, days: object) -> tuple[str, ...]:
        if not isinstance(days, list | tuple):
            raise ValueError('Write a list, such as ["sat", "sun", 2026-12-25]')
        return tuple(_day_off(str(day).strip().lower()) for day in days)

    def is_day_off(self, date: datetime.date) -> bool:
        """Whether `days_off` names this date or its weekday."""
        return date.isoformat() in self.days_off or WEEKDAYS[date.weekday()][:3] in self.days_off


def _day_off(text: str) -> str:
    if len(text) >= 3 and any(name.startswith(text) for name in WEEKDAYS):
        return text[:3]
    try:
        return datetime.date.fromisoformat(text).isoformat()
    except ValueError:
        raise ValueError(
            f'In place of {text!r}, write a weekday such as "sat" or a date such as 2026-12-25'
        ) from None


class Alerts(Section):
    max_gap: float = Field(
        default=0.15,
        ge=0,
        le=1,
        description="A plan whose proven gap is above this is published, and alerted as "
        "degraded. The gap of a part with tours does not count, since its bound is weaker.",
    )


class Dask(Section):
    address: str | None = Field(
        default=None,
        min_length=1,
        description="The scheduler of a Dask cluster to plan on, such as `tcp://127.0.0.1:8786`. "
        "Unset, this machine plans.",
    )


class OperationsSettings(Section):
    """The sections of `crossfill.toml` that the flows use."""

    schedule: Schedule = Schedule()
    alerts: Alerts = Alerts()
    dask: Dask = Dask()
