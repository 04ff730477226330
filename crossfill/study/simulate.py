"""Replays a site's history with and without cross filling, on the same demand."""

import datetime
import statistics
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from crossfill.errors import InputError
from crossfill.night.inputs import NightInputs
from crossfill.schemas.settings import Settings
from crossfill.study.levels import at_levels, read_levels, zero_level_warnings
from crossfill.study.past_nights import (
    dates_between,
    first_inventory,
    read_nights,
    reading_warnings,
)
from crossfill.study.progress_line import OnProgress, silently
from crossfill.study.replay.grid import Grid
from crossfill.study.replay.outcome import Replay, ReplayedNight, planning_warnings
from crossfill.study.replay.policy import Policy
from crossfill.study.replay.replayer import Replayer, replay_all
from crossfill.study.runner import Runner

SIDES = ("with_cross_filling", "without_cross_filling")
CONFIDENCE = 0.95
ENOUGH_RESAMPLES = 20
UNSUITED_LEVELS = (
    "The levels are the extract's. If they were sized for daily refills, they are too low for "
    "this policy: give others with --order-up-to."
)


@dataclass(frozen=True)
class Simulation:
    """The history as it happened, and as it was resampled, each with and without cross filling."""

    site_name: str
    policy: Policy
    with_cross_filling: Replay
    without_cross_filling: Replay
    resamples: list[tuple[Replay, Replay]]
    seed: int
    warnings: tuple[str, ...]

    @property
    def net_savings(self) -> float:
        """The total cost without cross filling, less that with it."""
        return _net_savings(self.with_cross_filling, self.without_cross_filling)

    def intervals(self) -> dict[str, Any] | None:
        """Each figure's mean over the resamples, ± 1.96 of their standard deviations."""
        if not self.resamples:
            return None
        intervals: dict[str, Any] = {
            "confidence": CONFIDENCE,
            "resamples": len(self.resamples),
            "seed": self.seed,
            "net_savings": _interval([_net_savings(*pair) for pair in self.resamples]),
        }
        for place, side in enumerate(SIDES):
            figures = [pair[place].figures() for pair in self.resamples]
            intervals[side] = {
                name: _interval([each[name] for each in figures], 0, 1 if "rate" in name else None)
                for name in figures[0]
            }
        return intervals

    def to_json(self) -> dict[str, Any]:
        replays = self.with_cross_filling, self.without_cross_filling
        nights = [
            {"business_date": pair[0].business_date.isoformat()}
            | dict(zip(SIDES, map(_night_json, pair), strict=True))
            for pair in zip(replays[0].nights, replays[1].nights, strict=True)
        ]
        return {side: replay.to_json() for side, replay in zip(SIDES, replays, strict=True)} | {
            "net_savings": self.net_savings,
            "nights": nights,
            "confidence_intervals": self.intervals(),
            "policy": asdict(self.policy),
            "warnings": list(self.warnings),
        }


def _net_savings(with_trucks: Replay, without: Replay) -> float:
    return without.figures()["total_cost"] - with_trucks.figures()["total_cost"]


def _night_json(night: ReplayedNight) -> dict[str, Any]:
    names = ("trucks", "demand", "stock_units", "stock_value", "backlog_units")
    return asdict(night.kpis) | {name: getattr(night, name) for name in names}


def _interval(
    values: Sequence[float | None], least: float | None = None, most: float | None = None
) -> dict[str, float] | None:
    known = [value for value in values if value is not None]
    if len(known) < 2:
        return None
    mean = statistics.fmean(known)
    reach = statistics.NormalDist().inv_cdf((1 + CONFIDENCE) / 2) * statistics.stdev(known)
    low, high = np.clip([mean - reach, mean + reach], least, most).tolist()
    return {"mean": mean, "low": low, "high": high}


def simulate(
    nights: Sequence[NightInputs],
    policy: Policy,
    runner: Runner,
    *,
    levels: pl.DataFrame | None = None,
    resamples: int = 0,
    seed: int = 0,
    on_progress: OnProgress = silently,
) -> Simulation:
    """Replay the nights, then `resamples` histories of as many nights drawn with replacement."""
    if resamples < 0 or resamples == 1 or seed < 0:
        raise InputError("Intervals need at least 2 resamples, and a seed of 0 or more.")
    grid = Grid(nights[0])
    opening = grid.stock(first_inventory(nights))
    if levels is not None:
        opening = at_levels(opening, levels, grid)
    drawn = np.random.default_rng(seed).integers(len(nights), size=(resamples, len(nights)))
    sides = [Replayer(nights, opening, policy, runner, cross_filling=on) for on in (True, False)]
    sequences = [range(len(nights)), *drawn.tolist()]
    jobs = [(side, sequence) for sequence in sequences for side in sides]
    replays = replay_all(jobs, "Replaying nights, with and without trucks", on_progress)

    warnings = reading_warnings(nights) + planning_warnings(
        replays, nights[0].settings.trucks.max_stops
    )
    if all(night.why_empty for night in replays[0].nights):
        night = replays[0].nights[-1]
        warnings.append(f"No truck runs on any night. On {night.business_date}: {night.why_empty}")
    if lost := ", ".join(nights[0].frozen_dcs):
        warnings.append(
            f"The first night has no inventory for {lost}. Each of these opens with the stock of "
            "the first night that has any for it, or else with none."
        )
    warnings += zero_level_warnings(opening.levels, nights, "Give others with --order-up-to.")
    if 0 < resamples < ENOUGH_RESAMPLES:
        warnings.append(f"Intervals from fewer than {ENOUGH_RESAMPLES} resamples are rough.")
    if resamples and len(nights) < 10:
        warnings.append("Intervals from fewer than 10 nights are too narrow.")
    history, *resampled = zip(replays[::2], replays[1::2], strict=True)
    return Simulation(nights[0].site_name, policy, *history, resampled, seed, tuple(warnings))


def simulate_site(
    site: Path,
    first: datetime.date,
    last: datetime.date,
    settings: Settings,
    policy: Policy,
    runner: Runner,
    *,
    order_up_to: Path | None = None,
    resamples: int = 0,
    seed: int = 0,
    on_progress: OnProgress = silently,
) -> Simulation:
    """Read the nights of the range and a file of levels, if any, and `simulate` them."""
    dates = dates_between(site, first, last, settings)
    levels = None
    if order_up_to:
        # A fault in this file should not wait for the whole range to be read.
        levels, warnings = read_levels(order_up_to, *read_nights(site, dates[:1], settings))
    else:
        warnings = [] if policy.refills_daily else [UNSUITED_LEVELS]
    simulation = simulate(
        read_nights(site, dates, settings, on_progress),
        policy,
        runner,
        levels=levels,
        resamples=resamples,
        seed=seed,
        on_progress=on_progress,
    )
    return replace(simulation, warnings=(*simulation.warnings, *warnings))
