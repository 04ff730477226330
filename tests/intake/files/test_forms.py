"""Every ordinary file gives the plan of its clean twin."""

import pytest
from polars.testing import assert_frame_equal

from crossfill.pipeline import plan_night
from tests.intake.forms import FORMS
from tests.intake.sites import assert_same_tables


@pytest.fixture(scope="module")
def clean_result(clean):
    return plan_night(clean)


def test_the_clean_site_is_read_as_written(clean):
    assert clean.items.select("sku", "name", "unit_price").rows() == [
        ("0870", "Café crème", 1234.5),
        ("1E5", '12" pipe', 150),
        ("NA", "Bolt, large", 19.99),
        ("NULL", "Nut", 80),
    ]
    assert clean.orders["quantity"].to_list() == [40, 30, 80, 1234, 70, 12]
    assert clean.inventory["on_hand"].to_list() == [20, 40, 40, 90, 12, 70, 1500]
    assert clean.warnings == ()


def test_the_clean_plan_moves_every_sku(clean_result):
    assert set(clean_result.plan.shipments["sku"]) == {"0870", "1E5", "NA", "NULL"}


@pytest.mark.parametrize("form", FORMS)
def test_a_form_gives_all_that_the_clean_plan_is_made_from(form, site, clean):
    FORMS[form].write(site)
    inputs = site.read()
    assert_same_tables(inputs, clean)
    assert inputs.warnings == ()


@pytest.mark.parametrize(
    "form", ["several files", "utf-16", "columns and rows in any order", "1.234,5"]
)
def test_a_form_gives_the_clean_plan(form, site, clean_result):
    FORMS[form].write(site)
    result = plan_night(site.read())
    assert_frame_equal(result.plan.trucks, clean_result.plan.trucks)
    assert_frame_equal(result.plan.shipments, clean_result.plan.shipments)
    assert result.kpis.total_cost == pytest.approx(clean_result.kpis.total_cost)
