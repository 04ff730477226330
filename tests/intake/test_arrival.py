"""The clock is the test's own, and files arrive while the waiting code sleeps."""

import time
from types import SimpleNamespace

import pytest

from crossfill.intake import arrival
from crossfill.intake.arrival import LateExtractsError, wait_for_extracts
from tests.networks import MONDAY, paper_example, write_site


class Evening:
    def __init__(self, site):
        self.site, self.folder = site, site / "extracts" / str(MONDAY)
        self.began, self.seconds, self.during = time.time(), 0.0, lambda: None

    def sleep(self, seconds):
        self.seconds += seconds
        self.during()

    def append(self, name):
        with (self.folder / name).open("a") as file:
            file.write("DC1,item1,1\n")

    def wait(self, deadline=600):
        return wait_for_extracts(self.site, MONDAY, self.began + deadline, settle_seconds=30)


@pytest.fixture
def evening(tmp_path, monkeypatch):
    evening = Evening(write_site(tmp_path, paper_example()))
    clock = SimpleNamespace(time=lambda: evening.began + evening.seconds, sleep=evening.sleep)
    monkeypatch.setattr(arrival, "time", clock)
    return evening


def test_files_that_came_long_ago_are_read_at_once_even_by_a_late_run(evening):
    evening.seconds = 7200
    assert evening.wait() == []
    assert evening.seconds < 7205


def test_a_late_file_is_waited_for_and_left_to_settle(evening):
    (evening.folder / "orders.csv").unlink()
    evening.during = lambda: evening.seconds == 100 and evening.append("orders.csv")
    assert evening.wait() == []
    assert evening.seconds == 130


def test_a_growing_file_is_not_read_until_it_stops(evening):
    evening.during = lambda: evening.seconds <= 200 and evening.append("orders.csv")
    evening.wait()
    assert evening.seconds == 230


def test_a_file_that_comes_just_in_time_may_settle_past_the_deadline(evening):
    (evening.folder / "orders.csv").unlink()
    evening.during = lambda: evening.seconds == 598 and evening.append("orders.csv")
    assert evening.wait() == []


def test_a_file_that_never_stops_growing_fails_the_run(evening):
    evening.during = lambda: evening.append("orders.csv")
    with pytest.raises(LateExtractsError, match=r"orders\.csv was still being written"):
        evening.wait()


def test_yesterdays_files_do_not_stand_in(evening):
    evening.folder.rename(evening.folder.with_name("2026-03-01"))
    with pytest.raises(LateExtractsError, match="2026-03-02 had no orders and no inventory file"):
        evening.wait()
    assert evening.seconds == 600


def test_an_empty_file_has_not_arrived(evening):
    (evening.folder / "inventory.csv").write_text("")
    with pytest.raises(LateExtractsError, match="had no inventory file with anything in it"):
        evening.wait()


@pytest.mark.parametrize("name", ["orders_south.csv.part", ".orders_south.csv.Xq3f9a"])
def test_an_upload_that_stalls_is_waited_for_and_then_named(evening, name):
    evening.append(name)
    [warning] = evening.wait()
    assert name in warning
    assert evening.seconds == 600


@pytest.mark.parametrize("name", ["._orders.csv", "orders.csv~", ".orders.csv.swp", "notes.tmp"])
def test_what_editors_leave_behind_is_no_upload(evening, name):
    evening.append(name)
    assert evening.wait() == []


def test_a_history_has_arrived_when_it_has_a_line_of_the_night(evening):
    sales, settings = evening.site / "sales.csv", evening.site / "crossfill.toml"
    settings.write_text(settings.read_text() + '\n[files.orders]\npath = "sales.csv"\n')
    sales.write_text("order_date,dc,sku,quantity\n2026-03-01,DC1,item1,1\n")
    with pytest.raises(LateExtractsError, match=r"sales\.csv had no order line of 2026-03-02"):
        evening.wait(deadline=100)
    tonight = sales.read_text() + "2026-03-02,DC1,item1,1\n"
    evening.during = lambda: evening.seconds == 200 and sales.write_text(tonight)
    assert (evening.wait(), evening.seconds) == ([], 230)
