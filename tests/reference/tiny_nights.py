"""Seeded nights that HiGHS solves in a moment."""

import datetime
import itertools
import random

import polars as pl

from crossfill.night.inputs import POSITION_KEYS
from tests.networks import MONDAY, night


def tiny_night(seed, *, rules=False, dcs=(4, 5), skus=(2, 4), planner=None):
    """A random night with `target_gap` 0. `dcs` and `skus` give the least and the most of each.

    With `rules`, each dispatch rule, setting and oddity is drawn in or left out.
    """
    dice = random.Random(f"{seed} {rules}")
    names = [f"D{number}" for number in range(dice.randint(*dcs))]
    items = [
        (
            f"s{number}",
            dice.choice([2, 15, 40, 60, 99.5, 150]),
            dice.choice([0.2, 0.35, 0.5]),
            dice.choice([0.1, 0.3, 0.5, 0.7, 1, 1, 1.5, 2.5, 4, 11]),
            {},
        )
        for number in range(dice.randint(*skus))
    ]
    lanes = [
        (*dice.sample(pair, 2), dice.choice([2, 3, 4.5, 6, 6, 6.5]), dice.randint(5, 80), {})
        for pair in itertools.combinations(names, 2)
        if dice.random() < 0.75
    ]
    positions = [(dc, item[0]) for dc in names for item in items]
    network = {
        "dcs": [(dc, {}) for dc in names],
        "items": items,
        "lanes": lanes,
        "inventory": [(*at, dice.randint(0, 16), {}) for at in positions if dice.random() < 0.9],
        "orders": [(*at, dice.randint(1, 14)) for at in positions if dice.random() < 0.85],
        "costs": {"handling_per_unit": dice.choice([0.25, 1, 1, 3])},
        "trucks": {"volume": dice.choice([3, 6, 10, 10, 40])},
        "planner": {"target_gap": 0},
    }
    if rules:
        _add_rules(network, positions, dice)
    network["planner"] |= planner or {}
    return night(**network)


def bulky_night(seed, *, planner=None):
    """4 DCs with cases of which few fit a truck. Most have weights, or a mixed fleet, or both."""
    dice = random.Random(f"bulky {seed}")
    return _night_of(_four_dcs(dice, [2, 2.6, 3, 3.5, 4, 4.5, 5.5, 6, 7, 0.5]), planner)


def touring_night(seed, *, planner=None):
    """4 DCs and routes of up to 3 or 4 stops, with cases of every size."""
    dice = random.Random(f"touring {seed}")
    return _night_of(
        _with_tours(_four_dcs(dice, [0.2, 0.5, 0.5, 1, 1, 2, 3.5, 6], 0.4), dice), planner
    )


def overruled_night(seed, *, planner=None):
    """4 DCs with two overrides. A third have tours, and some have no plan that obeys them all."""
    dice = random.Random(f"overruled {seed}")
    network = _four_dcs(dice, [0.5, 1, 1, 2, 3.5, 6], 0.3)
    if dice.random() < 1 / 3:
        _with_tours(network, dice)
    rows, near = [], [lane for lane in network["lanes"] if lane[2] <= 6]
    for line, action in enumerate(dice.sample(["send", "send", "close", "hold"], 2), 2):
        dc, to_dc = dice.sample(dice.choice(near)[:2], 2)
        shelf = [row for row in network["inventory"] if row[0] == dc]
        _, sku, on_hand, _ = max(shelf, key=lambda row: row[2])
        choices = {
            "send": [(dc, to_dc, sku, dice.randint(1, max(on_hand - 1, 1)))],
            "close": [(dc,), (dc, to_dc), (dc, to_dc)],
            "hold": [(dc, None, sku), (dc, None, sku), (None, None, sku)],
        }
        rows.append(
            (action, *dice.choice(choices[action]), {"file": "overrides.csv", "line": line})
        )
    return _night_of(network | {"overrides": rows}, planner)


def _night_of(network, planner):
    return night(**network | {"planner": network["planner"] | (planner or {})})


