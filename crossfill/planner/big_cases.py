"""Further measures of room, which keep pooled trucks honest about big cases.

Five cases of 0.6 fit the room of three trucks, but no truck takes two. So cut room into slices,
and let a case count for the slices that it more than fills. What fits one truck then counts for
less than that truck's own slices: a dual feasible function, after Fekete and Schepers.
"""

from dataclasses import dataclass

import numpy as np

from crossfill.planner.arrays import Amounts, Counts

MOST_SLICES = 6
MOST_COUNTS = 3
WORTHWHILE = 0.04
"""The share by which a count must raise the room that the goods are seen to need."""


@dataclass(frozen=True, eq=False)
class Measures:
    """Each truck keeps Σ size · cases ≤ capacity in every measure. The largest capacity is 1."""

    size: Amounts
    """By SKU and measure."""
    capacity: Amounts
    """By kind and measure. A count's capacity may be 0."""
    physical: int
    """How many of the first measures are volume or weight. They imply the rest."""


def measures_of(size: Amounts, capacity: Amounts, cases: Counts) -> Measures:
    """Volume, weight if anything weighs, and the few counts that say most about these cases."""
    physical = 2 if size[:, 1].any() else 1
    sizes, rooms = list(size.T[:physical]), list(capacity.T[:physical])
    counts = [
        _counted(sizes[measure], rooms[measure], room / slices)
        for measure in range(physical)
        for room in np.unique(rooms[measure])
        for slices in range(1, MOST_SLICES + 1)
        if sizes[measure].max(initial=0) > room / slices and room / slices < rooms[measure].max()
    ]
    while counts and len(sizes) < physical + MOST_COUNTS:
        known = np.max([_shares(*pair) for pair in zip(sizes, rooms, strict=True)], axis=0)
        rises = [(cases @ (_shares(*pair) - known).clip(0)).sum() for pair in counts]
        if max(rises) <= WORTHWHILE * (cases @ known).sum():
            break
        count, room = counts.pop(int(np.argmax(rises)))
        sizes.append(count)
        rooms.append(room)
    return Measures(np.column_stack(sizes), np.column_stack(rooms), physical)


def _counted(size: Amounts, room: Amounts, a_slice: float) -> tuple[Amounts, Amounts]:
    """The tolerances leave it valid for a truck that rounding has overfilled."""
    count, most = np.ceil(size / a_slice - 1e-6) - 1, np.ceil(room / a_slice - 1e-9) - 1
    return count.clip(0) / max(1, most.max()), most / max(1, most.max())


def _shares(size: Amounts, room: Amounts) -> Amounts:
    """By SKU and kind: the share of a truck that a case takes, and 0 if it does not fit."""
    shares = size[:, None] / room.clip(1e-30)
    return shares * (shares <= 1 + 1e-6)
