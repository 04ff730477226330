"""Splits a night into independent problems in whole cases, and joins their solutions again."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from crossfill.night.inputs import NightInputs
from crossfill.night.result import LOADS, ROUTES, PartOutcome, Plan
from crossfill.night.terms import ONLY_TYPE, priced_items, usable_lanes
from crossfill.planner.problem import UNLIMITED, Counts, Problem, Schedule
from crossfill.planner.solution import Solution
from crossfill.schemas.settings import Settings

LOAD_SLACK = 5e-7
"""In the site's unit of volume or weight: by how much rounding may overfill a leg."""


@dataclass(frozen=True)
class Part:
    """DCs that usable lanes join, and the names behind its problem's numbers."""

    name: str
    dcs: pl.Series
    skus: pl.Series
    case_pack: Counts
    hours: np.ndarray
    problem: Problem


def split_into_parts(
    inputs: NightInputs, positions: pl.DataFrame, starts: Sequence[Plan] = ()
) -> list[Part]:
    """One part for each group of DCs that usable lanes join, in the order of their first DCs."""
    lanes = usable_lanes(inputs)
    items = priced_items(inputs)
    stock = stock_in_cases(positions, items, inputs.settings)
    shippable = shippable_items(items, inputs.settings)
    groups = [
        inputs.dcs.filter(pl.col("dc").is_in(group)).sort("dc") for group in _joined_groups(lanes)
    ]
    parts = []
    for name, dcs in zip(_names(groups), groups, strict=True):
        members = dcs["dc"].to_list()
        part = _part(
            name,
            dcs,
            lanes.filter(pl.col("dc_a").is_in(members)),
            shippable,
            stock.filter(pl.col("dc").is_in(members)),
            inputs.settings,
        )
        schedules = tuple(_schedule(part, plan) for plan in starts)
        parts.append(replace(part, problem=replace(part.problem, starts=schedules)))
    return parts


def shippable_items(items: pl.DataFrame, settings: Settings) -> pl.DataFrame:
    """The items whose case fits one truck, and whose penalty is above the cost of handling."""
    trucks = settings.trucks
    volume = pl.col("unit_volume") * pl.col("case_pack")
    weight = pl.col("unit_weight").fill_null(0) * pl.col("case_pack")
    weight_limit = trucks.weight or np.inf
    return items.filter(
        volume <= trucks.volume + LOAD_SLACK,
        weight <= weight_limit + LOAD_SLACK,
        pl.col("penalty") > settings.costs.handling_per_unit,
    ).with_columns(volume_share=volume / trucks.volume, weight_share=weight / weight_limit)


def stock_in_cases(
    positions: pl.DataFrame, items: pl.DataFrame, settings: Settings
) -> pl.DataFrame:
    """What each position may ship and receive, in whole cases. A frozen one does neither.

    surplus = ⌊max(surplus − protected, 0) / case_pack⌋, and holding = ⌊on_hand / case_pack⌋, or
    just the surplus without chains. A shortage is ⌊shortage / case_pack⌋ cases and a remainder.
    """
    pack, active = pl.col("case_pack"), ~pl.col("frozen")
    surplus = (pl.col("surplus_before") - pl.col("protected")).clip(0) // pack * active
    holding = pl.col("on_hand") // pack * active if settings.planner.allow_chains else surplus
    remainder = pl.col("shortage_before") % pack * pl.col("penalty")
    pays = active & (remainder > pack * settings.costs.handling_per_unit)
    return positions.join(
        items.select("sku", "case_pack", "penalty"), on="sku", maintain_order="left"
    ).select(
        "dc",
        "sku",
        surplus=surplus,
        holding=holding,
        shortage=pl.col("shortage_before") // pack * active,
        remainder_value=remainder * pays,
        shortage_cost=pl.col("shortage_before") * pl.col("penalty"),
    )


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


def _numbers(names: pl.Series, listed: pl.Series) -> Counts:
    """Each name's place in `listed`, or −1."""
    found = names.replace_strict(listed, range(len(listed)), default=-1, return_dtype=pl.Int64)
    return np.array(found, np.int64)


