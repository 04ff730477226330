"""`crossfill check` and `crossfill init`."""

import re
import subprocess
import sys

from click.testing import CliRunner

from crossfill.cli import cli
from crossfill.intake import load_settings
from tests.intake.forms import CLEAN, ORDERS
from tests.intake.sites import NIGHT, assert_same_tables, assert_says, text_of
from tests.networks import paper_example, write_site

FOREIGN_HEADERS = {
    "dcs": ["Plant", "Name"],
    "items": ["Material No.", "Name", "List Price", "Margin %", "Volume (m3)"],
    "lanes": ["From Plant", "To Plant", "Hours", "Freight Cost"],
    "orders": ["Order ID", "Werk", "Artikel", "Menge"],
    "inventory": ["Warehouse", "Item Code", "Unrestricted Stock"],
}


def crossfill(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)))


def test_check_says_what_it_read_and_writes_nothing(site):
    site.configure("[validation]\nmax_rejected_share = 0.5")
    site.add("orders.csv", text_of([*ORDERS, ["5", "A", "NA", "n/a"]], ";").encode("utf-16"))
    before = sorted(site.folder.rglob("*"))
    result = crossfill("check", site.folder, "--date", "2026-03-02")
    assert result.exit_code == 0
    assert_says(result.stdout, "ready to plan", "6 order lines", "UTF-16 text split at semicolons")
    assert_says(result.stderr, f"Rejected: {NIGHT}/orders.csv, line 8", "NA at A")
    assert sorted(site.folder.rglob("*")) == before


def test_check_refuses_a_send_that_no_truck_can_drive(tmp_path):
    folder = write_site(tmp_path, paper_example(overrides=[("send", "DC1", "DC3", "item1", 5)]))
    assert_says(str(crossfill("check", folder).exception), "overrides.csv, line 2", "window")


def test_check_exits_2_with_no_traceback_and_no_prefect(site):
    site.append("orders", "5,A,NA,n/a\n")
    command = [sys.executable, "-X", "importtime", "-m", "crossfill", "check", site.folder]
    result = subprocess.run(command, capture_output=True, text=True, check=False)
    assert (result.returncode, result.stdout) == (2, "")
    assert_says(result.stderr, "orders.csv, line 8: column quantity: 'n/a'", " polars\n")
    assert not re.search(r"Traceback| prefect\n", result.stderr)


def test_a_folder_that_is_no_site_points_to_init(tmp_path):
    assert "crossfill init" in str(crossfill("check", tmp_path).exception)


def test_a_new_site_says_what_it_lacks(tmp_path):
    assert crossfill("init", tmp_path / "new").exit_code == 0
    message = str(crossfill("check", tmp_path / "new").exception)
    assert_says(message, "has no extracts", "dcs.csv: it has no rows", "items.csv: it has no rows")


def test_init_overwrites_nothing(site):
    before = site.path("crossfill.toml").read_bytes()
    assert "is a site already" in str(crossfill("init", site.folder).exception)
    assert site.path("crossfill.toml").read_bytes() == before


def test_each_commented_setting_works_once_it_is_uncommented(tmp_path):
    crossfill("init", tmp_path)
    path = tmp_path / "crossfill.toml"
    path.write_text(re.sub(r"(?m)^# (?=\[.*\]$|\w+ = (?!\.\.\.))", "", path.read_text()))
    settings = load_settings(tmp_path)
    assert (settings.trucks.weight, settings.columns.orders["sku"]) == (1500, "Material")
    assert (settings.files.orders.join.on, settings.lanes.km_per_hour) == ("Order No", 70)
    assert_says(path.read_text(), "truck_type, volume [weight", "action [dc, to_dc", "max_stops")


def test_the_messages_alone_lead_from_foreign_headers_to_the_clean_night(site, clean):
    settings = site.path("crossfill.toml")
    settings.unlink()
    for table, header in FOREIGN_HEADERS.items():
        site.add(f"{table}.csv", [["Export of 2 March"], header, *CLEAN[table][1:]])
    assert crossfill("init", site.folder).exit_code == 0
    advice = re.findall(r"(?m)^ +(\[columns.*|\w+ = .*)$", site.refusal())
    settings.write_text(settings.read_text() + "\n".join(advice))
    assert_same_tables(site.read(), clean)
