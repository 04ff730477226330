"""What adds up, what is set aside or frozen, and what stops the run."""

import polars as pl
import pytest

from crossfill.night.positions import compute_positions
from crossfill.pipeline import plan_night
from tests.intake.forms import INVENTORY, ITEMS, LANES, ORDERS, parquet_of
from tests.intake.sites import NIGHT, assert_same_tables, assert_says, text_of

LENIENT = "[validation]\nmax_rejected_share = 0.5"
UNNUMBERED = [row[1:] for row in ORDERS]


def position(inputs, dc, sku):
    return compute_positions(inputs).filter(dc=dc, sku=sku).row(0, named=True)


def test_rows_of_a_position_add_up(site):
    site.append("inventory", "A,0870,5\nA,0870,7\n")
    site.append("orders", "1,A,0870,40\n")
    inputs = site.read()
    added = position(inputs, "A", "0870")
    assert (added["on_hand"], added["demand"], inputs.warnings) == (32, 80, ())


def test_returns_net_and_negative_stock_counts_as_none(site):
    site.append("orders", "5,A,0870,15-\n6,A,1E5,-99\n")
    site.append("inventory", "A,NA,-4\n")
    inputs = site.read()
    assert [position(inputs, "A", sku)["demand"] for sku in ("0870", "1E5")] == [25, 0]
    assert position(inputs, "A", "NA")["on_hand"] == 0
    assert_says(inputs.warnings, "negative in 2 order lines", "Stock is negative in 1 row")


@pytest.mark.parametrize(
    ("rows", "setting", "levels", "warns"),
    [
        ("A,NA,1,30,2\nA,NA,1,20,\nA,NA,1,,3\n", None, (50, 5), False),
        ("A,NA,1,,\nA,NA,1,,\n", None, (None, None), False),
        ("A,NA,1,30,2\nA,NA,1,30,2\n", None, (30, 4), True),
        ("A,NA,1,30,2\nA,NA,1,30,2\n", "per_row", (60, 4), False),
        ("A,NA,1,30,2\nA,NA,1,30,2\n", "per_position", (30, 2), False),
    ],
)
def test_the_levels_of_a_position_with_several_rows(rows, setting, levels, warns, site):
    site.add("inventory.csv", "dc,sku,on_hand,order_up_to,protected\n" + rows)
    site.configure(f'[validation]\nstock_levels = "{setting}"' if setting else "")
    inputs = site.read()
    assert inputs.inventory.select("order_up_to", "protected").rows() == [levels]
    assert any("stock_levels" in warning for warning in inputs.warnings) == warns


REEXPORTS = {
    "identical files": ({"orders (1).csv": ORDERS}, "are identical"),
    "a position in two files": (
        {"inventory_late.csv": [INVENTORY[0], ["B", "1E5", 85]]},
        "inventory_late.csv, line 2: the position with dc 'B', sku '1E5'",
        "inventory.csv, line 5",
    ),
    "an order line in two files": (
        {"orders_late.csv": [ORDERS[0], ["9", "A", "NA", 1], ["2", "B", "0870", 85]]},
        "orders_late.csv, line 3: the order line with order_id '2'",
        "orders.csv, line 4",
    ),
    "the same lines with no order_id": (
        {"orders.csv": UNNUMBERED, "orders.parquet": parquet_of(UNNUMBERED[:-1])},
        "5 lines alike",
    ),
    "an export appended to itself": ({"inventory.csv": INVENTORY * 2}, "from line 10 on"),
}


@pytest.mark.parametrize("case", REEXPORTS)
def test_a_reexport_stops_the_run(case, site):
    files, *parts = REEXPORTS[case]
    for name, content in files.items():
        site.add(name, content)
    assert_says(site.refusal(), "count twice", *parts)


def test_one_line_alike_by_chance_is_counted_with_a_warning(site):
    site.add("orders.csv", UNNUMBERED)
    site.add("orders_web.csv", [*UNNUMBERED[:2], ["A", "NA", 1], ["C", "NA", 1]])
    inputs = site.read()
    assert inputs.orders.height == 9
    assert_says(inputs.warnings, "1 line alike", "All were counted")


def test_a_lane_in_both_directions_is_one_lane_if_it_agrees(site, clean):
    site.append("lanes", "B,A,5.50,100.0\n")
    assert_same_tables(site.read(), clean)
    site.append("lanes", "B,A,5.5,120\n")
    assert_says(site.refusal(), "line 5", "line 2", "round_trip_cost is 120 here and 100 there")


