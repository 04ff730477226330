"""The simpler problems whose plans a part starts from: its regions, or its round trips alone."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from crossfill.planner.arrays import Counts, linked_groups
from crossfill.planner.problem import Problem
from crossfill.planner.schedule import NO_STOP, Schedule


@dataclass(frozen=True)
class Piece:
    problem: Problem
    dcs: Counts
    skus: Counts
    """Their numbers in the whole."""


def spans_regions(problem: Problem) -> bool:
    return len(np.unique(problem.region)) > 1


def simpler_pieces(whole: Problem) -> list[Piece]:
    """Nothing, for round trips in one region. In a piece, a required SKU is merely valuable."""
    if not whole.skus:
        return []
    if spans_regions(whole):
        is_inside = np.equal(*whole.region[whole.ends].T)
        group = linked_groups(whole.dcs, whole.ends[is_inside])
        lane_group = np.where(is_inside, group[whole.ends[:, 0]], -1)
        return [
            _region(whole, np.flatnonzero(group == each), np.flatnonzero(lane_group == each))
            for each in np.unique(lane_group[is_inside])
        ]
    if whole.max_stops > 2:
        optional = replace(whole, is_required=np.zeros(whole.skus, bool), unplanned_saving=0.0)
        round_trips = replace(optional, max_stops=2, starts=())
        round_trips = round_trips.with_lanes(np.flatnonzero(whole.hours <= whole.window))
        return [Piece(round_trips, np.arange(whole.dcs), np.arange(whole.skus))]
    return []


def _region(whole: Problem, dcs: Counts, lanes: Counts) -> Piece:
    local = whole.with_dcs(dcs, lanes)
    skus = np.flatnonzero(local.movable)
    return Piece(local.with_skus(skus), dcs, skus)


def joined(pieces: Sequence[Piece], plans: Sequence[Schedule]) -> Schedule:
    """The pieces' plans in the numbers of the whole."""
    return Schedule.joined(
        [
            replace(
                plan,
                stops=np.append(piece.dcs, NO_STOP)[plan.stops],
                sku=piece.skus[plan.sku],
                origin=piece.dcs[plan.origin],
                destination=piece.dcs[plan.destination],
            )
            for piece, plan in zip(pieces, plans, strict=True)
        ]
    )
