"""The trucks' papers, as a browser prints them."""

import base64
import re
import shutil
import subprocess

import numpy as np
import pytest
import zxingcpp

from crossfill.report.export.layouts.definition import load_layout
from crossfill.report.export.transfer_orders import export_transfer_orders
from crossfill.warehouse import begin_run, release
from tests.networks import MONDAY
from tests.plans import paper_result
from tests.report import nights
from tests.warehouse.support import query

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("browser")]


@pytest.fixture
def papers(browser, tmp_path):
    """Opens a night's papers, and gives the lines of text on each."""

    def show(warehouse, date=None, layout=None, **how):
        export_transfer_orders(warehouse, date, tmp_path / "papers.html", layout)
        browser.open(tmp_path / "papers.html", **how)
        texts = browser.evaluate("[...document.querySelectorAll('.paper')].map(p => p.innerText)")
        return [
            [" ".join(line.split()) for line in text.splitlines() if line.strip()] for text in texts
        ]

    return show


def starting(lines, *words):
    return [line for line in lines if line.startswith(words)]


def test_a_tour_lists_its_stops_and_loads_the_first_off_last(papers, tour_warehouse):
    lorry, van, _ = papers(tour_warehouse)
    assert starting(lorry, *"12345") == [
        "1 Alder (D1) 0:00 – 483 38%",
        "2 Birch (D2) 1:00 – 2 58%",
        "3 Cedar (D3) 1:45 480 – 50%",
        "4 Dover (D10) 2:45 5 6 <1%",
        "5 Alder (D1), home 4:15 6 – –",
    ]
    assert [line.split(":")[0] for line in starting(lorry, "Load", "Unload", "Stow")] == [
        "Load first for Dover (D10)",
        "Load last for Cedar (D3)",
        "Load for Dover (D10)",
        "Stow it behind what is aboard for Cedar (D3), which comes off sooner.",
        "Unload from Alder (D1)",
        "Unload from Birch (D2)",
        "Unload from Alder (D1)",
        "Load for Alder (D1)",
        "Unload from Dover (D10)",
    ]
    assert "Total 40 lines 80 480 4.80 120.0" in lorry
    assert len(starting(lorry, "Driver")) == 5
    assert starting(van, "Transfer order")[0].endswith("The rest of it goes on truck 3.")


def test_each_sheet_names_its_truck_and_its_codes_can_be_scanned(
    papers, browser, tour_warehouse, tmp_path
):
    if not shutil.which("pdftoppm"):
        pytest.skip("pdftoppm is not on PATH")
    papers(tour_warehouse)
    pdf = tmp_path / "papers.pdf"
    pdf.write_bytes(base64.b64decode(browser.call("Page.printToPDF")["data"]))
    sheets = subprocess.check_output(["pdftotext", pdf, "-"], text=True).split("\f")[:-1]
    trucks = [int(re.search(r"Truck (\d)", sheet)[1]) for sheet in sheets]
    assert trucks in ([1, 1, 2, 3], [1, 1, 1, 2, 3])
    assert all("Released" in sheet for sheet in sheets)

    subprocess.run(["pdftoppm", "-gray", "-r", "150", pdf, tmp_path / "sheet"], check=True)
    scanned = set()
    for truck, image in zip(trucks, sorted(tmp_path.glob("*.pgm")), strict=True):
        _, size, _, dots = image.read_bytes().split(b"\n", 3)
        picture = np.frombuffer(dots, np.uint8).reshape(-1, int(size.split()[0]))
        scanned |= {(truck, code.text) for code in zxingcpp.read_barcodes(picture)}
    assert scanned == set(query(tour_warehouse, "SELECT truck, transfer_order FROM loads"))


def test_with_a_layout_the_papers_bear_that_systems_ids(papers, tour_warehouse):
    _, van, _ = papers(tour_warehouse, layout=load_layout("business-central", {}))
    assert re.match(r"Transfer order TO20260302\w{10},", starting(van, "Transfer order")[0])


def test_a_replacement_is_a_draft_and_starts_with_its_changes(papers, replaced_warehouse):
    changes, *trucks = papers(replaced_warehouse)
    assert all("DRAFT: not released" in paper for paper in (changes, *trucks))
    assert "Cancelled: take off 491 units." in changes
    assert "Alder (D1) Dover (D10) sofa 3 0 −3" in changes
    assert "Same route, another load: load 1 unit. It was truck 3." in trucks[0]
    assert "Same route and load." in trucks[1]


def test_a_night_without_routes_has_a_paper_for_each_lane(papers, old_warehouse):
    [lane] = papers(old_warehouse(2), nights.TUESDAY)
    assert "2 trucks" in lane
    assert starting(lane, "item") == ["item2 20 1 20 12.0 –", "item1 20 1 20 8.0 –"]


def test_changes_to_a_plan_without_routes_go_by_leg(papers, old_warehouse):
    release(path := old_warehouse(2))
    with begin_run(path, "test", announce=False, replace=True) as run:
        run.publish(paper_result(date=nights.WEDNESDAY))
    changes, *trucks = papers(path)
    assert changes[-1] == "DC3 DC2 item1 10 20 +10"
    assert [len(starting(truck, "Check its whole load")) for truck in trucks] == [1, 1]


def test_a_night_without_trucks_says_why(papers, paper_history):
    [paper] = papers(paper_history, MONDAY)
    assert paper[-1].startswith("There is nothing to load. No lane fits the window")


def test_hostile_text_is_inert_even_without_the_policy(papers, browser, hostile_warehouse):
    first, *_ = papers(hostile_warehouse, obey_policy=False)
    assert starting(first, f"{nights.IMAGE} {nights.IMAGE}")
    assert browser.evaluate("document.querySelectorAll('script, img, a').length") == 0
    assert browser.console == []
