"""A report's groups and sums are undone, and a bad row is never taken for one."""

import random

import pytest

from crossfill.errors import InputError
from tests.intake.files.reports import (
    DEMAND,
    HEADER,
    ROWS,
    STOCK,
    batches,
    grouped,
    groups_of,
    total,
    wide,
)
from tests.intake.forms import LANES, ORDERS
from tests.intake.sites import assert_says, text_of


def without_dc(report):
    return [row[1:] if len(row) > 2 else row for row in report]


LAYOUTS = {
    "the DC once": grouped(named="once"),
    "the SKU once": grouped(1, named="once"),
    "ditto marks": [[dc or '"', *rest] for dc, *rest in grouped(named="once")],
    "named totals": grouped(named="once", foot=lambda dc, rows: [f"{dc} Total", "", total(rows)]),
    "bare totals": [*grouped(foot=lambda _, rows: ["", "", total(rows)]), ["", "", total(ROWS)]],
    "bare totals, the DC once": grouped(named="once", foot=lambda _, rows: ["", "", total(rows)]),
    "a sum for each DC": grouped(foot=lambda dc, rows: [dc, "", total(rows)]),
    "a sum for each SKU": grouped(1, foot=lambda sku, rows: ["", sku, total(rows)]),
    "headings": grouped(named="never", head=lambda dc, _: [f"Warehouse: {dc}"]),
    "headings in words": grouped(head=lambda dc, _: [f"Depot {dc}", "", ""]),
    "headings with counts": grouped(head=lambda dc, rows: [f"{dc} ({len(rows)})", "", total(rows)]),
    "headings with sums": grouped(named="never", head=lambda dc, rows: [dc, "", total(rows)]),
    "SKUs as headings": grouped(1, named="never", head=lambda sku, rows: ["", sku, total(rows)]),
    "sections": without_dc(grouped(head=lambda dc, _: [f"Site {dc}"])),
    "a pivot table": without_dc(grouped(head=lambda dc, rows: [dc, total(rows)])),
    "subtotals of batches": batches("Sub-Total:"),
    "subtotals in the SKU's cell": [
        [dc, f"{sku} Total" if batch == "=" else sku, batch, units]
        for dc, sku, batch, units in batches("=")
    ],
    "a column for each DC": wide(),
    "those columns in words, with dashes": wide("Qty on hand ({})", "-"),
    "those columns with totals": [
        [*row, total(groups_of(ROWS, 1)[row[0]]) if number else "Total"]
        for number, row in enumerate(wide("{} stock", 0))
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gives_the_clean_stock(layout, read):
    assert read(LAYOUTS[layout]) == (STOCK, [], [])


@pytest.mark.parametrize("once", [(0,), (1,), (0, 1)])
def test_an_orders_own_cells_may_be_on_its_first_line_only(once, read):
    report = [ORDERS[0]] + [
        ["" if number and place in once else cell for place, cell in enumerate(row)]
        for rows in groups_of(ORDERS[1:], 0).values()
        for number, row in enumerate(rows)
    ]
    assert read(report, "orders") == (DEMAND, [], [])


@pytest.mark.parametrize("label", [None, "Total"])
def test_batches_under_one_position_count_with_a_warning(label, read):
    report = batches(label, repeats=False)
    units, bad, warnings = read(report)
    assert (units, bad) == (STOCK, [])
    assert_says(warnings, "7 rows with no DC and no SKU", "fill_down = true")
    assert read(report, fill_down=True) == (STOCK, [], [])
    assert len(read(report, fill_down=False).bad_lines) == 7


def test_sums_with_no_label_are_left_out_with_a_warning(read):
    units, _, warnings = read(batches(""))
    assert units == STOCK
    assert_says(warnings, "7 rows, from line 4 on", 'subtotals = "skip"')
    assert read(batches(""), subtotals="skip") == (STOCK, [], [])
    assert read(batches(""), subtotals="read").units["A", "0870"] == 40


def test_full_pallets_are_not_sums(read):
    report = [HEADER, *([dc, sku, 48] for dc, sku, _ in ROWS for _ in range(2))]
    assert read(report) == (dict.fromkeys(STOCK, 96), [], [])


def test_a_subtotal_that_does_not_add_up_is_a_bad_row(read):
    report = batches("Total")
    report[3][-1] += 1
    assert read(report)[:2] == (STOCK, [4])


def test_a_column_like_the_dcs_own_gets_a_warning(read):
    report = [[sku, a, 9 if sku != "sku" else "Z", *rest] for sku, a, *rest in wide()]
    assert_says(read(report).warnings, "'Z' is not read", "names no known DC")
    assert read(report, ignore=["Z"]) == (STOCK, [], [])


def test_rows_under_an_unknown_heading_are_not_the_last_dcs(read):
    report = [*LAYOUTS["sections"], ["Site Z"], ["NA", 7]]
    assert read(report)[:2] == (STOCK, [len(report)])


def test_skus_that_are_spelled_like_dcs_are_no_pivot_table(read):
    with pytest.raises(InputError, match="missing column dc"):
        read([["sku", "on_hand"], ["A", 5], ["NA", 7], ["B", 2], ["NA", 2]])


def test_lanes_may_name_their_first_end_once(judge):
    rows = [*LANES, ["B", "A", 5.5, 100]]
    good, faults, _ = judge("lanes", text_of(grouped(named="once", table=rows)))
    assert (good["dc_a"].to_list(), faults) == ([*"AABB"], {})


@pytest.mark.parametrize("seed", range(8))
def test_lost_cells_in_a_plain_file_make_bad_rows(seed, read):
    chance = random.Random(seed)
    rows = [[*chance.choice(ROWS)[:2], chance.randint(1, 9)] for _ in range(40)]
    rows = sorted(rows) if seed % 2 else rows
    lost = sorted(chance.sample(range(39), chance.randint(1, 3)))
    for number in lost:
        for place in chance.choice([(0,), (1,), (0, 1)]):
            rows[number][place] = ""
    assert read([["dc", "sku", "quantity"], *rows], "orders").bad_lines == [n + 2 for n in lost]
