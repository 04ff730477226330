"""`where`, `join`, SQL columns and defaults."""

import pytest

from tests.intake.forms import parquet_of
from tests.intake.sites import NIGHT, assert_says, text_of, workbook_of

LENIENT = "[validation]\nmax_rejected_share = 1\n"
OPEN = '[columns.orders]\nquantity = { sql = "Ordered - Delivered" }\n'
JOIN = f'[files.orders]\njoin = {{ path = "{NIGHT}/orders_heads.csv", on = "No" }}\n'


def lines(inputs):
    return inputs.orders.select("dc", "sku", "quantity").rows()


def reasons(inputs):
    return dict(inputs.rejected_rows.select("line", "reason").rows())


@pytest.mark.parametrize(
    "write",
    [
        text_of,
        lambda rows: text_of(rows, ";", number=lambda n: f"{n:,}".replace(",", ".")),
        lambda rows: workbook_of(Orders=rows),
        parquet_of,
    ],
    ids=["csv", "semicolons", "xlsx", "parquet"],
)
def test_rows_are_filtered_and_worked_out_in_any_form(write, site):
    site.configure(f"[files.orders]\nwhere = \"status <> 'Cancelled'\"\n{OPEN}")
    rows = [
        ["dc", "sku", "Ordered", "Delivered", "Status"],
        ["A", "0870", 1234, 34, "Open"],
        ["Gone", "0870", 5, 0, "Cancelled"],
        ["B", "NA", 7, 0, ""],
    ]
    site.add("orders.csv", write(rows))
    inputs = site.read()
    assert (lines(inputs), inputs.warnings) == ([("A", "0870", 1200), ("B", "NA", 7)], ())


@pytest.mark.parametrize("where", ["Status <> 'canceled'", "Status NOT IN ('Void', 'CANCELLED')"])
def test_a_where_that_just_misses_a_cell_gets_a_warning(where, site):
    site.add("orders.csv", "dc,sku,quantity,Status\nA,NA,1,Open\nA,NA,2,Cancelled\n")
    site.configure(f'[files.orders]\nwhere = "{where}"')
    assert_says(site.read().warnings, "not the 'Cancelled' of the column", 'ignore = ["Status"]')
    site.configure(f'[files.orders]\nwhere = "{where}"\nignore = ["Status"]')
    assert site.read().warnings == ()


def test_a_where_that_keeps_nothing_gets_a_warning(site):
    site.configure('[files.orders]\nwhere = "quantity < 0"')
    assert_says(site.read().warnings, f"files.orders.where keeps no row of {NIGHT}/orders.csv")


def test_a_row_that_cannot_be_worked_out_is_rejected_with_its_cell(site):
    site.configure(
        f"{LENIENT}[files.orders]\nwhere = \"Kind = 'sale' AND coalesce(Rank, 0) < 5\"\n{OPEN}"
        'order_id = { sql = "Code::BOOLEAN" }'
    )
    site.add(
        "orders.csv",
        "Open orders\ndc,sku,Ordered,Delivered,Kind,Rank,Code\n"
        "A,NA,5,n/a,sale,,\nA,1E5,5,,sale,,\nB,NA,5,1,sale,high,\nB,1E5,5,1,sale,,maybe\n"
        "C,NA,n/a,1,gift,high,maybe\nC,1E5,5,1,sale,1,\nTotal,,25,,,,\n",
    )
    inputs = site.read()
    found = reasons(inputs)
    assert (lines(inputs), list(found)) == ([("C", "1E5", 4)], [3, 4, 5, 6])
    assert_says(found[3], "column Delivered: 'n/a' is not a number", "columns.orders.quantity")
    assert_says(found[4], "column Delivered is empty", "coalesce(Delivered, 0)")
    assert_says(found[5], "column Rank: 'high' is not a number", "files.orders.where")
    assert_says(found[6], "cannot be worked out", "Code 'maybe'")
    assert inputs.frozen_positions.height == 4


def test_where_knows_the_business_date_and_guesses_no_empty_one(site):
    site.configure(f'{LENIENT}[files.orders]\nwhere = "Due <= business_date"')
    site.add("orders.csv", "dc,sku,quantity,Due\nA,NA,1,28.02.2026\nA,NA,2,13.03.2026\nB,NA,3,\n")
    inputs = site.read()
    assert lines(inputs) == [("A", "NA", 1)]
    assert_says(reasons(inputs)[4], "column Due is empty")


