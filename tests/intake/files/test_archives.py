"""Zip files, and folders of parts."""

import pytest

from crossfill.errors import InputError
from crossfill.intake.files import limits
from tests.intake.books import ods, xlsx, zip_of
from tests.intake.files.reports import HEADER, ROWS, STOCK, groups_of
from tests.intake.forms import INVENTORY, ITEMS, ORDERS, parquet_of
from tests.intake.sites import assert_same_tables, assert_says, text_of

WHOLE, FIRST, REST = map(text_of, (INVENTORY, INVENTORY[:4], [HEADER, *ROWS[3:]]))
ZIPS = {
    "with clutter": {"x/export.csv": WHOLE, "__MACOSX/._export.csv": "\0", "README.txt": "Hello"},
    "in parts": {"a.csv": FIRST, "b.csv": REST},
    "of a workbook": {"a.xlsx": xlsx({"Stock": INVENTORY})},
    "of several tables": {"inventory.csv": WHOLE, "orders.csv": text_of(ORDERS)},
}


@pytest.mark.parametrize("kind", ZIPS)
def test_a_zip_gives_the_clean_stock(kind, read):
    assert read(zip_of(ZIPS[kind])) == (STOCK, [], [])


def test_a_member_that_is_not_read_gets_a_warning(read):
    data = zip_of({"a.csv": FIRST, "b.csv": text_of(ROWS[3:])})
    assert_says(read(data).warnings, "b.csv in it was not read", 'sheet = "a.csv"')
    assert read(data, sheet="a.csv").warnings == []


@pytest.mark.parametrize(
    ("members", "fault"),
    [({"a.csv": WHOLE, "b.csv": WHOLE}, "count twice"), ({"a.zip": zip_of({})}, "within another")],
)
def test_a_doubtful_zip_is_refused(members, fault, read):
    with pytest.raises(InputError, match=fault):
        read(zip_of(members))


def test_a_zip_is_held_to_the_limits(read, monkeypatch):
    monkeypatch.setattr(limits, "PARTS", 1)
    with pytest.raises(InputError, match="limit of 1 files"):
        read(zip_of(ZIPS["in parts"]))


def test_a_site_finds_zips_ods_and_partitioned_folders(site, clean):
    site.replace("orders.csv.zip", zip_of({"lines.csv": text_of(ORDERS)}))
    site.replace("items.ods", ods({"Items": ITEMS}))
    site.path("inventory.csv").unlink()
    for dc, rows in groups_of(ROWS, 0).items():
        site.path(f"inventory_all/dc={dc}").mkdir(parents=True)
        site.add(f"inventory_all/dc={dc}/0.parquet", parquet_of([r[1:] for r in (HEADER, *rows)]))
    inputs = site.read()
    assert_same_tables(inputs, clean)
    assert inputs.warnings == ()
    site.path("inventory_all/_temporary").mkdir()
    assert "still being written" in site.refusal()
