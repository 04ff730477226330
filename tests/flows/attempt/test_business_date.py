import datetime

import pytest
from pydantic import ValidationError

from crossfill.flows.attempt.business_date import business_date, site_zone
from crossfill.schemas.settings.operations import Schedule


@pytest.mark.parametrize(
    ("zone", "due", "date"),
    [
        ("America/Chicago", "2026-03-03T00:30Z", "2026-03-02"),
        ("Pacific/Auckland", "2026-03-02T11:30Z", "2026-03-03"),
        ("America/Chicago", "2026-03-08T05:30Z", "2026-03-07"),
        ("America/Chicago", "2026-03-09T05:30Z", "2026-03-09"),
    ],
)
def test_the_business_date_is_the_sites_across_a_change_of_clocks(zone, due, date):
    due = datetime.datetime.fromisoformat(due)
    assert str(business_date(due, Schedule(timezone=zone))) == date


def test_without_a_zone_the_machines_counts(monkeypatch):
    monkeypatch.setenv("TZ", "Asia/Seoul")
    assert site_zone(Schedule()).key == "Asia/Seoul"


def test_days_off_are_weekdays_and_dates():
    schedule = Schedule(days_off=["Saturday", "sun", datetime.date(2026, 3, 3), "2026-03-05"])
    days = [day for day in range(2, 10) if schedule.is_day_off(datetime.date(2026, 3, day))]
    assert days == [3, 5, 7, 8]
    assert Schedule.model_validate_json(schedule.model_dump_json()) == schedule


@pytest.mark.parametrize(
    ("setting", "remedy"),
    [
        ({"cron": "18:00"}, "minute, hour"),
        ({"cron": "0 25 * * *"}, "minute, hour"),
        ({"timezone": "Central"}, "IANA"),
        ({"timezone": "America"}, "IANA"),
        ({"days_off": "sat"}, "a list"),
        ({"days_off": ["25/12/2026"]}, "In place of '25/12/2026'"),
    ],
)
def test_a_bad_schedule_is_refused_with_a_remedy(setting, remedy):
    with pytest.raises(ValidationError, match=remedy):
        Schedule(**setting)
