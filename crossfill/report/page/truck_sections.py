"""The report's sections on where the trucks go and what they carry."""

from collections import defaultdict
from collections.abc import Sequence

from crossfill.report.dcs import Dc
from crossfill.report.drawing import charts
from crossfill.report.drawing.chart import Chart
from crossfill.report.drawing.close_ups import cramped_groups
from crossfill.report.drawing.network_map import FILLED, draw_network, is_mappable, shortage_size
from crossfill.report.drawing.svg import ORANGE
from crossfill.report.formats import count, duration, money_like, percent
from crossfill.report.page.document import Meter, Section, Table
from crossfill.report.page.facts import Night
from crossfill.report.trucks import POOLED, Truck

DCS_AT_HALF_WIDTH = 20
DCS_IN_ONE_DRAWING = 40
REGIONS_DRAWN = 12
CLOSE_UPS_DRAWN = 6
TRUCKS_LISTED = 2000
NO_REGION = "No region"


def map_section(night: Night) -> Section | None:
    """The whole network, and each region on its own where the whole is too large to read."""
    if night.is_pruned or not (night.figures.shortage_before or night.trucks):
        return None
    blocks: list[Chart | Table] = []
    by_region = bool(night.regions) and len(night.dcs) > DCS_IN_ONE_DRAWING
    wide = len(night.dcs) > DCS_AT_HALF_WIDTH
    if not by_region or is_mappable(night.dcs):
        title = f"The network's {count(len(night.dcs), 'DC')}"
        blocks.append(
            draw_network(
                title, night.dcs, night.trucks, night.names, wide=wide, name_dcs=not by_region
            )
        )
    if not wide and any(dc.baseline_cost for dc in night.dcs):
        blocks.append(_shortage_by_dc(night))
    text = "" if night.trucks else "No trucks run. "
    if night.figures.tours < night.figures.trucks:
        text += "A line is a lane that trucks drive, there and back. "
    if night.figures.tours:
        text += "Arrows of one colour follow a tour, marked with its truck's number. "
    text += "A circle is a DC: the larger, the dearer its shortages. "
    if night.units_through_chains:
        text += f"Chains of trucks fill {count(night.units_through_chains, 'unit')}. "
    if by_region:
        busy = [region for region in night.regions if region.trucks]
        drawn = sorted(busy, key=lambda region: -region.savings)[:REGIONS_DRAWN]
        blocks += [_region_map(night, region.region) for region in busy if region in drawn]
        if len(busy) > len(drawn):
            text += f"The {len(drawn)} regions that save most are drawn on their own."
    else:
        groups = cramped_groups(night.dcs, night.trucks)[:CLOSE_UPS_DRAWN]
        blocks += [_close_up(night, group) for group in groups]
    return Section("Where the trucks go", text, blocks) if blocks else None


def _region_map(night: Night, region: str | None) -> Chart:
    own = {dc.dc for dc in night.dcs if dc.region == region}
    trucks = [truck for truck in night.trucks if own.intersection(truck.stops)]
    vehicles = count(sum(truck.vehicles for truck in trucks), "truck")
    title = f"{region or NO_REGION}: {count(len(own), 'DC')}, {vehicles}"
    return _part_map(night, title, own, trucks)


def _close_up(night: Night, trucks: Sequence[Truck]) -> Chart:
    title = f"Close-up: {count(len(trucks), 'tour')} around {night.names[trucks[0].stops[0]]}"
    return _part_map(night, title, set(), trucks)


def _part_map(night: Night, title: str, dcs: set[str], trucks: Sequence[Truck]) -> Chart:
    """Those DCs and the trucks' stops, with circles on the scale of the whole network."""
    shown = dcs.union(*(truck.stops for truck in trucks))
    has_tours = any(truck.is_tour for truck in trucks)
    return draw_network(
        title,
        [dc for dc in night.dcs if dc.dc in shown],
        trucks,
        night.names,
        wide=len(shown) > (DCS_AT_HALF_WIDTH if has_tours else DCS_IN_ONE_DRAWING),
        dearest=max(max(shortage_size(dc)) for dc in night.dcs),
    )


def _shortage_by_dc(night: Night) -> Chart:
    dcs: list[Dc] = sorted(night.dcs, key=lambda dc: -shortage_size(dc)[0])[:12]
    sizes = [shortage_size(dc) for dc in dcs]
    return charts.bars(
        "Cost of shortages by DC"
        + (f": the {len(dcs)} dearest" if len(dcs) < len(night.dcs) else ""),
        [night.names[dc.dc] for dc in dcs],
        {
            "Still short": [after for _, after in sizes],
            "Shortage filled": [max(before - after, 0) for before, after in sizes],
        },
        stacked=True,
        colors=(ORANGE, FILLED),
    )


def loads_section(night: Night) -> Section | None:
    """Each truck with its route and how full it runs, and the same by type."""
    if not (trucks := night.trucks):
        return None
    text = "A truck is paid for its whole route, full or empty."
    if fullness := _mean_fullness(trucks):
        text += f" On average a truck is {fullness.text} full."
    has_types = any(truck.truck_type for truck in trucks)
    write = money_like(truck.cost for truck in trucks)
    rows: list[list[str | Meter]] = [
        [
            str(truck.number or truck.name),
            *[truck.truck_type or ""] * has_types,
            truck.route(night.names),
            duration(truck.calls[-1].hours),
            f"{truck.units:,}",
            _meter(max(truck.hop_fullness)) if truck.hop_fullness else "–",
            _mean_fullness([truck]) or "–",
            write(truck.cost),
        ]
        for truck in trucks[:TRUCKS_LISTED]
    ]
    note = "Full by volume or by weight, whichever is nearer its limit. "
    if trucks[0].number is None:
        note += POOLED
    elif len(trucks) > TRUCKS_LISTED:
        note += f"The routes view has all {len(trucks):,} trucks."
    headings = ["Truck", *["Type"] * has_types, "Route", "Hours", "Units"]
    headings += ["At its fullest", "On average", "Cost"]
    table = Table("Truck by truck", headings, rows, text_columns=2 + has_types, note=note, shown=20)
    return Section("What the trucks carry", text, [_types(trucks), table] if has_types else [table])


def _types(trucks: Sequence[Truck]) -> Table:
    by_type = defaultdict(list)
    for truck in trucks:
        by_type[truck.truck_type or ""].append(truck)
    costs = {kind: sum(truck.cost or 0 for truck in own) for kind, own in by_type.items()}
    write = money_like(costs.values())
    rows: list[list[str | Meter]] = [
        [
            kind,
            f"{len(own):,}",
            f"{sum(truck.units for truck in own):,}",
            _mean_fullness(own) or "–",
            write(costs[kind]),
        ]
        for kind, own in sorted(by_type.items(), key=lambda pair: -costs[pair[0]])
    ]
    return Table("By type of truck", ["Type", "Trucks", "Units", "Full on average", "Cost"], rows)


def _mean_fullness(trucks: Sequence[Truck]) -> Meter | None:
    """Over every hop that is driven. None if the night was stored without volumes."""
    if any(len(truck.hop_fullness) < len(truck.stops) for truck in trucks):
        return None
    filled = sum(truck.vehicles * sum(truck.hop_fullness) for truck in trucks)
    return _meter(filled / sum(truck.vehicles * len(truck.stops) for truck in trucks))


def _meter(share: float) -> Meter:
    return Meter(share, percent(share, 0))
