"""The paper's model, and ours, which holds each truck to its own room."""

import itertools
import math
from collections import Counter, defaultdict

import highspy

from tests.reference.routes import all_routes, open_lanes, overrides, truck_types

SLACK = 1e-9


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
    """The least operating cost under every rule and setting, or None if no plan obeys them.

    A route's trucks start out sharing their room, which can only make the optimum cheaper. Where
    its load then cannot be dealt out among them, they are modelled one by one, and it is solved
    again. So no limit on the number of trucks has to be guessed.
    """
    routes, singled_out = list(all_routes(inputs)), Counter()
    while True:
        night = _Night(inputs)
        pools = {route: night.add_route(route, singled_out[route]) for route in routes}
        night.limit_trucks()
        night.balance_stock()
        if (cost := _optimum(night.model)) is None:
            return None
        values = [round(value) for value in night.model.getSolution().col_value]
        overfull = {
            route: values[trucks.index]
            for route, (trucks, cargo) in pools.items()
            if values[trucks.index] > 1
            and not _first_fit(
                [size for cases, size in cargo for _ in range(values[cases.index])],
                values[trucks.index],
                dict(route.room),
            )
        }
        if not overfull:
            return cost
        singled_out.update(overfull)


class _Night:
    def __init__(self, inputs):
        self.inputs, self.model = inputs, _new_model()
        self.items, self.held, self.ordered = _facts(inputs)
        self.frozen = set(inputs.frozen_positions.iter_rows())
        self.holds = {(row["dc"], row["sku"]) for row in overrides(inputs, "hold")}
        self.trucks = {}
        self.moved = defaultdict(self.model.expr)

    def add_route(self, route, singles):
        """That many single trucks, used in order, and then a pool of any more. Gives the pool."""
        counts = [self.model.addBinary(obj=route.cost) for _ in range(singles)]
        pool = self.model.addIntegral(obj=route.cost)
        for earlier, later in itertools.pairwise(counts):
            self.model.addConstr(later <= earlier)
        if counts:  # No truck runs empty, so there are no more of them than units.
            self.model.addConstr(pool <= self.held.total() * counts[-1])
        for single in counts:
            self._load(route, single)
        self.trucks[route] = self.model.qsum([*counts, pool])
        return pool, self._load(route, pool)

    def _load(self, route, trucks):
        """Whole cases on each leg, within the room of `trucks` on every hop."""
        model, cargo, aboard = self.model, [], defaultdict(self.model.expr)
        handling = self.inputs.settings.costs.handling_per_unit
        for (start, end, hops), (sku, item) in itertools.product(route.legs(), self.items.items()):
            if self.frozen & {(start, sku), (end, sku)} or self.holds & {(start, sku), (None, sku)}:
                continue
            pack = item["case_pack"] or 1
            case = {column: (item[column] or 0) * pack for column, _ in route.room}
            on_shelf = self.held[start, sku] // pack
            fits = [(most + SLACK) // case[column] for column, most in route.room if case[column]]
            if not (in_a_truck := min([on_shelf, *fits])):
                continue
            cases = model.addIntegral(obj=pack * handling, ub=on_shelf)
            model.addConstr(cases <= in_a_truck * trucks)  # Even with no size.
            self.moved[start, end, sku] += pack * cases
            size = {(hop, column): case[column] for hop in hops for column in case}
            cargo.append((cases, size))
            for place, amount in size.items():
                aboard[place] += amount * cases
        for (_, column), load in aboard.items():
            model.addConstr(load <= dict(route.room)[column] * trucks)
        return cargo

    def limit_trucks(self):
        limits = dict(self.inputs.dcs.select("dc", "max_trucks").iter_rows())
        for key, row in (open_lanes(self.inputs) | truck_types(self.inputs)).items():
            limits[key] = row.get("max_trucks")
        counted = defaultdict(self.model.expr)
        for route, trucks in self.trucks.items():
            for key in (route.stops[0], (route.stops[0], route.truck_type), *route.lanes):
                counted[key] += trucks
        for key, trucks in counted.items():
            if limits[key] is not None:
                self.model.addConstr(trucks <= limits[key])

    def balance_stock(self):
        model, settings, dcs = self.model, self.inputs.settings, self.inputs.dcs["dc"]
        kept, sends = _totals(self.inputs.inventory, "protected"), Counter()
        for row in overrides(self.inputs, "send"):
            leg, pack = (row["dc"], row["to_dc"], row["sku"]), self.items[row["sku"]]["case_pack"]
            sends[leg] = max(sends[leg], math.ceil(row["quantity"] / (pack or 1)) * (pack or 1))
            model.addConstr(self.moved[leg] >= row["quantity"])
        for dc, (sku, item) in itertools.product(dcs, self.items.items()):
            out = model.qsum(self.moved[dc, other, sku] for other in dcs)
            back = model.qsum(self.moved[other, dc, sku] for other in dcs)
            net = self.held[dc, sku] - self.ordered[dc, sku]
            spare = max(net - kept[dc, sku], sum(sends[dc, other, sku] for other in dcs))
            model.addConstr(out <= self.held[dc, sku])
            model.addConstr((out - back if settings.planner.allow_chains else out) <= spare)
            rate = item["shortage_rate"] * settings.costs.shortage_rate_multiplier
            short = model.addVariable(obj=item["unit_price"] * rate)
            model.addConstr(short >= out - back - net)
            if net < 0:  # Implied, but it speeds HiGHS: with no truck calling, all stays short.
                calls = model.qsum(n for route, n in self.trucks.items() if dc in route.stops)
                model.addConstr(short >= net * (calls - 1))


def _first_fit(cases, trucks, room):
    """Whether the cases fit when each, from the largest, goes on the first truck with room."""
    loads = [Counter() for _ in range(trucks)]
    for size in sorted(cases, key=lambda size: -sum(size.values())):
        for load in loads:
            if all(load[place] + size[place] <= room[place[1]] + SLACK for place in size):
                load.update(size)
                break
        else:
            return False
    return True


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
    for heuristic in ("feasibility_jump", "rins", "rens", "root_reduced_cost"):
        model.setOptionValue(f"mip_heuristic_run_{heuristic}", False)  # They only cost time here.
    return model


def _optimum(model):
    model.run()
    if model.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        return None
    assert model.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return round(model.getObjectiveValue(), 5)