def _four_dcs(dice, case_volumes, chance_of_rules=0.5):
    names, skus = ["A", "B", "C", "D"], ["x", "y", "z"][: dice.randint(2, 3)]
    packs = {sku: dice.choice([1, 1, 1, 2]) for sku in skus}
    positions = list(itertools.product(names, skus))
    network = {
        "dcs": [(dc, {}) for dc in names],
        "items": [
            (sku, dice.choice([60, 99.5, 150, 400]), 0.4, dice.choice(case_volumes) / pack, named)
            for sku, pack in packs.items()
            for named in [{"case_pack": pack}]
        ],
        "lanes": [
            (*dice.sample(pair, 2), dice.choice([2, 3, 4, 5, 6.5]), dice.randint(15, 80), {})
            for pair in dice.sample(list(itertools.combinations(names, 2)), dice.randint(5, 6))
        ],
        "inventory": [(*at, dice.randint(0, 7), {}) for at in positions],
        "orders": [(*at, dice.randint(1, 6)) for at in positions if dice.random() < 0.85],
        "costs": {"handling_per_unit": dice.choice([0.25, 1, 3])},
        "trucks": {},
        "planner": {"target_gap": 0},
    }
    if dice.random() < chance_of_rules:
        _add_rules(network, positions, dice)
    if dice.random() < 0.5:
        weight = network["trucks"].get("weight")
        network["fleet"] = [
            (
                "van",
                dice.choice([4, 6]),
                weight and weight / 2,
                0.6,
                None,
                dice.choice([None, 1, 2]),
            ),
            ("rigid", 10, weight, None, dice.choice([None, None, "A"]), dice.choice([None, 1, 2])),
        ]
        if dice.random() < 0.5:
            kind = dice.choice(["van", "trailer"])
            network["fleet"].append((kind, 16, None, 1.4, "B", dice.choice([0, 1, 1])))
    return network


def _with_tours(network, dice):
    """Tours pay when lanes cost much alike. Five lanes and two SKUs keep HiGHS quick."""
    network["lanes"] = [
        (*lane[:2], lane[2] * 0.7, 50 + lane[3] // 4, lane[4]) for lane in network["lanes"][:5]
    ]
    for name, column in (("items", 0), ("inventory", 1), ("orders", 1)):
        network[name] = [row for row in network[name] if row[column] != "z"]
    network.pop("frozen_positions", None)
    network["trucks"] |= {
        "max_stops": dice.choice([3, 4]),
        "window_hours": dice.choice([4.5, 6, 7]),
    }
    return network


def _add_rules(network, positions, dice):
    def sometimes(chance, table, column, values):
        if dice.random() < chance:
            for row in network[table]:
                if (value := dice.choice(values)) is not None:
                    row[-1][column] = value

    sometimes(0.5, "items", "case_pack", [None, 1, 2, 3, 4, 6])
    sometimes(0.2, "items", "unit_volume", [None, 0])
    sometimes(0.1, "items", "shortage_rate", [None, None, 0])
    sometimes(0.4, "inventory", "protected", [None, 0, 1, 3, 20])
    sometimes(0.3, "inventory", "order_up_to", [None, 0, 5, 25])
    sometimes(0.4, "dcs", "max_trucks", [None, 0, 0, 1, 1, 2])
    sometimes(0.25, "dcs", "region", [None, "east", "east", "east"])
    sometimes(0.4, "lanes", "max_trucks", [None, 0, 1, 1, 2])
    sometimes(0.3, "lanes", "days", [None, None, "mon wed fri", "tue thu sat sun"])
    sometimes(0.3, "lanes", "round_trip_cost", [None, None, 0])
    if dice.random() < 0.4:
        network["trucks"]["weight"] = dice.choice([8, 20, 50])
        sometimes(1, "items", "unit_weight", [0, 0.4, 1, 2.5, 3, 9])
    for chance, section, name, values in (
        (0.2, "costs", "handling_per_unit", [0]),
        (0.15, "costs", "truck_cost_multiplier", [0, 0.5, 1.5]),
        (0.15, "costs", "shortage_rate_multiplier", [0.5, 3]),
        (0.4, "planner", "cross_region", [True]),
        (0.15, "planner", "allow_chains", [False]),
    ):
        if dice.random() < chance:
            network[section][name] = dice.choice(values)
    network["date"] = MONDAY + datetime.timedelta(days=dice.randrange(7))
    if dice.random() < 0.2:
        network["orders"] += [(*at, -dice.randint(1, 9)) for at in dice.sample(positions, 2)]
    if dice.random() < 0.2:
        frozen = dice.sample(positions, dice.randint(1, 2))
        network["frozen_positions"] = pl.DataFrame(frozen, POSITION_KEYS, orient="row")
    if dice.random() < 0.1:
        network["frozen_dcs"] = (dice.choice(positions)[0],)
