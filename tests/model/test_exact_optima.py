"""Truck by truck, the planner finds the exact optimum, in whatever units a site counts."""

from dataclasses import replace

import polars as pl
import pytest

from crossfill.errors import InputError
from crossfill.pipeline import plan_night
from tests.networks import night, paper_example
from tests.reference import bulky_night, exact_cost, overruled_night, touring_night

NIGHTS = 12


def test_five_sofas_take_five_trucks():
    sofas = night(
        items=[("sofa", 1000, 0.5, 6)],
        lanes=[("A", "B", 2, 100)],
        inventory=[("A", "sofa", 5)],
        orders=[("B", "sofa", 5)],
    )
    result = plan_night(sofas)
    assert len(result.plan.routes) == 5
    assert result.kpis.operating_cost == pytest.approx(505)
    assert result.kpis.gap == pytest.approx(0, abs=1e-8)


def test_the_papers_example():
    assert round(plan_night(paper_example()).kpis.total_cost, 2) == 1816.30


@pytest.mark.parametrize("seed", range(NIGHTS))
@pytest.mark.parametrize("seeded_night", [bulky_night, touring_night, overruled_night])
def test_a_seeded_night_is_proven_at_the_exact_optimum(seeded_night, seed):
    inputs = seeded_night(seed)
    optimum = exact_cost(inputs)
    if optimum is None:
        with pytest.raises(InputError, match="cannot send"):
            plan_night(inputs)
        return
    kpis = plan_night(inputs).kpis
    assert kpis.operating_cost == pytest.approx(optimum, abs=1e-4)
    assert kpis.lower_bound == pytest.approx(optimum, abs=1e-4)


def in_other_units(inputs, money=1.0, volume=1.0, weight=1.0):
    costs, trucks = inputs.settings.costs, inputs.settings.trucks
    room = {"volume": trucks.volume * volume, "weight": trucks.weight and trucks.weight * weight}
    sections = {
        "costs": costs.model_copy(update={"handling_per_unit": costs.handling_per_unit * money}),
        "trucks": trucks.model_copy(update=room),
    }
    return replace(
        inputs,
        settings=inputs.settings.model_copy(update=sections),
        items=inputs.items.with_columns(
            pl.col("unit_price") * money,
            pl.col("unit_volume") * volume,
            pl.col("unit_weight") * weight,
        ),
        lanes=inputs.lanes.with_columns(pl.col("round_trip_cost") * money),
        fleet=inputs.fleet.with_columns(pl.col("volume") * volume, pl.col("weight") * weight),
    )


@pytest.mark.parametrize("power", [-9, -3, 2, 9])
@pytest.mark.parametrize("unit", ["money", "volume", "weight"])
@pytest.mark.parametrize("inputs", [bulky_night(80), touring_night(10)], ids=["bulky", "touring"])
def test_other_units_change_nothing_else(inputs, unit, power):
    assert inputs.settings.trucks.weight
    plain, scaled = plan_night(inputs), plan_night(in_other_units(inputs, **{unit: 10.0**power}))
    money = 10.0**power if unit == "money" else 1
    assert plain.kpis.savings > 0
    assert scaled.plan.loads.equals(plain.plan.loads)
    assert scaled.kpis.operating_cost / money == pytest.approx(plain.kpis.operating_cost, rel=1e-9)
    assert scaled.kpis.lower_bound / money == pytest.approx(plain.kpis.lower_bound, rel=1e-7)
    assert [part.status for part in scaled.parts] == [part.status for part in plain.parts]
