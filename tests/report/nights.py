"""Nights with plans written out by hand, for the report and the export."""

import datetime
from dataclasses import replace

import polars as pl

from crossfill.night.inputs import REJECTED_ROWS
from tests.networks import MONDAY, night, paper_example
from tests.plans import paper_result, result_of, result_with

TUESDAY, WEDNESDAY = (MONDAY + datetime.timedelta(days) for days in (1, 2))
SCRIPT = "<script>window.ran = 1</script>"
IMAGE = '"></title></svg><img src=missing.png onerror="window.ran = 1">'
FORMULAS = ["=1+1", "+1", "-1", "@SUM(A1)", "\t=1", " =1"]
HOSTILE_SKUS = [
    *(SCRIPT, IMAGE, "'; DROP TABLE kpis; --", "{{ 7 * 7 }}", "{=1+1}", "<r>&</r>"),
    *("0870", "870", "1E5", 'a,"b"\nc', "external:other.xlsx", "__proto__", *FORMULAS),
]
HOSTILE_DCS = [SCRIPT, IMAGE, "=1+1", "constructor", "'[a]:*?/\\&P'", "shipments", "bell\x07"]


def bounded(result, lower_bound):
    """The result as if the planner had proven no more than this when its time ran out."""
    gap = 1 - lower_bound / result.kpis.operating_cost
    return replace(
        result,
        kpis=replace(result.kpis, lower_bound=lower_bound, gap=gap),
        parts=tuple(replace(part, status="time_limit") for part in result.parts),
    )


def paper_nights():
    """Monday has no trucks, Tuesday is the paper's plan, and Wednesday holds back 10 units."""
    return [
        result_of(paper_example(trucks={"window_hours": 3})),
        paper_result(date=TUESDAY),
        bounded(paper_result(item1=10, date=WEDNESDAY), 1780),
    ]


def hostile_night():
    """The first DC sends each of the others one unit of every SKU. Each stays one unit short."""
    hub, *others = HOSTILE_DCS
    inputs = night(
        dcs=[
            (dc, None, (SCRIPT, IMAGE)[number % 2], 40.0 + number, -90.0 - number**2 % 5)
            for number, dc in enumerate(HOSTILE_DCS)
        ],
        items=[(sku, 100, 0.5, 0.1, sku) for sku in HOSTILE_SKUS],
        lanes=[(hub, dc, 1, 10) for dc in others],
        inventory=[(hub, sku, len(others)) for sku in HOSTILE_SKUS],
        orders=[(dc, sku, 2) for dc in others for sku in HOSTILE_SKUS],
        planner={"cross_region": True},
        warnings=(f"Set aside: {SCRIPT}",),
        rejected_rows=pl.DataFrame([(IMAGE, 2, SCRIPT)], schema=REJECTED_ROWS, orient="row"),
    )
    trucks = [(hub, dc, 1, 1, 0) if hub < dc else (dc, hub, 1, 0, 1) for dc in others]
    shipments = [(hub, dc, sku, 1) for dc in others for sku in HOSTILE_SKUS]
    return result_of(replace(inputs, site_name=SCRIPT), trucks, shipments)


def row_of_dcs(count, *, regions=1, located=lambda number: True):
    """Each even DC sends the next one 3 units, of the 5 that it lacks."""
    ids = [f"DC{number:03}" for number in range(count)]
    pairs = list(zip(ids[::2], ids[1::2], strict=False))
    dcs = [
        (dc, f"Depot {number}", f"R{number // 2 * 2 * regions // count}")
        + ((35.0 + number % 10, -110.0 + number // 10) if located(number) else ())
        for number, dc in enumerate(ids)
    ]
    inputs = night(
        dcs=dcs,
        lanes=[(a, b, 1, 10) for a, b in pairs],
        inventory=[(a, "x", 3) for a, _ in pairs],
        orders=[(b, "x", 5) for _, b in pairs],
    )
    trucks = [(a, b, 1, 1, 0) for a, b in pairs]
    return result_of(inputs, trucks, [(a, b, "x", 3) for a, b in pairs])


def tour_inputs(skus=12, **changes):
    """Four DCs in a ring, and a fifth beside D2. A lorry holds 60, and a van 12."""
    names = {"D1": "Alder", "D2": "Birch", "D3": "Cedar", "D10": "Dover", "D11": "Elm"}
    places = [(41.0, -93.0), (41.5, -92.4), (41.0, -91.7), (40.5, -92.3), (41.7, -91.6)]
    bolts = [f"S{number}" for number in range(1, skus + 1)]
    example = {
        "dcs": [(*dc, None, *place) for dc, place in zip(names.items(), places, strict=True)],
        "items": [("sofa", 900, 0.5, 6, "Sofa", 50.0)]
        + [(sku, 100, 0.5, 0.01, f"Bolt {sku}", 0.25, 6) for sku in bolts],
        "lanes": [
            *(("D1", "D2", 2, 40), ("D2", "D3", 1.5, 30), ("D3", "D10", 2, 40)),
            *(("D1", "D10", 3, 60), ("D2", "D11", 1, 20)),
        ],
        "inventory": [("D1", sku, 12) for sku in bolts]
        + [("D1", "sofa", 3), ("D2", "sofa", 8), ("D10", "S1", 6)],
        "orders": [("D3", sku, 12) for sku in bolts]
        + [("D10", "sofa", 5), ("D11", "sofa", 6), ("D1", "S1", 6)],
        "fleet": [("lorry", 60, 2000, 2), ("van", 12)],
        "trucks": {"max_stops": 4},
    }
    return night(**example | changes)


def tour_trucks(skus=12):
    """A lorry drives the ring, and two vans share one transfer order."""
    ring = [("D1", "D3", f"S{number}", 12) for number in range(1, skus + 1)]
    ring += [("D1", "D10", "sofa", 3), ("D2", "D10", "sofa", 2), ("D10", "D1", "S1", 6)]
    return [
        (("D1", "D2", "D3", "D10"), ring, "lorry"),
        (("D2", "D11"), [("D2", "D11", "sofa", 2)], "van"),
        (("D2", "D11"), [("D2", "D11", "sofa", 1)], "van"),
    ]


def tour_night(skus=12, **changes):
    return result_with(tour_inputs(skus, **changes), *tour_trucks(skus))


def replacement():
    """The tour is cancelled, one van is reloaded, and another runs to D3."""
    _, full, _ = tour_trucks()
    new = (("D2", "D3"), [("D2", "D3", "sofa", 1)], "van")
    return result_with(tour_inputs(), full, full, new)
