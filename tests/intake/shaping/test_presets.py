"""Each system's export of the same night: 5 of NA are open at A, and B holds 9."""

import polars as pl
import pytest

EXPORTS = {
    "erpnext": (
        "Date,Sales Order,Status,Item Code,Qty,Delivered Qty,Qty to Deliver,Warehouse\n"
        "2025-11-02,SO-1,To Deliver and Bill,NA,8,3,5,A\n2026-03-02,SO-2,Closed,NA,4,0,4,B\n",
        "Item Code,Warehouse,Actual Qty,Reserved Qty,Ordered Qty\nNA,B,9,2,7\n",
        7,
    ),
    "odoo": (
        "Order Reference,Customer,Warehouse,Order Lines/Product/Internal Reference,"
        "Order Lines/Quantity\nS1,Acme,A,NA,2\n,,,NA,3\n",
        "Product,Location,Lot/Serial Number,Quantity,Reserved Quantity,Available Quantity\n"
        '"[NA] Bolt, large",B/Stock/Shelf 1,L1,4,2,2\n"[NA] Bolt, large",B/Stock,L2,5,0,5\n'
        '"[NA] Bolt, large",Partners/Customers,L2,50,0,50\n',
        None,
    ),
    "dynamics-365": (
        "SALESORDERNUMBER,SALESORDERLINESTATUS,ITEMNUMBER,ORDEREDSALESQUANTITY,"
        "SHIPPINGWAREHOUSEID\n1,Backorder,NA,5.000000,A\n2,Invoiced,NA,4.000000,B\n",
        "ItemNumber,InventoryWarehouseId,OnHandQuantity,ReservedOnHandQuantity,OnOrderQuantity,"
        "OrderedQuantity\nNA,B,9,2,3,7\n",
        7,
    ),
    "business-central": (
        "Document No.,Type,No.,Location Code,Quantity,Outstanding Quantity\n"
        "1,Item,NA,A,8,5\n1,G/L Account,8110,A,1,1\n",
        "Posting Date,Item No.,Location Code,Remaining Quantity\n"
        "2026-01-05,NA,B,4\n2026-02-20,NA,B,5\n",
        None,
    ),
}


@pytest.mark.parametrize("preset", EXPORTS)
def test_a_preset_reads_its_systems_export(preset, site):
    orders, stock, on_order = EXPORTS[preset]
    site.configure(f'[files]\npreset = "{preset}"')
    site.add("orders.csv", orders)
    site.add("inventory.csv", stock)
    inputs = site.read()
    assert inputs.orders.group_by("dc", "sku").agg(pl.sum("quantity")).rows() == [("A", "NA", 5)]
    assert inputs.inventory.select("dc", "sku", "on_hand", "on_order").rows() == [
        ("B", "NA", 9, on_order)
    ]
    assert [each for each in inputs.warnings if "no inventory rows" not in each] == []


def test_the_sites_own_settings_override_the_presets(site):
    site.configure(
        '[files]\npreset = "erpnext"\norders.where = ""\n[columns.orders]\nquantity = "Qty"'
    )
    site.add("orders.csv", EXPORTS["erpnext"][0])
    inputs = site.read()
    assert inputs.orders["quantity"].to_list() == [8, 4]
    assert any("'Closed'" in warning for warning in inputs.warnings)
