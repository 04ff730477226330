"""Reads what the report shows from the warehouse's views."""

import datetime
from collections import Counter
from dataclasses import fields
from pathlib import Path
from typing import TypeVar

from crossfill.report.changes import read_changes
from crossfill.report.dcs import Dc
from crossfill.report.formats import natural
from crossfill.report.page.facts import Figures, Night, Override, Reason, Region, Shortage
from crossfill.report.published import NightViews, choose_night, read_unusual, staleness_warnings
from crossfill.report.trucks import read_trucks
from crossfill.warehouse import open_for_reading

HISTORY_NIGHTS = 400
LISTED_SHORTAGES = 100
LISTED_REJECTED_ROWS = 100

Record = TypeVar("Record", Dc, Figures, Override, Region)


def read_night(warehouse: Path, date: datetime.date | None) -> Night:
    """The night of `date`, or the newest, with the history up to it."""
    with open_for_reading(warehouse) as db:
        views = NightViews(db, choose_night(db, warehouse, date))
        [(site, run_id, released_at, is_pruned, why_empty, warnings, rejected_count)] = views.rows(
            "site_name, run_id, released_at, is_pruned, why_empty, warnings, rejected_rows", "kpis"
        )
        [(ran_out_of_time, allowed_tours)] = views.rows(
            "bool_or(status = 'time_limit'), bool_or(has_tours)", "run_parts", "AND is_current"
        )
        unusual = read_unusual(views)
        warnings = [warning for warning in warnings or () if warning not in unusual]
        history = _history(views)
        dcs = sorted(_records(views, Dc, "dc_kpis"), key=lambda dc: natural(dc.dc))
        has_regions = len({dc.region for dc in dcs}) > 1
        regions = _records(views, Region, "region_kpis") if has_regions else []
        [(through_chains,)] = views.rows("sum(shortage_filled)", "chains", "AND legs > 1")
        [(short_positions,)] = views.rows("count(*)", "positions", "AND shortage_after > 0")
        return Night(
            site=site,
            run_id=run_id,
            figures=history[-1],
            released_at=released_at,
            is_pruned=is_pruned,
            why_empty=why_empty,
            ran_out_of_time=bool(ran_out_of_time),
            allowed_tours=bool(allowed_tours),
            unusual=unusual,
            warnings=staleness_warnings(db, views.date, newest=date is None) + warnings,
            overrides=_records(views, Override, "overrides", "ORDER BY file, line, action, dc"),
            changes=None if is_pruned else read_changes(views),
            dcs=dcs,
            regions=sorted(regions, key=lambda region: natural(region.region or "")),
            trucks=read_trucks(views),
            units_through_chains=int(through_chains or 0),
            reasons=_reasons(views),
            dearest_shortages=_dearest_shortages(views),
            short_positions=short_positions,
            rejected_rows=views.rows(
                "file, line, reason", "rejected_rows", f"ORDER BY ALL LIMIT {LISTED_REJECTED_ROWS}"
            ),
            rejected_row_count=rejected_count or 0,
            history=history,
            names=_names(dcs),
        )


def _columns(kind: type[Record]) -> str:
    return ", ".join(field.name for field in fields(kind))


def _records(views: NightViews, kind: type[Record], view: str, rest: str = "") -> list[Record]:
    return [kind(*row) for row in views.rows(_columns(kind), view, rest)]


def _history(views: NightViews) -> list[Figures]:
    rows = views.db.execute(
        f"SELECT {_columns(Figures)} FROM kpis WHERE business_date <= DATE '{views.date}' "
        f"ORDER BY business_date DESC LIMIT {HISTORY_NIGHTS}"
    ).fetchall()
    return [Figures(*row) for row in reversed(rows)]


def _names(dcs: list[Dc]) -> dict[str, str]:
    """A DC goes by its name, with its identifier too where two share one."""
    uses = Counter(dc.dc_name or dc.dc for dc in dcs)
    names = {}
    for dc in dcs:
        name = dc.dc_name or dc.dc
        if uses[name] > 1 and name != dc.dc:
            name += f" ({dc.dc})"
        names[dc.dc] = f"{name} (frozen)" if dc.frozen else name
    return names


def _reasons(views: NightViews) -> list[Reason]:
    rows = views.rows(
        "reason, any_value(explanation), sum(units)::BIGINT, sum(shortage_cost)",
        "shortage_reasons",
        "GROUP BY reason ORDER BY 4 DESC, 3 DESC, 1",
    )
    return [Reason(*row) for row in rows]


def _dearest_shortages(views: NightViews) -> list[Shortage]:
    rows = views.rows(
        "dc, sku, any_value(item_name), sum(units)::BIGINT, round(sum(shortage_cost), 6), "
        "list((reason, units))",
        "shortage_reasons",
        f"GROUP BY dc, sku ORDER BY 5 DESC, 4 DESC, 1, 2 LIMIT {LISTED_SHORTAGES}",
    )
    return [
        Shortage(dc, sku, name, units, cost, sorted(reasons, key=lambda pair: (-pair[1], pair[0])))
        for dc, sku, name, units, cost, reasons in rows
    ]
