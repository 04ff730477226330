from dataclasses import replace

import polars as pl
import pytest

from crossfill.history import measures
from crossfill.history.findings import far_figures
from tests.history.nights import cut, scaled, trading_night


class History:
    """Judges nights in turn, and remembers them as the warehouse would."""

    def __init__(self, nights):
        self.earlier = measures.EARLIER.to_frame()
        for inputs in nights:
            self.add(inputs, judge=False)

    def judge(self, inputs):
        found = far_figures(inputs, measures.tonight(inputs), self.earlier)
        return {(finding.dc, finding.measure) for finding in found}

    def add(self, inputs, judge=True):
        found = self.judge(inputs) if judge else set()
        rows = measures.tonight(inputs).with_columns(
            business_date=inputs.business_date, trust_orders=not found, trust_stock=True
        )
        self.earlier = pl.concat([self.earlier, rows.select(measures.EARLIER.names())])
        return found


def without(inputs, dc):
    return replace(inputs, orders=inputs.orders.filter(pl.col("dc") != dc))


@pytest.fixture(scope="module")
def nights():
    """Weekends have a fifth of the trade."""
    return [trading_night(day, 100 if day % 7 < 5 else 20) for day in range(35)]


@pytest.mark.parametrize(
    ("mishap", "finding"),
    [
        (lambda inputs: cut(inputs, "orders"), (None, "order_lines")),
        (lambda inputs: cut(inputs, "orders", 0), (None, "units_ordered")),
        (lambda inputs: cut(inputs, "inventory"), (None, "stocked_positions")),
        (lambda inputs: scaled(inputs, "B", 100), ("B", "units_ordered")),
        (lambda inputs: without(inputs, "C"), ("C", "order_lines")),
    ],
)
def test_each_mishap_is_found(nights, mishap, finding):
    assert finding in History(nights[:15]).judge(mishap(nights[15]))


def test_a_weekends_trade_is_usual_only_at_the_weekend(nights):
    history = History(nights[:14])
    assert not any(history.add(inputs) for inputs in nights[14:21])
    assert (None, "order_lines") in history.judge(trading_night(21, 20))


def test_mishaps_do_not_become_usual_but_a_lasting_change_does(nights):
    history = History(nights[:21])
    assert all(history.add(cut(inputs, "orders")) for inputs in nights[21:24])
    assert not history.add(nights[24])
    grown = [trading_night(day, 400 if day % 7 < 5 else 80) for day in range(25, 33)]
    assert [bool(history.add(inputs)) for inputs in grown] == [True] * 5 + [False] * 3


def test_where_dcs_often_have_no_orders_only_wrong_quantities_are_news(nights):
    history = History(without(inputs, "ABC"[day % 3]) for day, inputs in enumerate(nights[:14]))
    assert not history.judge(without(nights[14], "A"))
    few = pl.concat([without(nights[14], "A").orders, nights[14].orders.filter(dc="A").head(5)])
    assert ("A", "units_ordered") in history.judge(
        scaled(replace(nights[14], orders=few), "A", 100)
    )
