"""Times `crossfill check` on large CSV extracts: `python -m benchmarks.intake`.

The targets: 5 million order lines in under 10 s and 3 GB, and ten times the rows in at most
twelve times the time. Against the clean file, a `where` with a computed column takes at most 1.5
times as long, and a file of short rows 5 times.
"""

import argparse
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

MOST_SECONDS, MOST_GIGABYTES, MOST_GROWTH = 10, 3, 12
DCS, SKUS = 50, 20_000
STYLES = ("clean", "quoted", "erp", "sql", "short")
MOST_TIMES_CLEAN = {"sql": 1.5, "short": 5}
SETTINGS = """\
costs = {handling_per_unit = 0.25, holding_rate_per_year = 0.25}
trucks = {volume = 12, window_hours = 5}
"""
SQL = """\
files.orders.where = "Status <> 'Cancelled'"
columns.orders.quantity.sql = "Ordered - Delivered"
"""


class Usage(NamedTuple):
    seconds: float
    cpu_seconds: float
    gigabytes: float


def write_site(site: Path, lines: int, style: str) -> None:
    """A site with that many order lines, and an inventory row for every five of them.

    `quoted` puts every cell in quotes. `erp` is Windows-1252 with semicolons, CRLF, a title, a
    totals row, `12,00` for 12, dates like 02.03.2026, inch marks, and one bad row in a thousand.
    `sql` has a status to filter by, and two columns to take the quantity from. In `short`, every
    row lacks the header's last cell.
    """
    import numpy as np
    import polars as pl

    random = np.random.default_rng(1)
    dcs = pl.Series("dc", [f"DC{number:03}" for number in range(DCS)])
    skus = pl.Series("sku", [f"{number:07}" for number in range(SKUS)])
    night = site / "extracts" / "2026-03-02"
    night.mkdir(parents=True)
    (site / "crossfill.toml").write_text(SETTINGS + SQL * (style == "sql"))
    dcs.to_frame().write_csv(site / "dcs.csv")
    skus.to_frame().with_columns(
        unit_price=random.uniform(1, 90, SKUS).round(2),
        shortage_rate=0.3,
        unit_volume=random.uniform(0.001, 0.03, SKUS).round(5),
    ).write_csv(site / "items.csv")
    pl.DataFrame({"dc_a": dcs[1:], "dc_b": dcs[:-1]}).with_columns(
        round_trip_hours=4, round_trip_cost=400
    ).write_csv(site / "lanes.csv")
    stocked = random.permutation(DCS * SKUS)[: lines // 5]
    pl.DataFrame([dcs.gather(stocked % DCS), skus.gather(stocked // DCS)]).with_columns(
        on_hand=random.integers(0, 200, len(stocked))
    ).write_csv(night / "inventory.csv")

    row = pl.int_range(lines)
    orders = pl.select(
        order_id=pl.format("SO-{}", 10_000_000 + row // 4),
        customer=pl.format("Customer {}", row // 4 % 50_000),
        order_date=pl.lit("2026-03-02"),
        dc=dcs.gather(random.integers(0, DCS, lines)),
        sku=skus.gather(random.integers(0, SKUS, lines)),
        quantity=random.integers(1, 40, lines),
    )
    path = night / "orders.csv"
    if style == "sql":
        status = pl.when(row % 50 == 0).then(pl.lit("Cancelled")).otherwise(pl.lit("Open"))
        orders = orders.with_columns(Delivered=row % 2, Status=status).rename(
            {"quantity": "Ordered"}
        )
    if style == "short":
        path.write_text(orders.write_csv().replace("\n", ",remark\n", 1))
        return
    if style != "erp":
        orders.write_csv(path, quote_style="always" if style == "quoted" else "necessary")
        return
    body = orders.with_columns(
        order_date=pl.lit("02.03.2026"),
        quantity=pl.when(row % 1000 == 7)
        .then(pl.lit("n/a"))
        .otherwise(pl.format("{},00", "quantity")),
        text=pl.when(row % 10 == 0).then(pl.lit('Rohr 12" grün')).otherwise(pl.lit("Ventil")),
    ).write_csv(separator=";", line_terminator="\r\n", quote_style="never")
    path.write_bytes(f"Offene Aufträge\r\n\r\n{body}Summe;;;;;;\r\n".encode("cp1252"))


def measure(lines: int, style: str) -> Usage:
    """What one `crossfill check` uses, from the start of its process to the end."""
    with tempfile.TemporaryDirectory() as folder:
        # Written elsewhere, since a child's peak memory starts at its parent's.
        writer = multiprocessing.Process(target=write_site, args=(Path(folder), lines, style))
        writer.start()
        writer.join()
        started = time.perf_counter()
        command = [sys.executable, "-m", "crossfill", "check", folder]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT) as check:
            output = check.stdout.read().decode() if check.stdout else ""
            _, status, usage = os.wait4(check.pid, 0)
        seconds = time.perf_counter() - started
    if status:
        sys.exit(output)
    peak_bytes = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return Usage(seconds, usage.ru_utime + usage.ru_stime, peak_bytes / 1e9)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", type=int, default=5_000_000)
    parser.add_argument("--styles", nargs="+", choices=STYLES, default=STYLES)
    arguments = parser.parse_args()
    print(
        "| Orders file | Lines | Wall s | CPU s | Peak GB | Times a tenth of the rows | "
        "Times the clean file | Targets |"
    )
    print("|---|---|---|---|---|---|---|---|")
    all_met, clean_seconds = True, 0.0
    for style in dict.fromkeys(["clean", *arguments.styles]):
        tenth, whole = measure(arguments.lines // 10, style), measure(arguments.lines, style)
        growth = whole.seconds / tenth.seconds
        clean_seconds = clean_seconds or whole.seconds
        most_seconds = clean_seconds * MOST_TIMES_CLEAN.get(style, 0) or MOST_SECONDS
        met = whole.seconds < most_seconds and whole.gigabytes < MOST_GIGABYTES
        met &= growth <= MOST_GROWTH
        all_met &= met
        print(
            f"| {style} | {arguments.lines:,} | {whole.seconds:.1f} | {whole.cpu_seconds:.1f} | "
            f"{whole.gigabytes:.2f} | {growth:.1f} | {whole.seconds / clean_seconds:.2f} | "
            f"{'met' if met else 'missed'} |",
            flush=True,
        )
    sys.exit(not all_met)


if __name__ == "__main__":
    main()
