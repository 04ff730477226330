"""Finds order lines that another night has had already."""

import datetime
from collections import Counter, defaultdict

import polars as pl

from crossfill.history.findings import Finding, dc_names
from crossfill.history.measures import demand_of
from crossfill.history.usual import FEWEST_NIGHTS
from crossfill.night.inputs import NightInputs
from crossfill.warehouse.storage.database import Connection

MEASURE = "repeated_order_lines"
FEWEST_LINES = 20
"""Fewer may well be the same by chance, or be standing orders."""

# A copy that was accepted does not count against the night that it was copied from.
OTHER_NIGHTS = f"""(
    FROM _crossfill.current_plans WHERE business_date <> DATE '{{date}}' AND plan_id NOT IN (
        SELECT plan_id FROM _crossfill.unusual WHERE measure = '{MEASURE}' AND dc IS NULL
        AND business_date > DATE '{{date}}'
    )
)"""


def repeated_orders(db: Connection, inputs: NightInputs, tonight: pl.DataFrame) -> list[Finding]:
    """One finding if all of tonight's lines are another night's, or else one for each such DC."""
    tonight = tonight.drop_nulls("fingerprint")
    lines = inputs.orders.height
    if lines < FEWEST_LINES:
        return []
    others = OTHER_NIGHTS.format(date=inputs.business_date)
    fingerprints = dict(tonight.select("dc", "fingerprint").iter_rows())
    listed = ", ".join(f"'{fingerprint}'" for fingerprint in fingerprints.values())
    twins = defaultdict(list)
    for date, dc, fingerprint in db.execute(
        f"""SELECT business_date, dc, fingerprint FROM {others}
        JOIN _crossfill.order_totals USING (plan_id) WHERE fingerprint IN ({listed})"""
    ).fetchall():
        if fingerprints.get(dc) == fingerprint:
            twins[dc].append(date)
    shared = Counter(date for dates in twins.values() for date in dates)
    whole = [date for date, dcs in shared.items() if dcs == tonight.height]
    if date := max(whole, default=None) or _night_with_this_demand(db, others, inputs, tonight):
        message = f"All {lines:,} order lines are the same as those of {date}."
        return [Finding(None, MEASURE, lines, 0, 0, message)]
    names = dc_names(inputs)
    return [
        Finding(
            *(dc, MEASURE, count, 0, 0),
            f"{names[dc]}'s {count:,.0f} order lines are the same as those of {max(twins[dc])}.",
        )
        for dc, count in tonight.select("dc", "order_lines").iter_rows()
        if count >= FEWEST_LINES and 0 < len(twins[dc]) < FEWEST_NIGHTS
    ]


def _night_with_this_demand(
    db: Connection, others: str, inputs: NightInputs, tonight: pl.DataFrame
) -> datetime.date | None:
    """Nights stored before format 3 kept no lines, but they kept each position's demand."""
    units, skus = (int(tonight[name].sum()) for name in ("units_ordered", "skus_ordered"))
    if skus < FEWEST_LINES:
        return None
    for date, plan_id in db.execute(
        f"""SELECT business_date, plan_id FROM {others}
        ANTI JOIN _crossfill.order_totals USING (plan_id) JOIN _crossfill.dc_totals USING (plan_id)
        GROUP BY ALL HAVING sum(demand) = {units} AND sum(ordered_positions) = {skus}
        ORDER BY business_date DESC"""
    ).fetchall():
        stored = db.sql(
            f"""SELECT dc, sku, demand FROM _crossfill.positions
            WHERE plan_id = {plan_id} AND demand > 0"""
        ).pl()
        if stored.sort("dc", "sku").equals(demand_of(inputs).sort("dc", "sku")):
            return date
    return None
