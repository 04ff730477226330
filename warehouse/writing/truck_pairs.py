"""Says which truck of a new plan stands for which truck of the released plan that it replaces."""

import itertools
from collections import defaultdict

from crossfill.warehouse.storage.database import Connection

# Candidates, the best first: the same load, then the most units that stay aboard.
CANDIDATES = """
    WITH route AS (
        SELECT plan_id, truck, truck_type, stops, sum(quantity) AS units
        FROM _crossfill.routes LEFT JOIN _crossfill.loads USING (plan_id, truck)
        WHERE plan_id IN ({new}, {released}) GROUP BY ALL
    ), kept AS (
        SELECT new.truck, old.truck AS released_truck, sum(least(new.quantity, old.quantity)) AS n
        FROM _crossfill.loads AS new JOIN _crossfill.loads AS old USING (from_dc, to_dc, sku)
        WHERE new.plan_id = {new} AND old.plan_id = {released} GROUP BY ALL
    )
    SELECT kept.truck, released_truck FROM kept
    JOIN route AS new ON new.plan_id = {new} AND new.truck = kept.truck
    JOIN route AS old ON old.plan_id = {released} AND old.truck = released_truck
    WHERE new.truck_type = old.truck_type AND new.stops = old.stops
    ORDER BY new.units + old.units > 2 * n, n DESC, kept.truck <> released_truck, 1, 2
"""


def pair_trucks(db: Connection, plan_id: int) -> None:
    """Fill `truck_pairs` for a plan, if it follows a released one whose trucks are stored."""
    found = db.execute(
        f"""SELECT released_plan_id FROM _crossfill.replacements WHERE plan_id = {plan_id}
        AND NOT EXISTS (
            FROM _crossfill.plans ANTI JOIN _crossfill.routes USING (plan_id)
            WHERE plans.plan_id IN ({plan_id}, released_plan_id) AND trucks > 0
        )"""
    ).fetchone()
    if found is None:
        return
    pairs: dict[int, int] = {}
    taken: set[int] = set()
    for truck, released in db.execute(CANDIDATES.format(new=plan_id, released=found[0])).fetchall():
        if truck not in pairs and released not in taken:
            pairs[truck] = released
            taken.add(released)
    rows: list[tuple[int | None, int | None]] = list(pairs.items())
    new, old = _others(db, plan_id, set(pairs)), _others(db, found[0], taken)
    for kind in sorted(new.keys() | old.keys()):
        rows += itertools.zip_longest(new[kind], old[kind])
    if rows:
        db.execute(
            f"INSERT INTO _crossfill.truck_pairs SELECT {plan_id}, unnest(?), unnest(?)",
            [list(side) for side in zip(*rows, strict=True)],
        )


def _others(db: Connection, plan_id: int, paired: set[int]) -> dict[tuple[str, ...], list[int]]:
    """A plan's trucks that have no partner yet, by type and route."""
    trucks = defaultdict(list)
    for truck, truck_type, stops in db.execute(
        f"""SELECT truck, truck_type, stops FROM _crossfill.routes WHERE plan_id = {plan_id}
        ORDER BY truck"""
    ).fetchall():
        if truck not in paired:
            trucks[truck_type, *stops].append(truck)
    return trucks
