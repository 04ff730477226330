"""One made-up company's data, exported as different systems would."""

import datetime
from itertools import product

from tests.intake.books import xlsx, zip_of
from tests.intake.forms import parquet_of
from tests.intake.sites import styled, text_of

NIGHT, EVE = datetime.date(2026, 3, 13), datetime.date(2026, 3, 12)
TOWNS = {1: "Delft", 2: "Gouda", 3: "Leiden", 4: "Breda"}
PLACES = {dc: (round(52.0123 + dc / 10, 4), round(4.3571 + dc / 7, 4)) for dc in TOWNS}
PRICES = {sku: sku * 10 + 0.25 for sku in range(1, 8)}
STOCK = [(dc, sku, (dc * 7 + sku * 3) % 23) for dc, sku in product(TOWNS, PRICES)]
LINES = [(9000 + n // 2, n // 2 % 4 + 1, n * 3 % 7 + 1, n % 3 + 1) for n in range(40)]
"""The order, DC, SKU and units of the night's lines."""
EARLIER = [(order - 500, dc, sku, 4) for order, dc, sku, _ in LINES[:12]]
HISTORY = [(EVE, *line) for line in EARLIER] + [(NIGHT, *line) for line in LINES]


def chain():
    """Shops, products and units are all small numbers, and the shop's best header is no key."""
    return {
        "shops.csv": [
            ["Store_Location", "Store_ID", "Store_Name"],
            *([f"Mall {dc}", dc, town] for dc, town in TOWNS.items()),
        ],
        "geo.csv": [["Store_ID", "Lat", "Lon"], *([dc, *at] for dc, at in PLACES.items())],
        "products.csv": [
            ["item_id", "Cost", "Price"],
            *([sku, f"${price / 5:.2f}", f"${price}"] for sku, price in PRICES.items()),
        ],
        "stock.csv": [["Store_ID", "item_id", "Stock_On_Hand"], *STOCK],
        "sales.csv": [["Date", "Sale_ID", "Store_ID", "item_id", "Units"], *HISTORY],
        "purchase_orders.csv": [["Store_ID", "item_id", "Order Qty"], *STOCK[:9]],
        "notes.pdf": "%PDF",
    }


def unnamed():
    """No name says anything."""
    return {
        "t1.csv": [["F1", "F2", "F3"], *([units, f"K{sku}", f"W{dc}"] for dc, sku, units in STOCK)],
        "t2.csv": [
            ["G1", "G2", "G3", "G4", "G5"],
            *([day, order, f"K{sku}", f"W{dc}", units] for day, order, dc, sku, units in HISTORY),
        ],
        "t3.csv": [["H1", "H2"], *([f"K{sku}", price] for sku, price in PRICES.items())],
        "t4.csv": [["J1", "J2", "J3"], *([f"W{dc}", *at] for dc, at in PLACES.items())],
    }


def german():
    """Dated files, titles, decimal commas, padded numbers, and lanes by distance."""

    def report(*rows):
        return ("Auswertung vom 13.03.\n\n" + text_of(rows, ";", number=styled("", ","))).encode(
            "cp1252"
        )

    def orders(lines):
        return report(["Auftrag", "Werk", "Artikel", "Menge"], *lines)

    stock = report(["Werk", "Artikel", "Bestand"], *([d, f"{s:08}", n] for d, s, n in STOCK))
    return {
        "Aufträge_12.03.2026.csv": orders(EARLIER),
        "Aufträge_13.03.2026.csv": orders(LINES),
        "lager/Bestand_20260313_0530.csv": stock,
        "Artikel.csv": report(
            ["Artikel", "Preis", "Länge", "Breite", "Höhe"],
            *([sku, price, 0.5, 0.2, 0.1] for sku, price in PRICES.items()),
        ),
        "Strecken.csv": report(["Von", "Nach", "km"], [1, 2, 30], [1, 3, 45], [2, 4, 60]),
    }


def heads_and_lines():
    """Open orders in two files that name the DC by its town, with lines that do not count."""
    heads = {order: dc for order, dc, *_ in LINES}
    return {
        "so_lines.csv": [
            ["Order No", "Part", "Qty Ordered", "Qty Delivered"],
            *([order, sku, units + 2, 2] for order, _, sku, units in LINES),
            [7, 1, 50, 0],
        ],
        "so_heads.csv": [
            ["Order No", "Ship From", "Order Date", "Status"],
            *(
                [order, TOWNS[dc], f"2026-01-{order % 28 + 1:02}", "Open"]
                for order, dc in heads.items()
            ),
            [7, "Delft", "2026-03-01", "Cancelled"],
        ],
        "onhand.parquet": parquet_of(
            [
                ["Warehouse", "Location", "Part", "Qty", "Stock Status"],
                *([TOWNS[dc], f"A-{sku}", sku, units, "Good"] for dc, sku, units in STOCK),
                ["Delft", "Q-1", 1, 99, "Quarantine"],
            ]
        ),
        "parts.csv": [["Part", "Volume"], *([sku, 0.01 if sku > 1 else ""] for sku in PRICES)],
        "price list.csv": [
            ["Part No", "List Price", "Margin"],
            *([*p, 80] for p in PRICES.items()),
        ],
    }


def workbook():
    """A sheet for each table, and a stock column for each DC."""
    units = {(dc, sku): count for dc, sku, count in STOCK}
    sheets = {
        "About": [["Made on Friday"]],
        "Stock": [
            ["Stock by depot"],
            ["Item", *TOWNS.values()],
            *([sku, *(units[dc, sku] for dc in TOWNS)] for sku in PRICES),
        ],
        "Orders": [["Depot", "Item", "Qty"], *([TOWNS[d], s, n] for _, d, s, n in LINES)],
        "Items": [["Item", "Price"], *map(list, PRICES.items())],
        "Routes": [["From", "To", "Minutes", "Cost"], ["Delft", "Gouda", 45, 80]],
        "Trucks": [["Type", "Capacity"], ["Van", 400], ["Lorry", 2000]],
    }
    return {"Planning [March].xlsx": xlsx(sheets)}


def one_file():
    """A row for each day, DC and SKU, with its stock, its sales and its price."""
    sold = {(d, s): sum(n for _, *at, n in LINES if at == [d, s]) for d, s, _ in STOCK}
    rows = [
        [day, f"S{dc}", f"P{sku}", units + (day == EVE), sold[dc, sku], PRICES[sku]]
        for day in (EVE, NIGHT)
        for dc, sku, units in STOCK
    ]
    return {
        "retail.csv": [
            ["Date", "Store ID", "Product ID", "Inventory Level", "Units Sold", "Price"],
            *rows,
        ]
    }


def in_pieces():
    """A history by months that names shops in words, stock by region, an old copy and a zip."""
    header = ["Day", "Shop", "SKU", "Qty", "Status"]
    sales = [[day, TOWNS[dc], sku, units, "Delivered"] for day, _, dc, sku, units in HISTORY]
    columns = ["Shop Code", "SKU", "SOH"]
    return {
        "sales_2026-02.csv": [header, ["2026-02-27", "Delft", 1, 1, "Delivered"]],
        "sales_2026-03.csv": [header, *sales, [NIGHT, "Delft", 1, 9, "Void"]],
        "soh_north.csv": [columns, *STOCK[:14]],
        "soh_south.csv": [columns, *STOCK[14:]],
        "old soh.csv": [columns, *STOCK],
        "shops.csv": [["Shop Code", "Town"], *TOWNS.items()],
        "catalog.zip": zip_of({"c.csv": text_of([["SKU", "RRP"], *PRICES.items()])}),
    }


def erpnext():
    return {
        "Sales Order Analysis.csv": [
            ["Sales Order", "Status", "Item Code", "Qty", "Qty to Deliver", "Warehouse"],
            *([order, "To Deliver", sku, 9, units, dc] for order, dc, sku, units in LINES),
            [7, "Closed", 1, 9, 9, 1],
        ],
        "Stock Projected Qty.csv": [["Warehouse", "Item Code", "Actual Qty"], *STOCK],
        "Item.csv": [["ID", "Standard Selling Rate"], *PRICES.items()],
    }


COMPANIES = (chain, unnamed, german, heads_and_lines, workbook, one_file, in_pieces, erpnext)


def write_exports(folder, files):
    for name, content in files.items():
        content = text_of(content) if isinstance(content, list) else content
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder
