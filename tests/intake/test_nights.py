"""Paths, the nights that they give, and histories of orders."""

import datetime

import pytest

from crossfill.errors import InputError
from crossfill.intake import extract_dates, has_inventory, hash_files, load_settings, read_night
from crossfill.intake.finding.sources import LocalFile, dates_in
from tests.intake.sites import CLEAN, NIGHT, assert_same_tables, assert_says, text_of

MARCH = [datetime.date(2026, 3, day) for day in range(1, 32)]
HISTORY = (
    '[files]\norders.path = "sales*.csv"\ninventory.path = "extracts/*/inventory.csv"\n'
    '[columns.orders]\norder_date = "Day"\n'
)
SALES = "Day,dc,sku,quantity\n2026-03-01,A,NA,1\n2026-03-02,A,NA,2\n2026-03-01,B,NA,3\n"


@pytest.mark.parametrize(
    ("path", "name"),
    [
        ("raw/sales_{date}.csv", "raw/sales_2026-03-02.csv"),
        ("raw/*{date:%Y%m%d}*.csv", "raw/so_20260302_1800.csv"),
        ("{date:%Y}/{date:%m}/{date:%d}/o.csv", "2026/03/02/o.csv"),
        ("{date:%Y}/**/{date:%-d %b %Y}.[ct]sv", "2026/a/b/2 Mar 2026.csv"),
    ],
)
def test_a_path_gives_the_dates_of_its_files(path, name, tmp_path):
    site = tmp_path / "site [old]"
    (site / name).parent.mkdir(parents=True)
    for each in (name, name.replace("2026", "notes"), name.replace("02", "45") + ".part"):
        if (site / each).parent.exists():
            (site / each).touch()
    assert dates_in(site, path) == [MARCH[1]]


def test_dated_paths_are_read_as_folders_are(site, clean):
    site.configure('[files]\norders.path = "so_{date}.dat"\ninventory.path = "stock_{date:%j}.csv"')
    site.add("so_2026-03-02.dat", CLEAN["orders"])
    assert_says(site.refusal(), "No file matches stock_061.csv, which files.inventory.path names")
    site.add("stock_061.csv", CLEAN["inventory"])
    inputs = site.read()
    assert_same_tables(inputs, clean)
    assert (inputs.file_hashes, inputs.warnings) == (hash_files(site.folder, MARCH[1]), ())


def test_a_night_of_a_history_has_only_its_own_lines(site):
    site.configure(HISTORY)
    site.add("sales.csv", "Sales\n" + SALES + "Total,,,6\n")
    assert extract_dates(site.folder) == MARCH[:2]
    inputs = read_night(site.folder, MARCH[0])
    assert (inputs.orders["quantity"].to_list(), inputs.warnings) == ([1, 3], ())
    assert inputs.file_hashes == hash_files(site.folder, MARCH[0])
    with pytest.raises(InputError, match=r"sales\*.csv has no order line of that date"):
        read_night(site.folder, MARCH[2])


def test_a_history_is_read_once_and_only_a_changed_night_changes_its_hash(site, monkeypatch):
    site.configure(HISTORY)
    site.add("sales.csv", SALES)
    before = [hash_files(site.folder, date) for date in MARCH[:2]]
    site.add("sales.csv", SALES.replace("NA,2", "NA,5\n2026-03-03,A,NA,4"))
    site.add("sales_web.csv", "Day,dc,sku,quantity\n2026-03-04,A,NA,1\n")
    reads, read = [], LocalFile.read
    monkeypatch.setattr(LocalFile, "read", lambda *given: reads.append(1) or read(*given))
    after = [hash_files(site.folder, date) for date in extract_dates(site.folder)]
    assert (len(after), after[0] == before[0], after[1] == before[1]) == (4, True, False)
    assert len(reads) == 2


def test_a_history_guesses_no_date(site):
    site.configure(HISTORY)
    site.add("sales.csv", "Day,dc,sku,quantity\n02/03/2026,A,NA,1\nsoon,B,1E5,1\n")
    assert_says(site.refusal(), "'02/03/2026' is ambiguous", "date_order")
    site.configure(HISTORY.replace("[files]", '[files]\ndate_order = "dmy"'))
    assert_says(site.refusal(), "1 of 2 rows have no date", "Line 3", "'soon' is not a date")
    site.add("sales.csv", site.path("sales.csv").read_text() + "01/03/2026,A,NA,1\n" * 100)
    inputs = site.read()
    assert (inputs.business_date, inputs.frozen_positions.rows()) == (MARCH[1], [("B", "1E5")])


def test_orders_with_no_dates_serve_whichever_night_is_planned(site):
    site.configure(f'[files.orders]\npath = "{NIGHT}/orders.csv"')
    assert extract_dates(site.folder) == [MARCH[1]]
    site.configure(HISTORY.replace('"Day"', '""'))
    site.add("sales.csv", SALES)
    assert read_night(site.folder, MARCH[20]).orders.height == 3


def test_a_night_can_be_read_with_the_inventory_of_another(site, clean):
    (site.folder / "extracts/2026-03-03").mkdir()
    (site.folder / "extracts/2026-03-03/orders.csv").write_text(text_of(CLEAN["orders"]))
    settings = load_settings(site.folder)
    assert [has_inventory(site.folder, date, settings) for date in MARCH[1:3]] == [True, False]
    assert_same_tables(read_night(site.folder, MARCH[2], inventory_date=MARCH[1]), clean)