def test_every_fault_is_named_at_once(site):
    site.configure("windw_hours = 3")
    site.add("dcs.csv", "dc,latitude\nA,91\nB,\nC,\n")
    site.append("items", "X,,-1,0.2,\nNA,Other,19.99,0.25,0.002\n")
    site.append("lanes", "A,Z,1,1\nB,B,1,1\n")
    site.append("orders", "5,A,NA,1.5\n")
    site.add("inventory.csv", "dc,sku\n")
    assert_says(
        site.refusal(),
        "crossfill.toml, line 8: trucks.windw_hours is not a setting",
        "dcs.csv, line 2: column latitude: '91' is out of range. Write a number from -90 to 90",
        "items.csv, line 6: column unit_price: '-1' is out of range",
        "items.csv, line 6: column unit_volume is empty. Fill it in.",
        "items.csv, line 7: sku 'NA' is also in items.csv, line 4",
        "lanes.csv, line 5: column dc_b: 'Z' is an unknown DC. Correct it, or add it to dcs.",
        "lanes.csv, line 6: columns dc_a and dc_b are both 'B'",
        "orders.csv, line 8: column quantity: '1.5' is not a whole number. Give whole units.",
        "inventory.csv: missing column on_hand",
    )


def test_a_bad_row_of_the_network_stops_the_run_at_any_share(site):
    site.configure("[validation]\nmax_rejected_share = 1")
    site.append("items", "".join(f"X{number},,n/a,0.2,1\n" for number in range(30)))
    site.append("inventory", "".join(f"A,X{number},1\n" for number in range(30)))
    assert_says(site.refusal(), "items.csv, line 25", "and 10 more like it")


def test_a_weight_limit_names_the_item_with_no_weight(site):
    site.configure("weight = 1000")
    weights = ["unit_weight", 1, 2, "", 4]
    site.add("items.csv", [[*row, weight] for row, weight in zip(ITEMS, weights, strict=True)])
    assert site.refusal().startswith(
        "items.csv, line 4: column unit_weight is missing for the item 'NA'"
    )


def test_a_refusal_keeps_the_warning_that_explains_it(site):
    site.configure("weight = 1000")
    site.add("items.csv", [[*ITEMS[0], "unit_weigth"], *([*row, 1] for row in ITEMS[1:])])
    assert_says(site.refusal(), "unit_weight is missing", "'unit_weigth' is ignored")


def test_one_percent_of_a_file_may_be_rejected_and_no_more(site):
    def write(good_rows):
        site.add(
            "orders.csv",
            'Title\n\ndc,sku,quantity,customer\nA,NA,1,"two\nlines"\nA,Z,1,x\n'
            + "A,NA,1,x\n" * (good_rows - 1),
        )

    write(99)
    ((file, line, reason),) = site.read().rejected_rows.rows()
    assert (file, line) == (f"{NIGHT}/orders.csv", 6)
    assert_says(reason, "'Z' is an unknown SKU")
    write(98)
    assert_says(site.refusal(), "1 of 99 rows", "validation.max_rejected_share", "line 6")


@pytest.mark.parametrize(
    ("table", "row"),
    [("orders", "9,C,NA,n/a"), ("inventory", "C,na,5"), ("orders", "9,x,C,NA,5")],
    ids=["unreadable", "nearly matched", "slipped"],
)
def test_a_position_with_a_rejected_row_is_frozen(table, row, site):
    site.configure(LENIENT)
    site.append(table, row + "\n")
    inputs = site.read()
    assert inputs.frozen_positions.rows() == [("C", "NA")]
    assert_says(inputs.warnings, "frozen", "NA at C")
    assert set(plan_night(inputs).plan.shipments["sku"]) == {"0870", "1E5", "NULL"}


def test_a_dc_with_no_inventory_is_frozen_and_its_orders_are_short(site):
    site.add("inventory.csv", [row for row in INVENTORY if row[0] != "C"])
    result = plan_night(site.read())
    assert result.inputs.frozen_dcs == ("C",)
    assert_says(result.warnings, "no inventory rows", "frozen")
    assert "C" not in {*result.plan.trucks["dc_a"], *result.plan.trucks["dc_b"]}
    assert result.positions.filter(pl.col("dc") == "C")["shortage_after"].sum() == 82


@pytest.mark.parametrize(
    ("name", "header"),
    [("orders.csv", ORDERS[0]), ("inventory.csv", INVENTORY[0]), ("lanes.csv", LANES[0])],
)
def test_a_table_with_no_rows_gives_an_empty_plan(name, header, site):
    site.add(name, text_of([header]))
    result = plan_night(site.read())
    assert (result.plan.shipments.height, result.kpis.savings) == (0, 0)


def test_regions_that_are_spelled_nearly_alike_warn(site):
    site.add("dcs.csv", "dc,region\nA,West\nB,WEST.\nC,East\n")
    assert_says(site.read().warnings, "'WEST.', 'West'", "planned apart")
