"""Each warning is mended by the line that it quotes, and silenced by the other."""

import re

import pytest

CASES = {
    "status": ("orders", "Line Status", "Open", "Cancelled", 5),
    "flag": ("orders", "IsCancelled", "", "Y", 5),
    "code": ("orders", "SO_STS", "OPEN", "CANC", 5),
    "return": ("orders", "Order Type", "Sale", "Return", 5),
    "ended": ("orders", "Cancelled at", "", "2026-03-01 10:15", 5),
    "created": ("orders", "Created On", "2026-03-02", "2025-11-20", 5),
    "delivered": ("orders", "Qty Delivered", "", "3", 9),
    "open": ("orders", "Outstanding Qty", "5", "1", 6),
    "factor": ("orders", "Conversion Factor", "1", "12", 89),
    "unit": ("orders", "UOM", "Each", "Box", 75),
    "months": ("orders", "Date", "2026-03-02", "2025-11-20", 5),
    "quarantine": ("inventory", "Stock Type", "Unrestricted", "Quarantined", 5),
    "reserved": ("inventory", "Reserved", "0", "2", 10),
    "snapshots": ("inventory", "As Of", "2026-03-02", "2026-03-01", 5),
}
FIGURES = {"orders": "quantity", "inventory": "on_hand"}


def column_warnings(inputs):
    return [warning for warning in inputs.warnings if "ignore = " in warning]


@pytest.mark.parametrize("case", CASES)
def test_a_column_that_changes_the_meaning_is_named_with_its_remedy(case, site):
    table, header, first, second, right = CASES[case]
    site.add(f"{table}.csv", f"dc,sku,{FIGURES[table]},{header}\nA,NA,5,{first}\nA,NA,7,{second}\n")
    (warning,) = column_warnings(site.read())
    remedy, silencer = re.findall(r"`([^`]+)` under (\[[\w.]+\])", warning)
    assert repr(header) in warning
    assert silencer == (f'ignore = ["{header}"]', f"[files.{table}]")
    site.configure(f"{remedy[1]}\n{remedy[0]}")
    inputs = site.read()
    assert (getattr(inputs, table)[FIGURES[table]].sum(), column_warnings(inputs)) == (right, [])


def test_one_bin_of_quarantine_is_found_among_many(site):
    bins = "".join(f"A,NA,1,Aisle {number}\n" for number in range(300))
    site.add("inventory.csv", f"dc,sku,on_hand,Bin\n{bins}A,NA,1,QUARANTINE-2\n")
    (warning,) = column_warnings(site.read())
    assert "1 row with 'QUARANTINE-2'" in warning


@pytest.mark.parametrize(("figure", "warnings"), [("Cases", 1), ("Units", 0)])
def test_a_pack_size_matters_only_to_a_count_of_packs(figure, warnings, site):
    site.configure(f'[columns.orders]\nquantity = "{figure}"')
    site.add("orders.csv", f"dc,sku,{figure},Units per Case\nA,NA,5,12\n")
    assert len(column_warnings(site.read())) == warnings


def test_one_line_silences_a_warning(site):
    site.configure('[files.orders]\nignore = ["status", "order_date"]')
    site.add(
        "orders.csv",
        "dc,sku,quantity,Status,order_date\nA,NA,5,Closed,2025-01-01\nA,NA,1,,2026-03-02\n",
    )
    assert site.read().warnings == ()


def test_columns_that_change_nothing_get_no_warning(site):
    site.add(
        "orders.csv",
        "dc,sku,quantity,Status,State,Unit,Unit Price,Shipped Qty,Open Qty,Date,Delivery Date\n"
        'A,NA,1200,Not Delivered,NY,EA,5,0,"1,200",2026-02-27,2026-03-09\n'
        "A,1E5,7,Partially Shipped,TX,PCS,6,0.00,7.00,2026-03-02,2026-08-01\n",
    )
    site.add(
        "inventory.csv",
        "dc,sku,on_hand,Status,Date,Expiry Date,Last Count Date,Reserved Value\n"
        "A,NA,5,Unrestricted,2026-03-02 17:01,2027-01-01,2026-01-01,9\n"
        "A,NA,5,Available,2026-03-02 17:02,2028-01-01,2026-02-01,9\n",
    )
    assert column_warnings(site.read()) == []
