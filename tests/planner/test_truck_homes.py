import itertools
from types import SimpleNamespace

import numpy as np

from crossfill.planner.truck_homes import senders


def fits(fleets, homes, kind):
    sent = np.zeros_like(fleets.kind_fleet)
    np.add.at(sent, (homes, kind), 1)
    return (sent <= fleets.kind_fleet).all() and (sent.sum(axis=1) <= fleets.fleet).all()


def test_homes_are_found_whenever_some_choice_of_ends_works():
    dice, answers = np.random.default_rng(0), set()
    for _ in range(400):
        fleets = SimpleNamespace(
            fleet=dice.integers(1, 4, 4), kind_fleet=dice.integers(0, 3, (4, 2)), kinds=2
        )
        stops = np.array([dice.permutation(4)[:3] for _ in range(dice.integers(3, 8))])
        stops[dice.random(len(stops)) < 0.85, 2] = -1
        kind = dice.integers(0, 2, len(stops))
        choices = [route[: 1 if route[2] >= 0 else 2] for route in stops]
        is_possible = any(fits(fleets, list(homes), kind) for homes in itertools.product(*choices))
        sent = senders(fleets, stops, kind, np.ones_like(kind))
        assert (sent is not None) == is_possible
        assert sent is None or fits(fleets, np.where(sent, stops[:, 0], stops[:, 1]), kind)
        answers.add(is_possible)
    assert answers == {True, False}
