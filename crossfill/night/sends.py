"""Shipments that the dispatcher forces, and why one cannot be made."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from crossfill import planner
from crossfill.errors import InputError
from crossfill.night.inputs import NightInputs
from crossfill.night.terms import WEEKDAYS, overrides_of, priced_lanes
from crossfill.planner.problem import NO_LANE, Problem
from crossfill.planner.schedule import Schedule

SECONDS = 10.0
"""For finding trucks for all of a part's sends. It is seldom more than a moment."""

Send = dict[str, Any]


def sends_in_force(
    inputs: NightInputs, positions: pl.DataFrame, items: pl.DataFrame
) -> pl.DataFrame:
    """One row for each SKU and leg: the largest send, rounded up to whole cases.

    Raises InputError if the stock or another override rules one out.
    """
    pack = pl.col("case_pack")
    sends = (
        overrides_of(inputs, "send")
        .join(items, on="sku")
        .with_columns(quantity=(pl.col("quantity") + pack - 1) // pack * pack)
        .sort("sku", "dc", "to_dc", -pl.col("quantity"), "line")
        .unique(["sku", "dc", "to_dc"], keep="first", maintain_order=True)
        .filter(pl.col("quantity") > 0)
    )
    if len(sends):
        stock = positions.join(sends, on="sku", how="semi")
        rows = sends.with_columns(in_all=pl.sum("quantity").over("sku", "dc")).to_dicts()
        refuse((send, _stock_obstacle(inputs, stock, send)) for send in rows)
    return sends


def refuse(obstacles: Iterable[tuple[Send, str | None]]) -> None:
    """Raise one InputError for all the sends that have an obstacle."""
    lines = [
        f"{send['file']}, line {send['line']}: cannot send {send['quantity']:,} of {send['sku']} "
        f"from {send['dc']} to {send['to_dc']}: {obstacle}."
        for send, obstacle in obstacles
        if obstacle
    ]
    if lines:
        raise InputError("\n".join([*lines, "Change that override, or take it out."]))


def _stock_obstacle(inputs: NightInputs, stock: pl.DataFrame, send: Send) -> str | None:
    source, ends = send["dc"], [send["dc"], send["to_dc"]]
    stock = stock.filter(pl.col("dc").is_in(ends), sku=send["sku"])
    for hold in overrides_of(inputs, "hold").filter(sku=send["sku"]).to_dicts():
        if hold["dc"] in (None, source):
            return f"line {hold['line']} holds that SKU"
    for close in overrides_of(inputs, "close").filter(pl.col("to_dc").is_null()).to_dicts():
        if close["dc"] in ends:
            return f"line {close['line']} closes {close['dc']}"
    frozen = inputs.frozen_positions.filter(sku=send["sku"])["dc"]
    for dc in ends:
        if dc in inputs.frozen_dcs or dc in frozen:
            return (
                f"its stock at {dc} is frozen, since rows of tonight's extracts are bad or missing"
            )
    held = stock.filter(dc=source)["on_hand"].sum()
    if send["in_all"] > held:
        cases = f" in whole cases of {send['case_pack']}" if send["case_pack"] > 1 else ""
        return f"{source} holds {held:,}, and its sends come to {send['in_all']:,}{cases}"
    return None


def road_obstacle(inputs: NightInputs, send: Send) -> str:
    """Why no route leads from a send's source to its receiver."""
    settings, (dc_a, dc_b) = inputs.settings, sorted([send["dc"], send["to_dc"]])
    closures = overrides_of(inputs, "close").drop_nulls("to_dc").to_dicts()
    lines = [row["line"] for row in closures if {row["dc"], row["to_dc"]} == {dc_a, dc_b}]
    lanes = priced_lanes(inputs).filter(dc_a=dc_a, dc_b=dc_b).to_dicts()
    weekday = WEEKDAYS[inputs.business_date.weekday()]
    regions = inputs.dcs.filter(pl.col("dc").is_in([dc_a, dc_b]))["region"]
    if regions.n_unique() > 1 and not settings.planner.cross_region:
        return "they are in different regions, and planner.cross_region is off"
    if lines:
        reason = f"line {lines[0]} closes their lane"
    elif not lanes:
        reason = "they have no lane"
    elif lanes[0]["max_trucks"] == 0:
        reason = "their lane's max_trucks is 0"
    elif weekday not in (lanes[0]["days"] or weekday):
        reason = f"their lane runs only on {lanes[0]['days']}"
    else:
        hours, window = lanes[0]["round_trip_hours"], settings.trucks.window_hours
        reason = f"their lane takes {hours:g} hours, and the window is {window:g}"
    return reason + (", and no tour calls at both" if settings.trucks.max_stops > 2 else "")


def trucks_for_sends(inputs: NightInputs, problem: Problem, sends: list[Send]) -> Schedule:
    """A plan that carries the problem's required SKUs, which `sends` name, and nothing else."""
    skus = np.flatnonzero(problem.is_required)
    alone = problem.with_skus(skus)
    fits = alone.fits[:, problem.kind_fleet.any(axis=0)].any(axis=1)
    if problem.kind_fleet.any():
        refuse((send, "one case fits no truck") for send in np.array(sends)[~fits])
    cases = alone.shortage.sum(axis=1)
    dearest = problem.max_stops * problem.truck_cost.max() * problem.cost_factor.max() or 1.0
    value = 4 * dearest * (len(skus) + problem.useful_trucks.clip(0, cases.sum()).max())
    alone = replace(
        alone,
        handling=np.zeros(len(skus)),
        case_value=np.full(len(skus), value),
        is_required=np.zeros(len(skus), bool),
        baseline_cost=value * float(cases.sum()),
    )
    plan = planner.solve(alone, planner.Options(SECONDS, target_gap=0.5)).schedule
    left = cases - np.bincount(plan.sku, plan.cases, len(skus)).astype(np.int64)
    refuse(
        (sends[sku], _truck_obstacle(inputs, alone, sku, sends[sku], int(left[sku])))
        for sku in np.flatnonzero(left).tolist()
    )
    return replace(plan, sku=skus[plan.sku])


def _truck_obstacle(inputs: NightInputs, alone: Problem, sku: int, send: Send, cases: int) -> str:
    lane = alone.lane_between[alone.surplus[sku].argmax(), alone.shortage[sku].argmax()]
    if lane == NO_LANE or alone.hours[lane] > alone.window:
        return road_obstacle(inputs, send) + " with room for it" * (alone.max_stops > 2)
    return (
        f"no truck was found for {cases * send['case_pack']:,} of them, within the max_trucks of "
        f"lanes, DCs and truck types{' and beside the other sends' * (alone.skus > 1)}"
    )
