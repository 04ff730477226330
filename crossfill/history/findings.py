"""Names tonight's figures that are far from their history, in all and by DC."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from crossfill.history.measures import AMOUNTS
from crossfill.history.usual import (
    FEWEST_NIGHTS,
    Series,
    Usual,
    judge_part,
    judge_size,
    judge_total,
    weekday_medians,
)
from crossfill.night.inputs import NightInputs

MOST_DCS_AS_THE_CAUSE = 3
"""When the whole night is far out, more DCs than this only say the same again."""
QUIET_FACTOR, FEWEST_QUIET_NIGHTS, MUCH_BUSIER = 4, 3, 1.5


class Finding(NamedTuple):
    """A row of `unusual`."""

    dc: str | None
    measure: str
    value: float
    usual_low: float
    usual_high: float
    message: str


class Measure(NamedTuple):
    """A figure, how it is put in words, and the least factor that makes it unusual."""

    name: str
    phrase: str
    trust: str
    counted_by: str
    factor_in_all: float
    factor_at_a_dc: float


MEASURES = (
    Measure("order_lines", "has {} order line{}", "trust_orders", "order_lines", 2, 3),
    Measure("units_ordered", "ordered {} unit{}", "trust_orders", "skus_ordered", 2, 3),
    Measure(
        "stocked_positions",
        "has {} position{} in stock",
        "trust_stock",
        "stocked_positions",
        1.5,
        2,
    ),
    Measure("units_in_stock", "has {} unit{} in stock", "trust_stock", "stocked_positions", 1.5, 2),
)
Columns = Mapping[str, np.ndarray]


def dc_names(inputs: NightInputs) -> dict[str, str]:
    """A DC goes by its name, with the identifier that the extracts use where that differs."""
    return {
        dc: f"{name} ({dc})" if name and name != dc else dc
        for dc, name in inputs.dcs.select("dc", "name").iter_rows()
    }


def far_figures(inputs: NightInputs, tonight: pl.DataFrame, earlier: pl.DataFrame) -> list[Finding]:
    """The whole night's findings, then the DCs'."""
    weekday, names = inputs.business_date.weekday(), dc_names(inputs)
    totals = _columns(_totals(earlier))
    by_dc = {dc: _columns(nights) for (dc,), nights in earlier.group_by("dc")}
    # The reader has already named any DC that lost its stock.
    may_be_low = {"trust_orders": _may_go_quiet(earlier), "trust_stock": set(inputs.frozen_dcs)}
    in_all, at_dcs = [], []
    for measure in MEASURES:
        if (series := _series(totals, measure)) is None:
            continue
        value = float(tonight[measure.name].sum())
        usual = judge_total(series, value, weekday, measure.factor_in_all, _count(totals, measure))
        if usual:
            in_all.append(_finding(None, "The network", measure, value, usual))
        week, found = weekday_medians(series), []
        for row in tonight.filter(pl.col("dc").is_in(list(by_dc))).iter_rows(named=True):
            dc = row["dc"]
            can_be_low = dc in may_be_low[measure.trust]
            if finding := _at_dc(row, names[dc], by_dc[dc], measure, weekday, week, can_be_low):
                found.append(finding)
        if not usual or len(found) <= MOST_DCS_AS_THE_CAUSE:
            at_dcs += found
    return in_all + at_dcs


def _at_dc(
    tonight: Mapping[str, Any],
    name: str,
    nights: Columns,
    measure: Measure,
    weekday: int,
    week: np.ndarray,
    can_be_low: bool,
) -> Finding | None:
    if (series := _series(nights, measure)) is None:
        return None
    dc, value = tonight["dc"], tonight[measure.name]
    usual = judge_part(
        series, value, weekday, measure.factor_at_a_dc, _count(nights, measure), week
    )
    if usual and not (can_be_low and value < usual.low):
        return _finding(dc, name, measure, value, usual)
    if measure.name != "units_ordered":
        return None
    has_lines = _series(nights, MEASURES[0]) is not None
    counted, noun = ("order_lines", "line") if has_lines else ("skus_ordered", "SKU")
    if usual := judge_size(series, nights[counted], value, count := tonight[counted]):
        return _finding(dc, name, measure, value, usual, f" for {count:,.0f} {noun}{_s(count)}")
    return None


def _may_go_quiet(earlier: pl.DataFrame) -> set[str]:
    """In some networks a DC now and then has next to no orders, and its next time is no news.

    That excuses every DC but those much busier than any that has done so.
    """
    has_lines = earlier.drop_nulls("order_lines")["business_date"].n_unique() >= FEWEST_NIGHTS
    ordered = pl.col("order_lines" if has_lines else "skus_ordered")
    nights = earlier.filter(ordered.is_not_null()).with_columns(
        size=ordered.median().over("dc"), total=ordered.sum().over("business_date")
    )
    expected = pl.col("size") * pl.col("total") / pl.col("total").median()
    quiet = nights.filter(ordered + 1 < expected / QUIET_FACTOR)
    if quiet["business_date"].n_unique() < FEWEST_QUIET_NIGHTS:
        return set()
    return set(nights.filter(pl.col("size") <= MUCH_BUSIER * pl.lit(quiet["size"]).max())["dc"])


def _totals(earlier: pl.DataFrame) -> pl.DataFrame:
    """One DC's mishap spoils the night's total only if the total was found unusual too."""
    totals = earlier.group_by("business_date", maintain_order=True).agg(
        *(pl.col(name).sum() for name in AMOUNTS),
        pl.col("trust_orders", "trust_stock").any(),
        has_lines=pl.col("order_lines").is_not_null().any(),
    )
    return totals.with_columns(order_lines=pl.when("has_lines").then("order_lines"))


def _columns(nights: pl.DataFrame) -> Columns:
    weekdays = nights["business_date"].dt.weekday().to_numpy() - 1
    names = (*AMOUNTS, "trust_orders", "trust_stock")
    return {name: nights[name].to_numpy() for name in names} | {"weekday": weekdays}


def _series(nights: Columns, measure: Measure) -> Series | None:
    """None if too few of the nights have the figure, and can be trusted."""
    known = ~np.isnan(nights[measure.name])
    series = Series(*(nights[name][known] for name in (measure.name, "weekday", measure.trust)))
    return series if series.is_trusted.sum() >= FEWEST_NIGHTS else None


def _count(nights: Columns, measure: Measure) -> float:
    counts = nights[measure.counted_by][nights[measure.trust]]
    return float(np.median(counts[~np.isnan(counts)]))


def _finding(
    dc: str | None, who: str, measure: Measure, value: float, usual: Usual, condition: str = ""
) -> Finding:
    low, high = _rounded(usual.low, math.floor), _rounded(usual.high, math.ceil)
    span = f"{low:,}" if low == high else f"{low:,} to {high:,}"
    figure = measure.phrase.format(f"{value:,.0f}", _s(value))
    message = f"{who} {figure}; {span} is usual{condition}."
    return Finding(dc, measure.name, value, low, high, message)


def _rounded(figure: float, direction: Callable[[float], int]) -> int:
    """To two digits, which is all that a usual range can claim."""
    step = 10 ** max(len(str(round(figure))) - 2, 0)
    return direction(round(figure) / step) * step


def _s(count: float) -> str:
    return "" if count == 1 else "s"