def test_a_file_with_no_rows_fits_any_expression(site):
    site.configure(f'[files.orders]\nwhere = "business_date - Due > 1 OR Ordered < Due"\n{OPEN}')
    site.add("orders.csv", "dc,sku,Ordered,Delivered,Due\n")
    assert lines(site.read()) == []


def test_money_percentages_identifiers_and_defaults(site):
    site.configure(
        '[columns.items]\nsku = { sql = "Family || Number" }\nunit_price = "Price"\n'
        'shortage_rate = { sql = "1 - Cost / Price" }\ncase_pack = { default = 6 }\n'
        'unit_volume = { header = "Volume", default = 0.005 }\n'
    )
    site.add(
        "items.csv",
        "Family;Number;Cost;Price;Volume\n08;70;€ 600,00;€ 1.200,00;0,5\n1;E5;3;4;\n\n"
        "Family;Number;Cost;Price;Volume\nN;A;1;1;\nNU;LL;0;1;2\n",
    )
    items = site.read().items.select("sku", "shortage_rate", "unit_volume", "case_pack")
    assert items.rows() == [
        ("0870", 0.5, 0.5, 6),
        ("1E5", 0.25, 0.005, 6),
        ("NA", 0, 0.005, 6),
        ("NULL", 1, 2, 6),
    ]


def test_a_join_adds_columns_and_never_a_row(site):
    site.configure(f"{LENIENT}{JOIN}where = \"Status = 'Open'\"\n[columns.orders]\ndc = 'Shop'")
    site.add("orders.csv", "No,sku,quantity\n1,NA,1\n1,1E5,2\n2,NA,3\n3,NA,4\n4,NA,5\n")
    site.add(
        "orders_heads.csv", "No;Shop;Status\n1;A;Open\n1;A;Open\n2;B;Shut\n3;B;Shut\n3;B;Open\n"
    )
    inputs = site.read()
    assert lines(inputs) == [("A", "NA", 1), ("A", "1E5", 2)]
    assert_says(reasons(inputs)[5], "orders_heads.csv, line 5: line 6 has the same No")
    assert_says(reasons(inputs)[6], "orders_heads.csv has no row with No '4'")
    assert f"{NIGHT}/orders_heads.csv" in inputs.file_hashes


def test_a_joined_file_has_its_own_style_of_numbers(site):
    site.configure('[files.dcs]\njoin = { path = "places.csv", on = { dc = "Id" } }')
    site.add("places.csv", "Id;Latitude;Longitude\nA;50,94;6,96\nB;51,23;6,77\n")
    inputs = site.read()
    assert inputs.dcs["latitude"].to_list() == [50.94, 51.23, None]
    assert_says(inputs.warnings, "places.csv has no row for 1 row, such as line 4")


@pytest.mark.parametrize(
    ("settings", "parts"),
    [
        ('[files.orders]\nwhere = "Quantty > 0"', ("'Quantty'", "Did you mean quantity?")),
        ('[files.orders]\nwhere = "sum(quantity) > 0"', ("crossfill.toml, line 9", "sum()")),
        ('[files.orders]\nwhere = "year(1, sku) > 0"', ("orders.csv: files.orders.where fails",)),
        ('[files.orders]\njoin = { path = "no.csv", on = "x" }', ("No file matches no.csv",)),
        ('[files.orders]\njoin = { path = "dcs.csv", on = "x" }', ("has no header 'x'",)),
        ('[files.orders]\njoin = { path = "dcs.csv" }', ("files.orders.join.on is missing",)),
        ('[files.orders]\npath = "a_{day}.csv"', ("line 9", "Only {date}")),
        (
            '[columns.orders]\nsku = { sq = "a" }',
            ("line 9", "Did you mean columns.orders.sku.sql?"),
        ),
        ('[columns.orders]\nsku = { sql = "a", header = "b" }', ("header or sql, not both",)),
        (
            '[files.orders]\njoin = { path = "dcs.csv", on = "dc" }\n[columns.orders]\nsku = "X"\n'
            'customer = "Who"',
            ("missing column customer (mapped to 'Who')",),
        ),
    ],
)
def test_a_wrong_recipe_says_how_to_mend_it(settings, parts, site):
    site.configure(settings)
    assert_says(site.refusal(), *parts)
