"""What is usual for a figure, given its earlier nights. Distances are logarithms of ratios."""

from dataclasses import dataclass

import numpy as np

FEWEST_NIGHTS = 5
"""Of history, before anything is judged. A change that has lasted so long is usual."""
FEWEST_OF_A_WEEKDAY = 3
NOISE_QUANTILE, NOISE_MARGIN = 0.8, 3.0
"""A figure may stray three times as far as it does on four nights in five."""
TOTAL_NOISE_MARGIN = 5.0
"""A total may stray no more than this times its median stray, or a weekend would hide a loss."""
COUNTING_SIGMAS = 4.5
NEW_WEEKDAY_MARGIN = 1.5
SIZE_FACTOR, BULK_LINES = 6, 20


@dataclass(frozen=True)
class Series:
    """A figure's earlier nights, oldest first."""

    values: np.ndarray
    weekdays: np.ndarray
    is_trusted: np.ndarray
    """False for a night that was itself unusual."""


@dataclass(frozen=True)
class Usual:
    """The range that most nights fall in."""

    low: float
    high: float


def weekday_medians(series: Series) -> np.ndarray:
    """Monday to Sunday. A weekday that has not been seen twice gets the median of all nights."""
    values, weekdays = series.values[series.is_trusted], series.weekdays[series.is_trusted]
    of_each = [values[weekdays == weekday] for weekday in range(7)]
    return np.array([np.median(own if len(own) > 1 else values) for own in of_each])


def judge_total(
    series: Series, value: float, weekday: int, least_factor: float, count: float
) -> Usual | None:
    """The usual range of a whole night's figure, if `value` is far from its weekday's median."""
    medians, is_own = weekday_medians(series), series.weekdays == weekday
    own = series.values[is_own & series.is_trusted]
    centres = [medians[weekday]]
    if len(own) < FEWEST_OF_A_WEEKDAY:
        # A weekday that is seldom worked may be like any of its few nights so far.
        centres += list(own if len(own) else series.values[is_own])
    if not is_own.any():
        least_factor *= NEW_WEEKDAY_MARGIN
    expected = medians[series.weekdays]
    return _judge(series, expected, centres, value, weekday, least_factor, count, is_total=True)


def judge_part(
    series: Series, value: float, weekday: int, least_factor: float, count: float, week: np.ndarray
) -> Usual | None:
    """The same for one DC, whose weekdays are taken to follow the network's `week`.

    Delivery days of its own count as noise, since a holiday or a late truck shifts them.
    """
    week = np.maximum(week / max(week.max(), 1), 1e-3)
    level = np.median((series.values / week[series.weekdays])[series.is_trusted])
    centres = [level * week[weekday]]
    own = series.values[series.is_trusted & (series.weekdays == weekday)]
    if len(own):
        centres.append(np.median(own))
    expected = level * week[series.weekdays]
    return _judge(series, expected, centres, value, weekday, least_factor, count)


def _judge(
    series: Series,
    expected: np.ndarray,
    centres: list[float],
    value: float,
    weekday: int,
    least_factor: float,
    count: float,
    is_total: bool = False,
) -> Usual | None:
    """`count` is how many things the figure usually sums. The fewer, the more chance moves it."""
    if any(centre / least_factor <= value <= centre * least_factor for centre in centres):
        return None
    grain = max(float(np.median(series.values[series.is_trusted])) / max(count, 1), 1)

    def distance(figure: np.ndarray | float, centre: np.ndarray | float) -> np.ndarray:
        return np.log((figure + grain) / (centre + grain))

    strays = distance(series.values, expected)
    median, noise = np.quantile(np.abs(strays[series.is_trusted]), [0.5, NOISE_QUANTILE])
    if is_total:
        noise = min(noise, median * TOTAL_NOISE_MARGIN / NOISE_MARGIN)
    chance = COUNTING_SIGMAS / np.sqrt(centres[0] / grain + 1)
    limit = max(np.log(least_factor), NOISE_MARGIN * noise, chance)
    lasting = _lasting_changes(series, strays, centres[0] + grain, weekday, grain)
    if any(abs(distance(value, centre)) <= limit for centre in (*centres, *lasting)):
        return None
    low, high = (centres[0] + grain) * np.exp([-noise, noise]) - grain
    return Usual(max(low, 0.0), high)


def _lasting_changes(
    series: Series, strays: np.ndarray, centre: float, weekday: int, grain: float
) -> list[float]:
    """Where the last nights, and the last of this weekday, have all moved to: the least move."""
    levels = []
    of_weekday = strays[series.weekdays == weekday]
    for recent, fewest in ((strays, FEWEST_NIGHTS), (of_weekday, FEWEST_OF_A_WEEKDAY)):
        recent = recent[-fewest:]
        if len(recent) == fewest and abs(np.sign(recent).sum()) == fewest:
            levels.append(centre * np.exp(recent[np.abs(recent).argmin()]) - grain)
    return levels


def judge_size(units: Series, counts: np.ndarray, value: float, count: float) -> Usual | None:
    """The usual units of a DC that has `count` order lines, if `value` is far from them.

    This holds however much the DC's trade swings, so it finds quantities in the wrong unit.
    """
    is_known = counts > 0
    sizes = np.log(units.values[is_known] / counts[is_known])
    trusted = sizes[units.is_trusted[is_known]]
    if not count or not len(trusted):
        return None
    centre = np.median(trusted)
    noise = np.median(np.abs(trusted - centre))
    # One bulk order can outweigh a few ordinary ones, tonight or in a short history.
    typical = np.median(counts[is_known])
    limit = np.log(SIZE_FACTOR * (1 + BULK_LINES / min(count, typical * len(trusted))))
    size = np.log(max(value, 1) / count)
    has_lasted = len(sizes) >= FEWEST_NIGHTS and all(abs(sizes[-FEWEST_NIGHTS:] - size) <= limit)
    if abs(size - centre) <= max(limit, NOISE_MARGIN * noise) or has_lasted:
        return None
    low, high = count * np.exp([centre - 2 * noise, centre + 2 * noise])
    return Usual(low, high)
