"""The figures that are compared, for each DC: tonight's, and those of the nights before."""

import datetime

import polars as pl

from crossfill.night.inputs import NightInputs
from crossfill.warehouse.storage.database import Connection
from crossfill.warehouse.writing.order_totals import order_totals

NIGHTS = 56
AMOUNTS = ("order_lines", "units_ordered", "skus_ordered", "stocked_positions", "units_in_stock")
EARLIER = pl.Schema(
    {"business_date": pl.Date, "dc": pl.String}
    | dict.fromkeys(AMOUNTS, pl.Float64)
    | dict.fromkeys(("trust_orders", "trust_stock"), pl.Boolean)
)


def demand_of(inputs: NightInputs) -> pl.DataFrame:
    """The positions with demand, net of returns: dc, sku and demand."""
    demand = inputs.orders.group_by("dc", "sku").agg(demand=pl.sum("quantity"))
    return demand.filter(pl.col("demand") > 0)


def tonight(inputs: NightInputs) -> pl.DataFrame:
    """A row for each DC, with the `AMOUNTS` and the `fingerprint` of its order lines."""
    ordered = (
        demand_of(inputs).group_by("dc").agg(units_ordered=pl.sum("demand"), skus_ordered=pl.len())
    )
    stocked = inputs.inventory.group_by("dc").agg(
        stocked_positions=(pl.col("on_hand") > 0).sum(),
        units_in_stock=pl.col("on_hand").cast(pl.Float64).sum(),
    )
    figures = inputs.dcs.select("dc")
    for part in (order_totals(inputs.orders), ordered, stocked):
        figures = figures.join(part, on="dc", how="left")
    return figures.with_columns(pl.col(AMOUNTS).cast(pl.Float64).fill_null(0)).sort("dc")


def earlier(db: Connection, date: datetime.date) -> pl.DataFrame:
    """A row for each DC on the last `NIGHTS` published nights before `date`.

    `order_lines` is null before format 3. Figures that were found unusual are not trusted, and
    neither is the stock of a frozen DC.
    """
    rows = db.execute(
        f"""WITH nights AS (
            FROM _crossfill.current_plans WHERE business_date < DATE '{date}'
            ORDER BY business_date DESC LIMIT {NIGHTS}
        ), flags AS (
            SELECT plan_id, dc, measure IN ('stocked_positions', 'units_in_stock') AS is_stock
            FROM _crossfill.unusual
        )
        SELECT
            business_date, dc,
            CASE WHEN count(order_lines) OVER (PARTITION BY plan_id) > 0
                THEN coalesce(order_lines, 0) END,
            demand, ordered_positions, stocked_positions, on_hand,
            NOT EXISTS (
                FROM flags WHERE plan_id = total.plan_id AND coalesce(dc = total.dc, true)
                AND NOT is_stock
            ),
            frozen IS NOT true AND NOT EXISTS (
                FROM flags WHERE plan_id = total.plan_id AND coalesce(dc = total.dc, true)
                AND is_stock
            )
        FROM nights
        JOIN _crossfill.dc_totals AS total USING (plan_id)
        LEFT JOIN _crossfill.order_totals USING (plan_id, dc)
        LEFT JOIN _crossfill.dcs USING (plan_id, dc)
        ORDER BY business_date, dc"""
    ).fetchall()
    return pl.DataFrame(rows, EARLIER, orient="row")
