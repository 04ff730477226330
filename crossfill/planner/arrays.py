"""The kinds of array that the planner works with."""

import numpy as np
from numpy.typing import NDArray

Counts = NDArray[np.int64]
Amounts = NDArray[np.float64]
Flags = NDArray[np.bool_]

UNLIMITED = 2**40
"""Stands for no limit on a fleet or a lane."""


def linked_groups(dcs: int, ends: Counts) -> Counts:
    """By DC: the lowest number of any DC that these pairs link it to."""
    group = np.arange(dcs)
    while (group[ends[:, 0]] != group[ends[:, 1]]).any():
        np.minimum.at(group, ends, group[ends[:, ::-1]])
        group = group[group]
    return group


def places_in_runs(lengths: Counts) -> Counts:
    """0, 1, … up to each length in turn: [2, 3] gives [0, 1, 0, 1, 2]."""
    return np.arange(lengths.sum()) - np.repeat(np.cumsum(lengths) - lengths, lengths)
