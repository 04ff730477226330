"""Scheduled runs of a site whose orders are a history, and whose stock is behind a URL."""

import functools
import json
import logging
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from crossfill.tasks import prefect_internals
from tests.flows.support import IN_UTC, append, day, paper_site, query, run, run_id

pytestmark = [
    pytest.mark.xdist_group("prefect"),
    pytest.mark.slow,
    pytest.mark.usefixtures("server", "no_pauses"),
]

SECRET = "hunter2hunter2"


class Erp(SimpleHTTPRequestHandler):
    def send_head(self):
        return self.send_error(403) if self.server.refuses else super().send_head()

    def log_message(self, *arguments):
        pass


@pytest.fixture
def erp(tmp_path):
    """Serves the paper's inventory. Its site has that night's orders in sales.csv."""
    site = paper_site(tmp_path / "site")
    folder = (site / "extracts").rename(tmp_path / "erp")
    orders = (folder / str(day(0)) / "orders.csv").read_text()
    (site / "sales.csv").write_text(orders.replace(",\n", f",{day(0)}\n"))
    with ThreadingHTTPServer(("127.0.0.1", 0), functools.partial(Erp, directory=folder)) as erp:
        erp.site, erp.stock, erp.refuses = site, folder / str(day(0)) / "inventory.csv", False
        erp.url = f"http://ops:{SECRET}@127.0.0.1:{erp.server_port}/{{date}}/inventory.csv"
        paths = f'orders.path = "sales.csv"\ninventory.path = "{erp.url}?token={SECRET}"'
        append(site / "crossfill.toml", f"{IN_UTC}[files]\n{paths}\n")
        threading.Thread(target=erp.serve_forever, args=(0.02,), daemon=True).start()
        yield erp
        erp.shutdown()


def test_a_run_waits_for_a_late_url_and_then_for_the_historys_new_lines(early, erp, posts):
    sales = erp.site / "sales.csv"
    tonight, stock = sales.read_text(), erp.stock.rename(erp.stock.with_name("late"))
    sales.write_text(tonight.replace(str(day(0)), str(day(-1))))
    deliveries = {
        "Waiting for the inventory files.": lambda: stock.rename(erp.stock),
        f"Waiting for order lines of {day(0)}.": lambda: append(sales, tonight.partition("\n")[2]),
    }

    def deliver(record):
        deliveries.pop(record.getMessage(), lambda: None)()

    logger = logging.getLogger("crossfill.intake.arrival")
    logger.addFilter(deliver)
    try:
        assert run(erp.site).name == "Completed"
    finally:
        logger.removeFilter(deliver)
    assert (deliveries, posts) == ({}, [])
    assert query(erp.site, "SELECT business_date, operating_cost FROM kpis") == [(day(0), 1780)]


def test_no_secret_reaches_an_alert_a_log_an_artifact_a_report_or_the_warehouse(
    due, erp, server, posts, monkeypatch, capfd
):
    def quoting_the_url(*_):
        raise RuntimeError(f"No answer from {erp.url}")

    monkeypatch.setenv("PREFECT_API_URL", server.url.replace("//", f"//ops:{SECRET}@"))
    prefect_internals.reread_settings()
    append(erp.stock, "DC1,item3,1,,,\n")
    append(erp.site / "crossfill.toml", "[validation]\nmax_rejected_share = 0.5\n")
    states = [run(erp.site)]
    monkeypatch.setattr("crossfill.verifier.verify", quoting_the_url)
    states.append(run(erp.site))
    erp.refuses = True
    states.append(run(erp.site))
    prefect_internals.send_queued_records(60)

    assert [post["status"] for post in posts] == ["degraded", "failed", "failed"]
    [report] = (erp.site / "reports").iterdir()
    tables = query(erp.site, "SELECT schema_name || '.' || table_name FROM duckdb_tables()")
    runs = [run_id(state) for state in states]
    server.ended_tasks(runs[1], last="verify")
    outlets = {
        "alerts": posts,
        "logs": [server.of_run("logs", each) for each in runs],
        "terminal": capfd.readouterr(),
        "states": [server.ask(f"flow_runs/{each}")["state"] for each in runs],
        "tasks": [server.of_run("task_runs", each) for each in runs],
        "artifacts": server.of_run("artifacts", runs[0]),
        "report": report.read_text(),
        "warehouse": [query(erp.site, f"FROM {table}") for (table,) in tables],
    }
    texts = {
        name: json.dumps(each, default=str).replace("\\", "") for name, each in outlets.items()
    }
    assert [name for name, text in texts.items() if SECRET in text] == []
    assert {name for name, text in texts.items() if "ops:***" not in text} <= {"terminal"}
