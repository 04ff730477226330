"""Waits until a night's extracts have arrived and stopped growing."""

import datetime
import logging
import time
from dataclasses import dataclass
from pathlib import Path

from crossfill.errors import CrossfillError, InputError
from crossfill.intake.finding.stamps import RefusedError, Stamp
from crossfill.intake.finding.table_files import find_table, is_dated, place_of
from crossfill.intake.one_table import undated_orders
from crossfill.intake.settings_file import reading_settings
from crossfill.schemas.settings.intake import IntakeSettings
from crossfill.schemas.tables import TABLES, is_nightly

logger = logging.getLogger(__name__)

LONGEST_PAUSE_SECONDS = 2.0


class LateExtractsError(CrossfillError):
    """The night's files were missing or still growing at the deadline."""


@dataclass(frozen=True)
class Delivery:
    """A night's files at one moment."""

    files: dict[str, Stamp]
    """Each file's size and last change, by its name."""
    missing: tuple[str, ...]
    """The tables that have no file yet, or only empty ones."""
    unfinished: tuple[str, ...]
    """The files that are empty, or have the name of an upload in progress."""
    trouble: str = ""
    """Why nothing could be seen, if that is so."""

    def changed_since(self, before: "Delivery") -> str:
        """The names of the files that came, went or were written to. Empty if none was."""
        return ", ".join(sorted({name for name, _ in before.files.items() ^ self.files.items()}))


def look(site: Path, date: datetime.date, settings: IntakeSettings | None = None) -> Delivery:
    """What has arrived so far. A place that cannot be reached just now holds nothing."""
    settings = settings or reading_settings(site)
    files: dict[str, Stamp] = {}
    missing, unfinished = [], []
    for table in TABLES:
        try:
            own, joined, uploads = find_table(site, table, date, settings)
        except RefusedError:
            raise
        except (InputError, OSError) as error:
            return Delivery({}, ("orders", "inventory"), (), str(error))
        stamps = {each.name: stamp for each in own + joined + uploads if (stamp := each.stamp())}
        filled = {name for name, stamp in stamps.items() if stamp.size} - {u.name for u in uploads}
        files |= stamps
        unfinished += [name for name in stamps if name not in filled]
        is_awaited = is_nightly(table) or (is_dated(table, settings) and table != "overrides")
        needed = [own, joined] if settings.files.of(table).join else [own]
        if is_awaited and not all(filled & {each.name for each in some} for some in needed):
            missing.append(table)
    return Delivery(files, tuple(missing), tuple(dict.fromkeys(unfinished)))


def wait_for_extracts(
    site: Path,
    date: datetime.date,
    deadline: float,
    settle_seconds: float,
    settings: IntakeSettings | None = None,
) -> list[str]:
    """Return once the files are there and still, with a warning for each that never finished.

    Files that are all there at the deadline get the time to settle, so a late run can still plan.
    A history has arrived when it has a line of the date.
    """
    settings = settings or reading_settings(site)
    pause = min(LONGEST_PAUSE_SECONDS, settle_seconds / 2)
    give_up = max(deadline, time.time())
    delivery, said, is_stale = look(site, date, settings), "", False
    # Files that were old at the first look need only a second one, not the whole settling time.
    changed = max((stamp.changed for stamp in delivery.files.values()), default=0.0)
    still_since = min(changed, time.time())
    while True:
        if (delivery.missing or is_stale) and time.time() >= give_up:
            raise LateExtractsError(_missing(site, date, delivery, settings))
        if (waiting := f"order lines of {date}" if is_stale else _waiting_for(delivery)) != said:
            logger.info("Waiting for %s.", said := waiting)
        time.sleep(pause)
        before, delivery = delivery, look(site, date, settings)
        now = time.time()
        if delivery != before:
            still_since, is_stale = now, False
            if now >= give_up + settle_seconds and not delivery.missing:
                raise LateExtractsError(_growing(date, delivery.changed_since(before)))
        settled = not delivery.missing and now - still_since >= settle_seconds
        is_stale = is_stale or (settled and _lacks_the_night(site, date, settings))
        if settled and not is_stale and (not delivery.unfinished or now >= give_up):
            return [
                f"{name} was still unfinished at the deadline, so the plan lacks its rows."
                for name in delivery.unfinished
            ]


def _lacks_the_night(site: Path, date: datetime.date, settings: IntakeSettings) -> bool:
    try:
        orders = undated_orders(site, settings)
    except InputError:
        return False  # The ingest step reports it, with the night's other faults.
    return orders is not None and not orders.serve(date)


def _waiting_for(delivery: Delivery) -> str:
    if delivery.missing:
        trouble = f" ({delivery.trouble})" if delivery.trouble else ""
        return f"the {' and '.join(delivery.missing)} files{trouble}"
    if delivery.unfinished:
        return f"{', '.join(delivery.unfinished)} to be finished"
    return "the files to stay unchanged"


def _missing(site: Path, date: datetime.date, delivery: Delivery, settings: IntakeSettings) -> str:
    places: dict[str, list[str]] = {}
    for table in delivery.missing:
        joined = " (or joined)" * bool(settings.files.of(table).join)
        places.setdefault(place_of(site, table, date, settings), []).append(table + joined)
    lacks = [
        f"{place} had no {' and no '.join(tables)} file with anything in it"
        for place, tables in places.items()
    ] or [f"{place_of(site, 'orders', date, settings)} had no order line of {date}"]
    return (
        f"By the deadline, {delivery.trouble.rstrip('.') or ', and '.join(lacks)}. Deliver the "
        f"extracts, then retry the run or use `crossfill run --date {date}`. If they often come "
        "this late, raise schedule.wait_minutes. If the DCs were closed, add the day to "
        "schedule.days_off."
    )


def _growing(date: datetime.date, names: str) -> str:
    return (
        f"{names} was still being written at the deadline, and was not read. When it "
        f"is whole, retry the run or use `crossfill run --date {date}`. If that often takes this "
        "long, raise schedule.wait_minutes."
    )
