"""Reads what the report shows from the warehouse's views."""

import datetime
from collections import Counter
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any, TypeVar

from duckdb import DuckDBPyConnection

from crossfill.report.page.facts import Dc, Figures, Lane, Load, Night, Reason, Region, Shortage
from crossfill.report.published import choose_night, staleness_warnings
from crossfill.warehouse import open_for_reading

HISTORY_NIGHTS = 400
LISTED_SHORTAGES = 100
LISTED_REJECTED_ROWS = 100

Record = TypeVar("Record", Dc, Figures, Load, Region)


@dataclass(frozen=True)
class NightViews:
    """Queries on one night. The date is written out, as binding a parameter imports pandas."""

    db: DuckDBPyConnection
    date: datetime.date

    def rows(self, columns: str, view: str, rest: str = "") -> list[Any]:
        return self.db.execute(
            f"SELECT {columns} FROM {view} WHERE business_date = DATE '{self.date}' {rest}"
        ).fetchall()

    def records(self, kind: type[Record], view: str, rest: str = "") -> list[Record]:
        return [kind(*row) for row in self.rows(_columns(kind), view, rest)]


def read_night(warehouse: Path, date: datetime.date | None) -> Night:
    """The night of `date`, or the newest, with the history up to it."""
    with open_for_reading(warehouse) as db:
        views = NightViews(db, choose_night(db, warehouse, date))
        [(site, run_id, warnings, rejected_row_count)] = views.rows(
            "site_name, run_id, warnings, rejected_rows", "kpis"
        )
        history = _history(views)
        dcs = views.records(Dc, "dc_kpis", "ORDER BY dc")
        has_regions = len({dc.region for dc in dcs}) > 1
        [(through_chains,)] = views.rows("sum(shortage_filled)", "chains", "AND legs > 1")
        [(short_positions,)] = views.rows("count(*)", "positions", "AND shortage_after > 0")
        return Night(
            site=site,
            run_id=run_id,
            figures=history[-1],
            ran_out_of_time=bool(
                views.rows("1", "run_parts", "AND is_current AND status = 'time_limit'")
            ),
            warnings=staleness_warnings(db, views.date, newest=date is None) + (warnings or []),
            dcs=dcs,
            regions=views.records(Region, "region_kpis", "ORDER BY region") if has_regions else [],
            lanes=_lanes(views),
            units_through_chains=int(through_chains or 0),
            reasons=_reasons(views),
            dearest_shortages=_dearest_shortages(views),
            short_positions=short_positions,
            rejected_rows=views.rows(
                "file, line, reason", "rejected_rows", f"ORDER BY ALL LIMIT {LISTED_REJECTED_ROWS}"
            ),
            rejected_row_count=rejected_row_count or 0,
            history=history,
            names=_names(dcs),
        )


def _columns(kind: type[Record]) -> str:
    return ", ".join(field.name for field in fields(kind))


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


def _lanes(views: NightViews) -> list[Lane]:
    loads = {(load.from_dc, load.to_dc): load for load in views.records(Load, "lane_loads")}
    columns = "dc_a, dc_b, trucks, trucks_from_a, trucks_from_b, trucking_cost"
    return [
        Lane(a, b, trucks, from_a, from_b, cost, to_b=loads[a, b], to_a=loads[b, a])
        for a, b, trucks, from_a, from_b, cost in views.rows(columns, "trucks", "ORDER BY ALL")
    ]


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
