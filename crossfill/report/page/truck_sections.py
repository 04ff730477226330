"""The report's sections on where the trucks go and what they carry."""

from collections.abc import Sequence

from crossfill.report.drawing import charts
from crossfill.report.drawing.network_map import FILLED, draw_network, is_mappable, shortage_size
from crossfill.report.drawing.svg import ORANGE
from crossfill.report.formats import count, money_like, percent
from crossfill.report.page.document import Chart, Meter, Section, Table
from crossfill.report.page.facts import Dc, Lane, Load, Night

DCS_AT_HALF_WIDTH = 20
DCS_IN_ONE_DRAWING = 40
REGIONS_DRAWN = 12
LANES_LISTED = 2000
NO_REGION = "No region"


def map_section(night: Night) -> Section | None:
    """The whole network, and each region on its own where the whole is too large to read."""
    if not night.figures.shortage_before:
        return None
    blocks: list[Chart | Table] = []
    by_region = bool(night.regions) and len(night.dcs) > DCS_IN_ONE_DRAWING
    wide = len(night.dcs) > DCS_AT_HALF_WIDTH
    if not by_region or is_mappable(night.dcs):
        title = f"The network's {count(len(night.dcs), 'DC')}"
        blocks.append(
            draw_network(
                title, night.dcs, night.lanes, night.names, wide=wide, name_dcs=not by_region
            )
        )
    if not wide and any(dc.baseline_cost for dc in night.dcs):
        blocks.append(_shortage_by_dc(night))
    text = (
        "A line is a lane that trucks drive, there and back. " if night.lanes else "No trucks run. "
    )
    text += "A circle is a DC: the larger, the dearer its shortages. "
    if night.units_through_chains:
        text += f"Chains of trucks fill {count(night.units_through_chains, 'unit')}. "
    if by_region:
        busy = [region for region in night.regions if region.trucks]
        drawn = sorted(busy, key=lambda region: -region.savings)[:REGIONS_DRAWN]
        blocks += [_region_map(night, region.region) for region in busy if region in drawn]
        if len(busy) > len(drawn):
            text += f"The {len(drawn)} regions that save most are drawn on their own."
    return Section("Where the trucks go", text, blocks) if blocks else None


def _region_map(night: Night, region: str | None) -> Chart:
    own = {dc.dc for dc in night.dcs if dc.region == region}
    lanes = [lane for lane in night.lanes if lane.dc_a in own or lane.dc_b in own]
    shown = own | {end for lane in lanes for end in (lane.dc_a, lane.dc_b)}
    trucks = count(sum(lane.trucks for lane in lanes), "truck")
    return draw_network(
        f"{region or NO_REGION}: {count(len(own), 'DC')}, {trucks}",
        [dc for dc in night.dcs if dc.dc in shown],
        lanes,
        night.names,
        wide=len(shown) > DCS_IN_ONE_DRAWING,
        dearest=max(shortage_size(dc)[0] for dc in night.dcs),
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
            "Shortage filled": [before - after for before, after in sizes],
        },
        stacked=True,
        colors=(ORANGE, FILLED),
    )


def loads_section(night: Night) -> Section | None:
    """Each lane in use, seen from the end that sends most of its trucks."""
    if not night.lanes:
        return None
    lanes = sorted(night.lanes, key=lambda lane: -lane.to_a.units - lane.to_b.units)
    loaded = sum(bool(lane.to_a.units and lane.to_b.units) for lane in lanes)
    text = "A truck is paid for the round trip, full or empty. "
    if loaded == len(lanes):
        text += "Every lane carries goods both ways."
    else:
        text += f"Goods go both ways on {loaded:,} of {count(len(lanes), 'lane')}."
    if (fullness := _mean_fullness(lanes)) is not None:
        text += f" On average a truck is {percent(fullness, 0)} full."
    by_weight = any(lane.to_b.weight_utilisation is not None for lane in lanes)
    note = "Full by volume or by weight, whichever is nearer its limit. " if by_weight else ""
    if len(lanes) > LANES_LISTED:
        note += f"The lane_loads view has all {len(lanes):,} lanes."
    write = money_like(lane.trucking_cost for lane in lanes)
    table = Table(
        "Lanes, busiest first",
        ["From", "To", "Trucks", "Units out", "How full", "Units back", "How full", "Cost"],
        [[*_lane_row(night, lane), write(lane.trucking_cost)] for lane in lanes[:LANES_LISTED]],
        text_columns=2,
        note=note,
        shown=20,
    )
    return Section("What the trucks carry", text, [table])


def _mean_fullness(lanes: Sequence[Lane]) -> float | None:
    legs = [(lane.trucks, load.fullness) for lane in lanes for load in (lane.to_a, lane.to_b)]
    if any(fullness is None for _, fullness in legs):
        return None
    return sum(trucks * (fullness or 0) for trucks, fullness in legs) / sum(n for n, _ in legs)


def _lane_row(night: Night, lane: Lane) -> list[str | Meter]:
    out, back = lane.to_b, lane.to_a
    if lane.trucks_from_b > lane.trucks_from_a:
        out, back = back, out
    from_far_end = min(lane.trucks_from_a, lane.trucks_from_b)
    destination = night.names[out.to_dc]
    return [
        night.names[out.from_dc],
        f"{destination} (sends {from_far_end:,} of them)" if from_far_end else destination,
        f"{lane.trucks:,}",
        *_load_cells(out),
        *_load_cells(back),
    ]


def _load_cells(load: Load) -> tuple[str, str | Meter]:
    if load.fullness is None:
        return f"{load.units:,}", "–"
    return f"{load.units:,}", Meter(load.fullness, percent(load.fullness, 0))
