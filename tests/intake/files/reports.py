"""The clean inventory and orders, in the layouts of reports."""

from tests.intake.forms import INVENTORY, ORDERS

HEADER, *ROWS = INVENTORY
STOCK = {(dc, sku): units for dc, sku, units in ROWS}
DEMAND = {(dc, sku): units for _, dc, sku, units in ORDERS[1:]}


def groups_of(rows, place):
    return {
        key: [row for row in rows if row[place] == key]
        for key in dict.fromkeys(row[place] for row in rows)
    }


def total(rows):
    return sum(row[-1] for row in rows)


def grouped(by=0, *, named="always", head=None, foot=None, table=INVENTORY):
    """Rows grouped by a column, which is written `always`, `once` or `never`."""
    report = [table[0]]
    for key, rows in groups_of(table[1:], by).items():
        report += [head(key, rows)] if head else []
        for number, row in enumerate(rows):
            is_written = named == "always" or (named == "once" and number == 0)
            report.append([*row[:by], key * is_written, *row[by + 1 :]])
        report += [foot(key, rows)] if foot else []
    return report


def batches(label=None, *, repeats=True):
    """Two batches of each position, and perhaps their sum."""
    report = [["dc", "sku", "batch", "on_hand"]]
    for dc, sku, units in ROWS:
        keys = [dc, sku] if repeats else ["", ""]
        report += [[dc, sku, "b1", units - 5], [*keys, "b2", 5]]
        report += [[*keys, label, units]] if label is not None else []
    return report


def wide(header="{}", empty=""):
    return [
        ["sku", *map(header.format, "ABC")],
        *([sku, *(STOCK.get((dc, sku), empty) for dc in "ABC")] for sku in groups_of(ROWS, 1)),
    ]
