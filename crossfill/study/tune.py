"""Proposes order-up-to levels, and tests them on nights that they were not learned from."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import polars as pl

from crossfill.errors import InputError
from crossfill.intake import extract_dates, has_inventory
from crossfill.night.inputs import NightInputs
from crossfill.schemas.settings import Settings
from crossfill.study.levels import COLUMNS, zero_level_warnings
from crossfill.study.past_nights import dates_between, read_nights, reading_warnings
from crossfill.study.progress_line import OnProgress, silently
from crossfill.study.replay.grid import Grid
from crossfill.study.runner import Runner
from crossfill.study.tuning.cap import Cap
from crossfill.study.tuning.pace import Pace
from crossfill.study.tuning.proposal import propose
from crossfill.study.tuning.trial import Trial, try_out


@dataclass(frozen=True)
class Tuning:
    """The proposed levels, and how such levels fared."""

    site_name: str
    learned_from: list[datetime.date]
    levels: pl.DataFrame
    """dc, sku, order_up_to, current, has_sales (0 or 1) and unit_price."""
    cap: float | None
    trial: Trial | None
    warnings: tuple[str, ...]

    def value(self, column: str) -> float:
        """What the stock is worth at the `current` levels or at the proposed `order_up_to`."""
        return float((self.levels[column] * self.levels["unit_price"]).sum())

    def changes(self) -> dict[str, int]:
        """How many positions go up, go down, and stay for want of evidence."""
        change = self.levels["order_up_to"] - self.levels["current"]
        return {
            "raised": int((change > 0).sum()),
            "lowered": int((change < 0).sum()),
            "without_evidence": int((self.levels["has_sales"] == 0).sum()),
        }

    def to_csv(self) -> bytes:
        return self.levels.select(*COLUMNS).write_csv().encode()

    def to_json(self) -> dict[str, Any]:
        test = None
        if trial := self.trial:
            test = {"learned_from": _span(trial.learned_from), "tested_on": _span(trial.tested_on)}
            test |= {rule: replay.figures() for rule, replay in trial.replays.items()}
            test["current_without_cross_filling"] = trial.without_cross_filling.figures()
        return {
            "learned_from": _span(self.learned_from),
            "positions": {"total": self.levels.height} | self.changes(),
            "stock_value": {
                "current": self.value("current"),
                "tuned": self.value("order_up_to"),
                "cap": self.cap,
            },
            "test": test,
            "warnings": list(self.warnings),
        }


def _span(dates: Sequence[datetime.date]) -> dict[str, Any]:
    return {"from": dates[0].isoformat(), "to": dates[-1].isoformat(), "nights": len(dates)}


def tune(
    nights: Sequence[NightInputs],
    later: Sequence[NightInputs],
    cap: Cap,
    runner: Runner,
    *,
    holdout: int | None = None,
    time_limit: float | None = None,
    on_progress: OnProgress = silently,
) -> Tuning:
    """Learn from all of `nights`, and test on `later`.

    With no later nights, or a `holdout`, the test learns anew without the last of `nights`.
    """
    later = later if holdout is None else []
    holdout, pace = _held_out(len(nights), len(later), holdout), Pace.of(nights[0], time_limit)
    proposal = propose(nights, cap, runner, pace.drawn, on_progress)
    warnings = reading_warnings([*nights, *later])
    advice = "Today's levels also set the default cap, so add that column or --max-stock-value."
    warnings += zero_level_warnings(proposal.today.levels, nights, advice)
    tested = [
        night.with_time_limit(pace.tested) for night in later or nights[len(nights) - holdout :]
    ]
    trial = None
    if holdout:

        def on_relearning(stage: str, done: int, total: int) -> None:
            on_progress(f"Without the test's nights. {stage}", done, total)

        earlier = nights[:-holdout]
        try:
            relearned = propose(earlier, cap, runner, pace.drawn, on_relearning)
        except InputError as error:
            warnings.append(f"The test's own levels could not be learned. {error}")
        else:
            trial = try_out(relearned, earlier, tested, runner, on_progress)
    elif later:
        trial = try_out(proposal, nights, tested, runner, on_progress)

    untested = "The levels are untested: no night was kept out of the learning."
    warnings += trial.warnings(nights[0].settings.trucks.max_stops) if trial else [untested]
    grid = Grid(nights[0])
    levels = grid.table(
        proposal.has_sales
        | (grid.array(_listed(nights[-1]), "listed") + proposal.today.levels > 0),
        order_up_to=proposal.tuned,
        current=proposal.today.levels,
        has_sales=proposal.has_sales,
    ).join(nights[0].items.select("sku", "unit_price"), on="sku", maintain_order="left")
    return Tuning(
        site_name=nights[0].site_name,
        learned_from=[night.business_date for night in nights],
        levels=levels,
        cap=proposal.cap if proposal.cap < float("inf") else None,
        trial=trial,
        warnings=tuple(warnings),
    )


def _held_out(nights: int, later: int, holdout: int | None) -> int:
    """How many of the range's last nights the test takes."""
    if holdout is None:
        return 0 if later or nights < 2 else max(nights // 3, 1)
    if not 0 <= holdout < nights:
        raise InputError(
            f"--holdout {holdout} leaves nothing to learn from: the range has {nights} nights."
        )
    return holdout


def _listed(night: NightInputs) -> pl.DataFrame:
    return night.inventory.with_columns(listed=1)


def tune_site(
    site: Path,
    first: datetime.date,
    last: datetime.date,
    settings: Settings,
    cap: Cap,
    runner: Runner,
    *,
    holdout: int | None = None,
    time_limit: float | None = None,
    on_progress: OnProgress = silently,
) -> Tuning:
    """Read the range and the nights after it, up to half as many, and `tune`.

    Later nights are used only if they can be read and are at least a quarter as many. Today's
    levels are those of the newest inventory among the nights that are learned from.
    """
    dates = dates_between(site, first, last, settings)

    def newest_stock(dates: Sequence[datetime.date]) -> datetime.date | None:
        return next((date for date in dates[::-1] if has_inventory(site, date, settings)), None)

    today = newest_stock(dates) or dates[-1]
    following = [date for date in extract_dates(site, settings) if date > last]
    following = following[: (len(dates) + 1) // 2]
    later: list[NightInputs] = []
    unread: tuple[str, ...] = ()
    if holdout is None and 4 * len(following) >= len(dates):
        try:
            later = read_nights(site, following, settings, on_progress, today)
        except InputError as error:
            unread = (f"The nights after {last} were not used for the test. {error}",)
    split = len(dates) - _held_out(len(dates), len(later), holdout)
    nights: list[NightInputs] = []
    for some in (dates[:split], dates[split:]):
        stock_date = newest_stock(some) or today
        nights += read_nights(site, some[::-1], settings, on_progress, stock_date)[::-1]
    tuning = tune(
        nights, later, cap, runner, holdout=holdout, time_limit=time_limit, on_progress=on_progress
    )
    return replace(tuning, warnings=unread + tuning.warnings)
