"""Exact optima of tiny nights, from HiGHS models that are written straight from the rules.

Nothing here shares code with the planner: no presolve, no parts, and flows counted in units.
"""

import datetime
import itertools
import random
from collections import Counter, defaultdict

import highspy
import polars as pl

from crossfill.night.inputs import POSITION_KEYS
from tests.networks import MONDAY, night


def published_cost(inputs):
    """The least operating cost under the paper's equations 6 to 11 and our two added rules."""
    costs, truck = inputs.settings.costs, inputs.settings.trucks
    items, held, ordered = _facts(inputs)
    model = _new_model()
    shipped, received = defaultdict(model.expr), defaultdict(model.expr)
    for lane in inputs.lanes.to_dicts():
        if lane["round_trip_hours"] > truck.window_hours:  # 10
            continue
        trucks = model.addIntegral(obj=lane["round_trip_cost"])  # 9
        for start, end in itertools.permutations((lane["dc_a"], lane["dc_b"])):
            load = model.expr()
            for sku, item in items.items():
                if item["unit_volume"] <= truck.volume:  # ours
                    units = model.addIntegral(obj=costs.handling_per_unit)
                    shipped[start, sku] += units
                    received[end, sku] += units
                    load += item["unit_volume"] * units
            model.addConstr(load <= truck.volume * trucks)  # 8
    for dc, sku in itertools.product(inputs.dcs["dc"], items):
        lack = ordered[dc, sku] - held[dc, sku]
        penalty = items[sku]["unit_price"] * items[sku]["shortage_rate"]
        short = model.addIntegral(obj=penalty, ub=max(lack, 0))  # ours: never shorter than before
        model.addConstr(shipped[dc, sku] <= held[dc, sku])  # 6
        model.addConstr(short >= lack + shipped[dc, sku] - received[dc, sku])  # 7
    return _optimum(model)


def exact_cost(inputs):
    """The least operating cost under every rule and setting."""
    costs, truck = inputs.settings.costs, inputs.settings.trucks
    items, held, ordered = _facts(inputs)
    kept = _totals(inputs.inventory, "protected")
    frozen = set(inputs.frozen_positions.iter_rows())
    limits = {"unit_volume": truck.volume} | ({"unit_weight": truck.weight} if truck.weight else {})
    model = _new_model()
    shipped, received, sent = (defaultdict(model.expr) for _ in range(3))

    for lane in _open_lanes(inputs):
        ends = lane["dc_a"], lane["dc_b"]
        trucks = model.expr()
        for dc in ends:
            from_here = model.addIntegral(obj=lane["round_trip_cost"] * costs.truck_cost_multiplier)
            sent[dc] += from_here
            trucks += from_here
        if lane["max_trucks"] is not None:
            model.addConstr(trucks <= lane["max_trucks"])
        for start, end in itertools.permutations(ends):
            load = defaultdict(model.expr)
            for sku, item in items.items():
                pack = item["case_pack"] or 1
                too_big = any(item[size] * pack > most + 1e-9 for size, most in limits.items())
                if too_big or frozen & {(start, sku), (end, sku)}:
                    continue
                units = pack * model.addIntegral(obj=pack * costs.handling_per_unit)
                model.addConstr(units <= held[start, sku] * trucks)  # Even with no size.
                shipped[start, sku] += units
                received[end, sku] += units
                for size in limits:
                    load[size] += item[size] * units
            for size, most in limits.items():
                model.addConstr(load[size] <= most * trucks)

    for dc, fleet in inputs.dcs.select("dc", "max_trucks").iter_rows():
        if fleet is not None:
            model.addConstr(sent[dc] <= fleet)
        for sku, item in items.items():
            out, back = shipped[dc, sku], received[dc, sku]
            spare = max(held[dc, sku] - ordered[dc, sku] - kept[dc, sku], 0)
            model.addConstr(out <= held[dc, sku])
            model.addConstr((out - back if inputs.settings.planner.allow_chains else out) <= spare)
            rate = item["shortage_rate"] * costs.shortage_rate_multiplier
            short = model.addVariable(obj=item["unit_price"] * rate)
            model.addConstr(short >= ordered[dc, sku] - held[dc, sku] + out - back)
    return _optimum(model)


def _open_lanes(inputs):
    settings = inputs.settings
    region = dict(zip(inputs.dcs["dc"], inputs.dcs["region"], strict=True))
    today = inputs.business_date.ctime()[:3].lower()
    return [
        lane
        for lane in inputs.lanes.to_dicts()
        if lane["round_trip_hours"] <= settings.trucks.window_hours
        and (lane["days"] is None or today in lane["days"].split())
        and (settings.planner.cross_region or region[lane["dc_a"]] == region[lane["dc_b"]])
        and not {lane["dc_a"], lane["dc_b"]} & set(inputs.frozen_dcs)
    ]


def _facts(inputs):
    items = {item["sku"]: item for item in inputs.items.to_dicts()}
    # A Counter's unary plus drops what returns have made negative.
    return items, _totals(inputs.inventory, "on_hand"), +_totals(inputs.orders, "quantity")


def _totals(table, column):
    totals = Counter()
    for dc, sku, count in table.select("dc", "sku", column).iter_rows():
        totals[dc, sku] += count or 0
    return totals


def _new_model():
    model = highspy.Highs()
    model.silent()
    model.setOptionValue("threads", 1)
    model.setOptionValue("mip_rel_gap", 0)
    model.setOptionValue("mip_heuristic_run_feasibility_jump", False)  # It only costs time here.
    return model


def _optimum(model):
    model.run()
    assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return round(model.getObjectiveValue(), 5)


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
