"""What a site may leave out of its network, and what may be wrong in it and stop no night."""

import math
from dataclasses import replace

import pytest

from tests.intake.sites import CLEAN, assert_same_tables, assert_says

LANES = "[lanes]\nkm_per_hour = 50\ncost_per_km = 2\ncost_per_trip = 10\nhours_per_trip = 1\n"


def test_lanes_are_made_from_coordinates_and_a_listed_one_wins(site):
    site.configure(LANES + "detour = 1.5")
    assert_says(site.refusal(), "[lanes] needs", "latitude")
    site.add("dcs.csv", "dc,latitude,longitude\nA,0,179.5\nB,0,-179.5\nC,1,179.5\nD,,\n")
    site.add("lanes.csv", [CLEAN["lanes"][0], ["C", "B", 4, 70]])
    inputs, km = site.read(), 1.5 * 6371 * math.pi / 180
    made = (pytest.approx(1 + 2 * km / 50), pytest.approx(10 + 2 * km * 2), None, None)
    assert inputs.lanes.rows() == [
        ("C", "B", 4, 70, None, None),
        ("A", "B", *made),
        ("A", "C", *made),
    ]
    assert_says(inputs.warnings, "1 DC without coordinates: D")
    site.path("lanes.csv").unlink()
    assert site.read().lanes.height == 3


def test_with_no_dcs_file_they_are_those_of_the_inventory(site):
    site.path("dcs.csv").unlink()
    site.append("inventory", "Total,,1772\n")
    inputs = site.read()
    assert (inputs.dcs["dc"].to_list(), inputs.warnings) == (["A", "B", "C"], ())
    site.configure("[validation]\nignore_case = true")
    site.add("inventory.csv", [*CLEAN["inventory"][:-2], ["b", "NA", 1]])
    inputs = site.read()
    assert (inputs.dcs["dc"].to_list(), inputs.frozen_dcs) == (["A", "B", "C"], ("C",))


def test_a_bad_item_that_nobody_stocks_or_orders_stops_nothing(site, clean):
    site.append("items", "X,,n/a,0.2,1\nY,,1,0.2,1\nY,,2,0.2,1\n,Nameless,1,1,1\n")
    site.append("inventory", "A,X,0\n")
    inputs = site.read()
    assert inputs.rejected_rows["line"].to_list() == [6, 7, 8, 9]
    assert_same_tables(replace(inputs, rejected_rows=clean.rejected_rows), clean)
    assert_says(inputs.warnings, "nobody stocks or orders", "items.csv, line 6")
    site.append("orders", "9,A,X,1\n")
    site.append("inventory", "A,Y,1\n")
    assert_says(site.refusal(), "items.csv, line 6", "items.csv, line 8: sku 'Y' is also in")


def test_a_new_dc_costs_nobody_else_their_night(site, clean):
    site.append("orders", "9,New,NA,1\n" * 30)
    site.append("inventory", "New,NA,5\n")
    inputs = site.read()
    assert (inputs.unknown_dcs, inputs.rejected_rows.height) == (("New",), 31)
    assert_same_tables(replace(inputs, rejected_rows=clean.rejected_rows), clean)
    (warning,) = inputs.warnings
    assert_says(warning, "1 unknown DC left out of the plan, with 31 rows set aside: 'New'")


@pytest.mark.parametrize(
    ("rows", "message"),
    [("9,X,NA,1\n9,Y,NA,1\n9,Z,NA,1\n", "3 unknown DCs, too many"), ("9,a,NA,1\n", "letter case")],
    ids=["many", "misspelled"],
)
def test_what_is_no_new_dc_still_stops_the_run(rows, message, site):
    site.append("orders", rows)
    assert_says(site.refusal(), message)


def test_a_dc_whose_orders_may_be_under_a_new_name_keeps_their_skus(site):
    site.add(
        "orders.csv",
        [["Liège" if cell == "C" else cell for cell in row] for row in CLEAN["orders"]],
    )
    assert site.read().frozen_positions.rows() == [("C", "1E5"), ("C", "NULL")]


@pytest.mark.parametrize(
    ("row", "frozen"),
    [
        ("9,#N/A,1E5,5", [("A", "1E5"), ("B", "1E5"), ("C", "1E5")]),
        ("9,A,,5", [("A", "0870"), ("A", "1E5")]),
        ("9,A,,", []),
    ],
    ids=["no DC", "no SKU", "no figure"],
)
def test_a_bad_row_freezes_every_position_that_it_could_belong_to(row, frozen, site):
    site.configure("[validation]\nmax_rejected_share = 0.5")
    site.append("orders", f"{row}\n8,B,NA,1\n")
    assert site.read().frozen_positions.rows() == frozen
