"""Drafts the DCs, the lanes between them, the fleet and the overrides."""

import re

from crossfill.intake.drafting.identifying import is_linked, matching
from crossfill.intake.drafting.profiles import Profile, best_named
from crossfill.intake.drafting.roles import choose_list
from crossfill.intake.drafting.table_draft import Drafting, TableDraft
from crossfill.intake.drafting.vocabulary import FAIR, OURS, SURE, names_anything, naming, spoken
from crossfill.intake.sql.expression import quoted

ROAD = {
    "km_per_hour": (60, "a truck's mean speed"),
    "cost_per_km": (1.2, "what a truck costs for each km"),
    "hours_per_trip": (0.5, "loading and unloading, for each round trip"),
    "cost_per_trip": (50, "the fixed cost of a round trip"),
}
ROUND_TRIP = r"round ?trip|return|\brt\b"


def draft_dcs(drafting: Drafting) -> bool:
    """Draft the table, if any file lists the DCs. Return whether they have coordinates."""
    known = drafting.identifiers("dc")
    # The orders may have been joined to this very list.
    lists = [each for each in drafting.exports if each not in drafting.used or "dcs" in each.called]
    if not (found := choose_list(lists, "dcs", "dc", known, ["name", "region", "latitude"])):
        drafting.draft.sources["dcs"] = "those of the inventory"
        return False
    table = TableDraft(drafting, "dcs", found[0], "it has a row for each DC")
    table.read_key("dc", found[1])
    if not _coordinates(table.free):
        table.join_best(lambda _, new: bool(_coordinates(new)), "it has the coordinates")
    coordinates = _coordinates(table.free)
    for name, column in coordinates.items():
        is_named = naming(column.header, name)
        table.read(name, column, "by its header" if is_named else "its values look like degrees")
    table.read_optional(["name"])
    if (region := table.named("region", OURS)) and len(region.values) > 1:
        table.guess("region", region.header, 'no truck leaves its region. To lift that, write ""')
    return bool(coordinates)


def draft_lanes(drafting: Drafting, has_coordinates: bool) -> None:
    """Lanes from a file of pairs of DCs, or else from coordinates."""
    known = drafting.identifiers("dc")
    for export in sorted(drafting.left(), key=lambda each: "lanes" not in each.called):
        ends = _ends(export.columns, known)
        measures = ("round_trip_hours", "minutes", "round_trip_cost", "distance")
        is_measured = any(best_named(export.columns, name, SURE) for name in measures)
        if ends and ("lanes" in export.called or (is_measured and not export.called - {"dcs"})):
            table = TableDraft(drafting, "lanes", export, "its rows are pairs of DCs")
            table.read_key("dc_a", ends[0], "dc")
            table.read_key("dc_b", ends[1], "dc")
            return _read_measures(table)
    if not has_coordinates:
        return drafting.draft.blank_tables.append("lanes")
    drafting.draft.sources["lanes"] = "made from the DCs' coordinates"
    for key, (example, meaning) in ROAD.items():
        drafting.draft.ask(f"lanes.{key}", example, meaning)
    return None


def draft_fleet(drafting: Drafting) -> bool:
    """Draft the table if a file is named for it and has its columns. Return whether one is."""
    for export in (each for each in drafting.left() if "fleet" in each.called):
        figures = [each for each in export.columns if each.numbers is not None]
        kind, room = (
            best_named(export.columns, "truck_type", FAIR),
            best_named(figures, "volume", FAIR),
        )
        if kind and room:
            table = TableDraft(drafting, "fleet", export, "by its name and its columns")
            table.read("truck_type", kind)
            table.read("volume", room, "by its header; it must be in the unit of unit_volume")
            if dc := matching(table.free, "dc", drafting.identifiers("dc")):
                table.read_key("dc", dc)
            table.read_optional(["max_trucks"])
            if ("columns.items", "unit_weight") in drafting.draft.lines:
                table.read_optional(["weight"], {"weight": "in the unit of unit_weight"})
            return True
    return False


def draft_overrides(drafting: Drafting) -> None:
    """No other system writes these, so they have our own headers."""
    for export in drafting.left():
        if "overrides" in export.called and best_named(export.columns, "action", OURS):
            TableDraft(drafting, "overrides", export, "by its name and its columns")
            return


def _coordinates(columns: list[Profile]) -> dict[str, Profile]:
    degrees = [each for each in columns if each.lies_between(-180, 180)]
    north = best_named([each for each in degrees if each.lies_between(-90, 90)], "latitude", SURE)
    if north and (east := best_named(degrees, "longitude", SURE)):
        return {"latitude": north, "longitude": east}
    fine = [
        each
        for each in degrees
        if not names_anything(each.header)
        if each.values.str.contains(r"[.,][0-9]{3,}$").sum() > len(each.values) / 2
    ]
    fine.sort(key=lambda each: not each.lies_between(-90, 90) or spoken(each.header) == "x")
    if len(fine) == 2 and fine[0].lies_between(-90, 90):
        return {"latitude": fine[0], "longitude": fine[1]}
    return {}


def _ends(columns: list[Profile], known: Profile | None) -> list[Profile]:
    """The two columns of DCs. Which comes first does not matter."""

    def is_named(column: Profile) -> bool:
        return any(naming(column.header, end) for end in ("dc_a", "dc_b"))

    named = [each for each in columns if is_named(each)]
    ends = [each for each in named if known and each.share_in(known) >= 0.5]
    if len(ends) < 2:
        ends = [each for each in columns if is_linked(each, known)]
    ends = ends if len(ends) >= 2 else named
    return sorted(ends[:2], key=lambda each: naming(each.header, "dc_b")) if len(ends) >= 2 else []


def _read_measures(table: TableDraft) -> None:
    """Hours and cost as given, or from the distance. A time or a distance is one way."""
    distance, km = table.named("distance", numeric=True), ""
    if distance:
        is_miles = re.search(r"\bmi(?:les?)?\b", spoken(distance.header))
        km = f"{_both_ways(distance)}{'1.609 * ' * bool(is_miles)}{quoted(distance.header)}"
    minutes = table.named("minutes", numeric=True)
    hours = table.named("round_trip_hours", SURE if minutes else FAIR, numeric=True) or minutes
    if hours and hours is not minutes and not _both_ways(hours):
        table.read("round_trip_hours", hours)
    elif hours:
        sql = f"{_both_ways(hours)}{quoted(hours.header)}{' / 60' * (hours is minutes)}"
        reason = f"there and back; {hours.header!r} is taken for one way, with its loading"
        table.guess("round_trip_hours", {"sql": sql}, reason if _both_ways(hours) else "in hours")
    elif km:
        table.ask(
            "round_trip_hours", {"sql": f"0.5 + {km} / 60"}, "loading, and km at a mean speed"
        )
    else:
        table.ask("round_trip_hours", {"default": 4}, "there and back, with loading")
    if cost := table.named("round_trip_cost", FAIR, numeric=True):
        table.read("round_trip_cost", cost, "by its header; it is taken for there and back")
    elif km:
        table.ask(
            "round_trip_cost", {"sql": f"50 + {km} * 1.2"}, "a cost for each trip and each km"
        )
    else:
        table.ask("round_trip_cost", {"default": 200}, "one truck, there and back")


def _both_ways(column: Profile) -> str:
    return "" if re.search(ROUND_TRIP, spoken(column.header)) else "2 * "
