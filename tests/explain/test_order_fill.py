import random

import pytest

from crossfill.explain.order_fill import order_fill_rates
from tests.networks import night
from tests.plans import result_with

ITEMS = [(sku, 100, 0.5, 1) for sku in "xyz"]


def rates(stock, lines, received=()):
    """DC A holds `stock`, takes `lines` of (order, sku, quantity), and gets `received` from B."""
    inputs = night(
        items=ITEMS,
        lanes=[("A", "B", 1, 1)],
        inventory=[("A", *row) for row in stock.items()] + [("B", sku, 99) for sku in "xyz"],
        orders=[("A", sku, quantity, order) for order, sku, quantity in lines],
    )
    result = result_with(inputs, ("BA", [("B", "A", *row) for row in received]))
    return order_fill_rates(inputs.orders, result.positions)


def test_small_orders_go_first():
    lines = [("1", "x", 9), ("2", "x", 4), ("3", "x", 5)]
    assert rates({"x": 10}, lines, [("x", 8)]) == (pytest.approx(2 / 3), 1)


def test_an_order_that_cannot_be_completed_takes_nothing():
    lines = [("1", "x", 1), ("1", "y", 1), ("2", "x", 5)]
    assert rates({"x": 5}, lines) == (0.5, 0.5)


def test_one_order_gives_way_to_two():
    lines = [("1", "x", 1), ("1", "y", 1), ("2", "x", 1), ("3", "y", 1)]
    assert rates({"x": 1, "y": 1}, lines)[0] == pytest.approx(2 / 3)


def test_a_return_is_no_order_and_its_units_serve_others():
    assert rates({"x": 3}, [("1", "x", 5), ("2", "x", 4), ("return", "x", -2)])[0] == 0.5


def test_an_order_is_net_of_its_own_returns():
    assert rates({"x": 3}, [("1", "x", 5), ("1", "x", -2), ("2", "x", 4)])[0] == 0.5


def test_lines_without_an_id_are_served_last():
    assert rates({"x": 5}, [(None, "x", 1), ("1", "x", 5)]) == (1, 1)


@pytest.mark.parametrize("lines", [[], [(None, "x", 9)]])
def test_there_is_no_rate_without_ids(lines):
    assert rates({"x": 5}, lines) == (None, None)


def test_row_order_never_matters_and_more_stock_never_hurts():
    draw = random.Random(1)
    for _ in range(30):
        stock = {sku: draw.randint(0, 12) for sku in "xyz"}
        orders = [*"abcdefg", None]
        lines = [(draw.choice(orders), draw.choice("xyz"), draw.randint(-1, 5)) for _ in range(18)]
        received = [(draw.choice("xyz"), draw.randint(1, 4))]
        before, after = rates(stock, lines, received)
        assert 0 <= before <= after <= 1
        assert rates(stock, draw.sample(lines, len(lines)), received) == (before, after)
