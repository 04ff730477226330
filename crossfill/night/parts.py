"""Splits a night into independent problems in whole cases."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from crossfill.errors import InputError
from crossfill.night.cases import Fleet, limits, numbers, stock_in_cases
from crossfill.night.inputs import NightInputs
from crossfill.night.positions import compute_positions
from crossfill.night.result import Plan
from crossfill.night.sends import refuse, road_obstacle, sends_in_force, trucks_for_sends
from crossfill.night.terms import (
    open_lanes,
    overrides_of,
    priced_items,
    truck_types,
    usable_lanes,
)
from crossfill.night.translation import Names, schedule_of
from crossfill.planner.arrays import Amounts
from crossfill.planner.problem import Problem
from crossfill.planner.tours import has_tours, hop_hours, shortest

OVERTIME = 1e-9
"""The hours by which rounding may take a tour past the window."""
MOST_TRUCKS = 100_000
"""In one part. Each truck is planned and printed singly."""
ITEM = ["sku", "case_pack", "unit_volume", "unit_weight", "penalty"]
STOCK = {"surplus": np.int64, "holding": np.int64, "shortage": np.int64, "remainder_value": float}


@dataclass(frozen=True)
class Part:
    """DCs that usable lanes join, and the names behind its problem's numbers."""

    name: str
    names: Names
    problem: Problem

    @property
    def dcs(self) -> pl.Series:
        return self.names.dcs

    @property
    def skus(self) -> pl.Series:
        return self.names.skus


def split_into_parts(
    inputs: NightInputs, positions: pl.DataFrame, starts: Sequence[Plan] = ()
) -> list[Part]:
    """One part for each group of DCs that usable lanes join, in the order of their first DCs.

    Raises InputError if a `send` cannot be met.
    """
    items, types = priced_items(inputs), truck_types(inputs)
    sends = sends_in_force(inputs, positions, items)
    stock = stock_in_cases(inputs, positions, items, sends)
    members = _joined_groups(usable_lanes(inputs))
    refuse(
        (send, road_obstacle(inputs, send))
        for send in sends.to_dicts()
        if not any({send["dc"], send["to_dc"]} <= {*group} for group in members)
    )
    paying = items.filter(pl.col("penalty") > inputs.settings.costs.handling_per_unit)
    lanes = open_lanes(inputs) if inputs.settings.trucks.max_stops > 2 else usable_lanes(inputs)
    groups = [inputs.dcs.filter(pl.col("dc").is_in(group)).sort("dc") for group in members]
    parts = []
    for name, dcs, group in zip(_names(groups), groups, members, strict=True):
        own_lanes = lanes.filter(pl.col("dc_a").is_in(group), pl.col("dc_b").is_in(group))
        own_stock, own_sends = (table.filter(pl.col("dc").is_in(group)) for table in (stock, sends))
        fleet = Fleet.of(types, dcs["dc"])
        names, problem = _problem(inputs, dcs, own_lanes, fleet, paying, own_stock, own_sends)
        _refuse_too_many_trucks(name, problem)
        schedules = [schedule_of(plan, names, problem) for plan in starts]
        if len(own_sends):
            schedules.append(trucks_for_sends(inputs, problem, own_sends.to_dicts()))
        left_out = float(own_stock["unplanned_saving"].sum())
        problem = replace(problem, starts=tuple(schedules), unplanned_saving=left_out)
        parts.append(Part(name, names, problem))
    return parts


def refuse_impossible_sends(inputs: NightInputs) -> None:
    """Raise the InputError that planning would, if a `send` cannot be met."""
    if len(overrides_of(inputs, "send")):
        split_into_parts(inputs, compute_positions(inputs))


def _joined_groups(lanes: pl.DataFrame) -> list[list[str]]:
    group_of: dict[str, set[str]] = {}
    for dc_a, dc_b in lanes.select("dc_a", "dc_b").iter_rows():
        first, second = group_of.setdefault(dc_a, {dc_a}), group_of.setdefault(dc_b, {dc_b})
        if first is not second:
            first |= second
            group_of.update(dict.fromkeys(second, first))
    return [sorted(group) for dc, group in sorted(group_of.items()) if dc == min(group)]


def _names(groups: list[pl.DataFrame]) -> list[str]:
    """A part is named for its region, with its first DC added where that is not enough."""
    regions = [
        (dcs["region"][0] if dcs["region"].n_unique() == 1 else None) or "network" for dcs in groups
    ]
    return [
        region if regions.count(region) == 1 else f"{region} ({dcs['dc'][0]})"
        for region, dcs in zip(regions, groups, strict=True)
    ]