def _part(
    name: str,
    dcs: pl.DataFrame,
    lanes: pl.DataFrame,
    items: pl.DataFrame,
    stock: pl.DataFrame,
    settings: Settings,
) -> Part:
    baseline_cost = float(stock["shortage_cost"].to_numpy().sum())
    is_short = (pl.col("shortage") > 0) | (pl.col("remainder_value") > 0)
    items = items.join(stock.filter(is_short), on="sku", how="semi")
    items = items.join(stock.filter(pl.col("surplus") > 0), on="sku", how="semi").sort("sku")
    stock = stock.join(items, on="sku", how="semi")
    cells = _numbers(stock["sku"], items["sku"]), _numbers(stock["dc"], dcs["dc"])

    def by_sku_and_dc(column: str, dtype: type) -> np.ndarray:
        table: np.ndarray = np.zeros((len(items), len(dcs)), dtype)
        table[cells] = stock[column].to_numpy()
        return table

    case_pack = np.array(items["case_pack"], np.int64)
    capacity = max(settings.trucks.volume, settings.trucks.weight or 0)
    problem = Problem(
        fleet=np.array(dcs["max_trucks"].fill_null(UNLIMITED).clip(0, UNLIMITED), np.int64),
        region=np.array(dcs["region"].rank("dense").fill_null(0), np.int64),
        ends=np.column_stack([_numbers(lanes[end], dcs["dc"]) for end in ("dc_a", "dc_b")]),
        truck_cost=np.array(lanes["round_trip_cost"], float),
        max_trucks=np.array(lanes["max_trucks"].fill_null(UNLIMITED), np.int64),
        size=np.column_stack([items["volume_share"], items["weight_share"]]).astype(float),
        handling=case_pack.astype(float) * settings.costs.handling_per_unit,
        case_value=case_pack * np.array(items["penalty"], float),
        surplus=by_sku_and_dc("surplus", np.int64),
        holding=by_sku_and_dc("holding", np.int64),
        shortage=by_sku_and_dc("shortage", np.int64),
        remainder_value=by_sku_and_dc("remainder_value", np.float64),
        baseline_cost=baseline_cost,
        load_slack=min(1e-9, LOAD_SLACK / capacity),
    )
    return Part(
        name, dcs["dc"], items["sku"], case_pack, lanes["round_trip_hours"].to_numpy(), problem
    )


def _schedule(part: Part, plan: Plan) -> Schedule:
    """As much of a plan as lies on the part's lanes and SKUs."""
    problem = part.problem
    leg_between = np.full((problem.dcs + 1, problem.dcs + 1), -1)
    leg_between[problem.origin, problem.destination] = np.arange(2 * problem.lanes)

    def legs(table: pl.DataFrame, *ends: str) -> Counts:
        return leg_between[tuple(_numbers(table[end], part.dcs) for end in ends)]

    trucks = np.zeros(problem.lanes, np.int64)
    out = legs(plan.trucks, "dc_a", "dc_b")
    trucks[out[out >= 0] // 2] = plan.trucks["trucks"].to_numpy()[out >= 0]
    sku, leg = _numbers(plan.shipments["sku"], part.skus), legs(plan.shipments, "from_dc", "to_dc")
    known = (sku >= 0) & (leg >= 0)
    cases = plan.shipments["quantity"].to_numpy()[known] // part.case_pack[sku[known]]
    return Schedule(trucks, sku[known], leg[known], cases).where(cases > 0)


def merge_solutions(
    parts: Sequence[Part], solutions: Sequence[Solution]
) -> tuple[Plan, tuple[PartOutcome, ...]]:
    """The night's plan, in names and units, and how each part ended."""
    routes: list[tuple] = []
    loads: list[tuple] = []
    outcomes = []
    for part, solution in zip(parts, solutions, strict=True):
        problem = part.problem
        _first_fit(part, solution, routes, loads)
        outcomes.append(
            PartOutcome(
                part.name,
                problem.dcs,
                problem.skus,
                solution.status,
                solution.cost,
                solution.lower_bound,
                solution.seconds,
                solution.solver_fault,
            )
        )
    plan = Plan.of(
        pl.DataFrame(routes, ROUTES, orient="row"), pl.DataFrame(loads, LOADS, orient="row")
    )
    return plan, tuple(outcomes)


def _first_fit(part: Part, solution: Solution, routes: list[tuple], loads: list[tuple]) -> None:
    """Deal each lane's goods onto single trucks, biggest case first."""
    problem, schedule = part.problem, solution.schedule
    names, skus = part.dcs.to_list(), part.skus.to_list()
    order = np.argsort(-problem.size[schedule.sku].max(axis=1), kind="stable")
    for lane in np.flatnonzero(schedule.trucks):
        used = 0
        for leg in (2 * lane, 2 * lane + 1):
            room: list[np.ndarray] = []
            ends = names[problem.origin[leg]], names[problem.destination[leg]]
            for row in order[schedule.leg[order] == leg]:
                sku, left, truck = schedule.sku[row], int(schedule.cases[row]), 0
                while left:
                    if truck == len(room):
                        room.append(np.full(2, 1 + problem.load_slack))
                    fits = int(min(left, *(room[truck] / problem.size[sku].clip(1e-18))))
                    if fits:
                        units = fits * int(part.case_pack[sku])
                        loads.append((len(routes) + truck + 1, *ends, skus[sku], units))
                        room[truck] -= fits * problem.size[sku]
                    left, truck = left - fits, truck + 1
            used = max(used, len(room))
        stops = [names[dc] for dc in problem.ends[lane]]
        for truck in range(used):
            way = 1 if truck < solution.sent_from_first_end[lane] else -1
            hours, cost = float(part.hours[lane]), float(problem.truck_cost[lane])
            routes.append((len(routes) + 1, ONLY_TYPE, stops[::way], hours, cost))
