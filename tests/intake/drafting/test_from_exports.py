"""`crossfill init --from`: the draft reads a company's exports as they are."""

import tomllib
from collections import Counter

import pytest

from crossfill.intake import read_night
from crossfill.intake.drafting import survey
from crossfill.intake.drafting.from_exports import draft_settings
from crossfill.intake.new_site import write_site
from tests.intake.books import xlsx
from tests.intake.drafting import companies
from tests.intake.drafting.companies import LINES, PLACES, PRICES, STOCK, TOWNS, write_exports
from tests.intake.sites import assert_says
from tests.intake.test_commands import crossfill

NUMBERS = {town: str(dc) for dc, town in TOWNS.items()}


def units_of(rows):
    """By the numbers of the DC and the SKU, however a system spells them."""
    units = Counter()
    for *keys, count in rows:
        units[tuple(int(NUMBERS.get(key, str(key)).lstrip("WKSP")) for key in keys)] += count
    return +units


def drafted(tmp_path, files):
    draft = draft_settings(tmp_path, write_exports(tmp_path / "raw", files))
    write_site(tmp_path, draft.text(), draft.blank_tables)
    return tomllib.loads(draft.text())


@pytest.mark.parametrize("company", companies.COMPANIES)
def test_the_draft_reads_the_nights_orders_stock_and_prices(company, tmp_path):
    drafted(tmp_path, company())
    night = read_night(tmp_path)
    orders, stock = night.orders, night.inventory
    assert units_of(orders["dc", "sku", "quantity"].rows()) == units_of(row[1:] for row in LINES)
    assert units_of(stock["dc", "sku", "on_hand"].rows()) == units_of(STOCK)
    assert sorted(night.items["unit_price"]) == list(PRICES.values())
    assert night.rejected_rows.is_empty()
    if company in (companies.chain, companies.unnamed):
        assert night.dcs["latitude", "longitude"].rows() == list(PLACES.values())
    if company in (companies.chain, companies.heads_and_lines):
        assert night.items["shortage_rate"].to_list() == pytest.approx([0.8] * len(PRICES))
    if company is companies.german:
        assert night.items["unit_volume"][0] == pytest.approx(0.01)
        assert night.lanes["round_trip_hours"].to_list() == [1.5, 2, 2.5]
    if company is companies.workbook:
        assert (night.lanes["round_trip_hours"][0], night.fleet["volume"][1]) == (1.5, 2000)


def test_init_marks_its_guesses_and_check_warns_until_the_examples_are_replaced(tmp_path):
    raw, site = write_exports(tmp_path / "raw", companies.chain()), tmp_path / "site"
    output = crossfill("init", site, "--from", raw).stdout
    assert_says(output, "reads 2026-03-13: 4 DCs", "purchase_orders.csv", "trucks.volume: what one")
    path = site / "crossfill.toml"
    text = path.read_text()
    settings = [line for line in text.splitlines() if line[:1].isalpha()]
    assert [line for line in settings if "# GUESS: " not in line and "# YOURS: " not in line] == []
    assert_says(text, 'dc = "Store_ID"  # GUESS', "unit_volume = { default = 1 }  # YOURS")
    assert_says(read_night(site).warnings, "marks handling_per_unit", "unit_volume as YOURS")
    path.write_text(text.replace("# YOURS:", "#"))
    assert read_night(site).warnings == ()
    assert "is a site already" in str(crossfill("init", site, "--from", raw).exception)


def test_what_is_not_found_is_left_to_the_user(tmp_path):
    raw = write_exports(tmp_path / "raw", {**companies.chain(), "sales.csv": b"PK\x03\x04"})
    result = crossfill("init", tmp_path, "--from", raw)
    assert result.exit_code == 0
    assert_says(result.stdout, "does not read a night yet", "files.orders.path: no export seems")
    assert "# sales.csv: it is not a workbook" in (tmp_path / "crossfill.toml").read_text()


def test_a_folder_with_no_table_or_too_many_writes_nothing(tmp_path, monkeypatch):
    def refusal(files):
        raw = write_exports(tmp_path / "raw", files)
        return str(crossfill("init", tmp_path / "site", "--from", raw).exception)

    assert_says(refusal({"a.csv": ""}), "holds no table", "a.csv: it is empty")
    monkeypatch.setattr(survey, "MOST_SERIES", 1)
    assert "more than the limit of 1 files" in refusal({"b.csv": "x"})
    assert not (tmp_path / "site").exists()


def test_names_and_values_stay_text(tmp_path):
    status, header = "Cancelled') OR ('1'='1", 'Order "Status"\n[planner]'
    files = companies.chain()
    head, *rows = files.pop("sales.csv")
    files["sales {all} [1].csv"] = [
        [*head, header],
        *([*r, "Open"] for r in rows),
        [*rows[-1], status],
    ]
    files["x.csv"] = [["a\n[planner]\ncores = 1", "b"], ["c", "d"]]
    assert "planner" not in drafted(tmp_path, files)
    assert read_night(tmp_path).orders.height == len(LINES)


def test_only_the_start_of_a_long_file_is_looked_at(tmp_path, monkeypatch):
    monkeypatch.setattr(survey, "SAMPLE_BYTES", 600)
    assert drafted(tmp_path, companies.chain())["columns"]["orders"]["order_date"] == "Date"
    assert read_night(tmp_path).orders.height == len(LINES)


def test_stock_of_another_date_than_the_orders_serves_any_night(tmp_path):
    files = companies.chain()
    files["stock_20260316.csv"] = files.pop("stock.csv")
    assert drafted(tmp_path, files)["files"]["inventory"]["path"] == "raw/stock_20260316.csv"


def test_the_sheets_of_a_continued_table_are_not_fixed_and_empty_stock_is_found(tmp_path):
    files = companies.chain() | {"stock.csv": [["Store_ID", "item_id", "Stock_On_Hand"]]}
    head, *rows = files.pop("sales.csv")
    files["sales.xlsx"] = xlsx({"Sheet1": [head, *rows[:30]], "Sheet2": [head, *rows[30:]]})
    settings = drafted(tmp_path, files)
    assert settings["files"]["orders"] == {"path": "raw/sales.xlsx"}
    assert settings["columns"]["inventory"]["dc"] == "Store_ID"
