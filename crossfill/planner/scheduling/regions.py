"""Cuts a part that spans regions into its regional pieces, and joins their schedules."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crossfill.planner.problem import Counts, Problem, Schedule, linked_groups


@dataclass(frozen=True)
class Piece:
    problem: Problem
    lanes: Counts
    skus: Counts
    """Their numbers in the whole."""


def regional_pieces(whole: Problem) -> list[Piece]:
    """Nothing, if the part lies in one region."""
    is_inside = np.equal(*whole.region[whole.ends].T)
    if is_inside.all():
        return []
    group = linked_groups(whole.dcs, whole.ends[is_inside])
    lane_group = np.where(is_inside, group[whole.ends[:, 0]], -1)
    return [
        _piece(whole, np.flatnonzero(group == number), np.flatnonzero(lane_group == number))
        for number in np.unique(lane_group[is_inside])
    ]


def _piece(whole: Problem, dcs: Counts, lanes: Counts) -> Piece:
    shortage, remainder_value = whole.shortage[:, dcs], whole.remainder_value[:, dcs]
    local = replace(
        whole,
        fleet=whole.fleet[dcs],
        region=whole.region[dcs],
        ends=np.searchsorted(dcs, whole.ends[lanes]),
        truck_cost=whole.truck_cost[lanes],
        max_trucks=whole.max_trucks[lanes],
        surplus=whole.surplus[:, dcs],
        holding=whole.holding[:, dcs],
        shortage=shortage,
        remainder_value=remainder_value,
        baseline_cost=float(shortage.sum(axis=1) @ whole.case_value + remainder_value.sum()),
    )
    skus = np.flatnonzero(local.movable)
    return Piece(local.with_skus(skus), lanes, skus)


def joined(whole: Problem, pieces: Sequence[Piece], schedules: Sequence[Schedule]) -> Schedule:
    trucks, shipments = np.zeros(whole.lanes, np.int64), []
    for piece, schedule in zip(pieces, schedules, strict=True):
        trucks[piece.lanes] = schedule.trucks
        leg = 2 * piece.lanes[schedule.leg // 2] + schedule.leg % 2
        shipments.append([piece.skus[schedule.sku], leg, schedule.cases])
    return Schedule(trucks, *np.concatenate(shipments, axis=1))
