import datetime
import logging
import shutil
from dataclasses import replace

import polars as pl
import pytest

from crossfill.history import UnusualNightError, compare_with_history
from crossfill.history.measures import earlier
from crossfill.intake import override_settings
from crossfill.warehouse import open_for_reading
from tests.history.nights import cut, scaled, trading_night
from tests.plans import result_of
from tests.warehouse.support import change, publish, publish_together, query

pytestmark = pytest.mark.slow
TONIGHT = trading_night(6)
COPIED = replace(TONIGHT, orders=trading_night(5).orders.reverse())


@pytest.fixture(scope="module")
def six_nights(tmp_path_factory):
    path = tmp_path_factory.mktemp("history") / "warehouse.duckdb"
    publish_together(path, *(result_of(trading_night(day)) for day in range(6)))
    return path


@pytest.fixture
def warehouse(six_nights, tmp_path):
    return shutil.copy(six_nights, tmp_path / "warehouse.duckdb")


def set_to(inputs, policy):
    settings = override_settings(inputs.settings, {"validation.unusual": policy})
    return replace(inputs, settings=settings)


def test_an_ordinary_night_comes_back_as_it_was(six_nights):
    assert compare_with_history(TONIGHT, six_nights) is TONIGHT


def test_a_mishap_is_named_with_its_figures_and_kept(warehouse):
    inputs = compare_with_history(scaled(TONIGHT, "A", 100), warehouse)
    units = inputs.orders.filter(dc="A")["quantity"].sum()
    ((_, _, value, low, high, message),) = inputs.unusual.filter(dc="A").rows()
    assert low <= units / 100 <= high < value == units
    assert message == f"A ordered {units:,} units; {low:,.0f} to {high:,.0f} is usual."
    assert message in inputs.warnings
    publish(warehouse, result_of(inputs))
    assert query(warehouse, "SELECT * EXCLUDE business_date FROM unusual") == inputs.unusual.rows()


def test_the_setting_chooses_and_the_flag_goes_on(six_nights):
    short = cut(TONIGHT, "inventory")
    with pytest.raises(UnusualNightError, match=r"(?s)positions in stock.*--accept-unusual"):
        compare_with_history(set_to(short, "stop"), six_nights)
    assert len(compare_with_history(set_to(short, "stop"), six_nights, True).unusual)
    assert compare_with_history(set_to(short, "ignore"), six_nights).warnings == ()


def test_copied_orders_stop_the_run_but_not_their_own_nights(warehouse):
    with pytest.raises(UnusualNightError, match="the same as those of 2026-03-07"):
        compare_with_history(COPIED, warehouse)
    assert compare_with_history(set_to(COPIED, "ignore"), warehouse).warnings == ()
    accepted = compare_with_history(COPIED, warehouse, accept_unusual=True)
    assert accepted.unusual["measure"].to_list() == ["repeated_order_lines"]
    publish(warehouse, result_of(accepted))
    assert compare_with_history(trading_night(5), warehouse).warnings == ()


def test_one_dcs_copied_orders_are_a_warning(six_nights):
    orders = pl.concat([TONIGHT.orders.filter(pl.col("dc") != "B"), COPIED.orders.filter(dc="B")])
    (warning,) = compare_with_history(replace(TONIGHT, orders=orders), six_nights).warnings
    assert warning.startswith("B's") and warning.endswith("the same as those of 2026-03-07.")


def test_a_few_lines_may_repeat_and_a_short_history_is_told_once(tmp_path, caplog):
    path, few = tmp_path / "warehouse.duckdb", replace(TONIGHT, orders=TONIGHT.orders.head(10))
    assert compare_with_history(few, path) is few
    assert not path.exists()
    publish(path, result_of(few))
    with caplog.at_level(logging.INFO):
        for day in (9, 10):
            again = replace(few, business_date=datetime.date(2026, 3, day))
            assert compare_with_history(again, path) is again
    assert caplog.text.count("too little history") == 1


def test_nights_that_kept_no_order_lines_still_serve(warehouse):
    change(warehouse, "DELETE FROM _crossfill.small_rows WHERE kind = 'order_totals'")
    assert compare_with_history(TONIGHT, warehouse) is TONIGHT
    found = compare_with_history(cut(TONIGHT, "orders"), warehouse).unusual
    assert found.filter(pl.col("dc").is_null())["measure"].to_list() == ["units_ordered"]
    with pytest.raises(UnusualNightError, match="2026-03-07"):
        compare_with_history(COPIED, warehouse)


def test_a_published_mishap_is_no_part_of_what_is_usual(warehouse):
    publish(warehouse, result_of(compare_with_history(cut(TONIGHT, "orders"), warehouse)))
    with open_for_reading(warehouse) as db:
        nights = earlier(db, trading_night(7).business_date)
    assert set(nights.filter(~pl.col("trust_orders"))["business_date"]) == {TONIGHT.business_date}
    assert nights["trust_stock"].all()