def _problem(
    inputs: NightInputs,
    dcs: pl.DataFrame,
    lanes: pl.DataFrame,
    fleet: Fleet,
    items: pl.DataFrame,
    stock: pl.DataFrame,
    sends: pl.DataFrame,
) -> tuple[Names, Problem]:
    """Its SKUs are those that can move and would pay, then a required one for each send."""
    settings, shortage_cost = inputs.settings, float(stock["shortage_cost"].to_numpy().sum())
    is_short = (pl.col("shortage") > 0) | (pl.col("remainder_value") > 0)
    items = items.join(stock.filter(is_short), on="sku", how="semi")
    items = items.join(stock.filter(pl.col("surplus") > 0), on="sku", how="semi").sort("sku")
    tables = _by_sku_and_dc(dcs["dc"], items["sku"], stock, sends)
    is_required = np.arange(len(items) + len(sends)) >= len(items)
    items = pl.concat([items.select(ITEM), sends.select(ITEM)])
    case_pack = np.array(items["case_pack"], np.int64)
    size, capacity = fleet.shares(items, tables["surplus"].sum(axis=1))
    routine = inputs.lanes.filter(round_trip_cost=0).select(pl.concat_list("dc_a", "dc_b"))
    free_pairs = {tuple(sorted(pair)) for (pair,) in routine.rows()}
    problem = Problem(
        fleet=limits(dcs["max_trucks"]),
        kind_fleet=fleet.by_dc,
        region=np.array(dcs["region"].rank("dense").fill_null(0), np.int64),
        ends=np.column_stack([numbers(lanes[end], dcs["dc"]) for end in ("dc_a", "dc_b")]),
        truck_cost=np.array(lanes["round_trip_cost"], float),
        hours=np.array(lanes["round_trip_hours"], float),
        max_trucks=limits(lanes["max_trucks"]),
        is_routine=np.array([pair in free_pairs for pair in lanes.select("dc_a", "dc_b").rows()]),
        window=settings.trucks.window_hours + OVERTIME,
        max_stops=min(settings.trucks.max_stops, len(dcs)),
        capacity=capacity,
        cost_factor=np.array(fleet.kinds["cost_factor"], float),
        size=size,
        handling=case_pack.astype(float) * settings.costs.handling_per_unit,
        case_value=case_pack * np.array(items["penalty"], float),
        is_required=is_required,
        surplus=tables["surplus"],
        holding=tables["holding"],
        shortage=tables["shortage"],
        remainder_value=tables["remainder_value"],
        baseline_cost=shortage_cost,
        load_slack=fleet.load_slack,
    )
    if len(sends):
        problem = _with_sends_valued(problem)
    skus = np.flatnonzero(problem.fits.any(axis=1) | is_required)
    names = Names(dcs["dc"], fleet.kinds["truck_type"], items["sku"][skus], case_pack[skus])
    return names, _with_drivable_lanes(problem.with_skus(skus))


def _by_sku_and_dc(
    dcs: pl.Series, skus: pl.Series, stock: pl.DataFrame, sends: pl.DataFrame
) -> dict[str, np.ndarray]:
    stock = stock.join(skus.to_frame(), on="sku", how="semi")
    cells = numbers(stock["sku"], skus), numbers(stock["dc"], dcs)
    tables = {}
    for column, dtype in STOCK.items():
        tables[column] = np.zeros((len(skus) + len(sends), len(dcs)), dtype)
        tables[column][cells] = stock[column].to_numpy()
    rows, cases = len(skus) + np.arange(len(sends)), sends["quantity"] // sends["case_pack"]
    for column, end in (("surplus", "dc"), ("holding", "dc"), ("shortage", "to_dc")):
        tables[column][rows, numbers(sends[end], dcs)] = cases.to_numpy()
    return tables


def _refuse_too_many_trucks(name: str, problem: Problem) -> None:
    share, margin = problem.size.max(axis=1), problem.case_value - problem.handling
    cheapest = problem.truck_cost.min() * problem.cost_factor.min()
    pays = (problem.max_stops * margin > cheapest * share) & problem.fits.any(axis=1)
    at_hand = problem.trucks_at_hand.sum()
    trucks = min(float(problem.movable @ (share * pays)), at_hand, problem.max_trucks.sum())
    if trucks > MOST_TRUCKS:
        raise InputError(
            f"{name}: the goods that are short and spare would fill {trucks:,.0f} trucks, and "
            f"Crossfill plans at most {MOST_TRUCKS:,}. Check the quantities, and that items and "
            "trucks are measured in the same units, or limit the trucks with max_trucks."
        )


def _with_sends_valued(problem: Problem) -> Problem:
    """A required case is worth more than a few trucks and all that they could carry instead."""
    free = problem.with_skus(np.flatnonzero(~problem.is_required))
    per_truck: Amounts = free.case_value / free.size.max(axis=1).clip(1e-12)
    displaced = min(problem.baseline_cost, problem.max_stops * per_truck.max(initial=0))
    trucks = 2 * problem.max_stops * problem.truck_cost.max() * problem.cost_factor.max()
    value = 2 * problem.handling + (displaced + trucks or 1.0)
    valued = replace(problem, case_value=np.where(problem.is_required, value, problem.case_value))
    return replace(valued, baseline_cost=valued.baseline_cost + valued.required_value)


def _with_drivable_lanes(problem: Problem) -> Problem:
    """Without the lanes that no route can use, and with two stops if no tour fits the window."""
    if problem.max_stops == 2:
        return problem
    keep = problem.hours <= problem.window
    if has_tours(problem):
        way_back = shortest(hop_hours(problem))[*problem.ends.T]
        keep |= ~problem.is_routine & (problem.hours / 2 + way_back <= problem.window)
    else:
        problem = replace(problem, max_stops=2)
    return problem.with_lanes(np.flatnonzero(keep))
