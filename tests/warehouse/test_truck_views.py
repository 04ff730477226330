import polars as pl
import pytest

from crossfill.night.inputs import UNUSUAL
from crossfill.warehouse import begin_run, release
from tests.networks import MONDAY
from tests.report.nights import replacement, tour_night
from tests.warehouse.support import COOKBOOK, publish, query

ANSWERS = {
    "Which trucks ran on the last night, and how full were they?": [
        (1, "lorry", "D1 > D2 > D3 > D10", 4.3, 170, 50),
        (2, "van", "D2 > D11", 1, 20, 100),
        (3, "van", "D2 > D11", 1, 20, 50),
    ],
    "What goes on and comes off at each stop of truck 1?": [
        (1, "D1", "S1", "load", 12),
        (1, "D1", "sofa", "load", 3),
        (2, "D2", "sofa", "load", 2),
        (3, "D3", "S1", "unload", 12),
        (4, "D10", "sofa", "unload", 5),
        (4, "D10", "S1", "load", 6),
        (5, "D1", "S1", "unload", 6),
    ],
    "How much do tours and each type of truck carry?": [
        ("lorry", 4, 1, 23, 7.39),
        ("van", 2, 2, 3, 13.33),
    ],
    "Where does the fleet run out?": [("D2", "van", 1)],
    "Which nights looked wrong, and were they released all the same?": [(MONDAY, True, "Odd.")],
    "Which overrides have been in force the longest?": [
        ("hold", "D11", None, "sofa", None, None, 1, MONDAY)
    ],
    "How much did the docks have to redo after a release?": [],
}


@pytest.fixture(scope="module")
def toured(tmp_path_factory):
    """A lorry on a ring of four DCs, and two vans on a round trip. The plan is released."""
    path = tmp_path_factory.mktemp("tour") / "warehouse.duckdb"
    night = tour_night(
        skus=1,
        fleet=[("lorry", 60, 2000, 2), ("van", 12, None, 1, None, 2)],
        overrides=[("hold", "D11", None, "sofa")],
        unusual=pl.DataFrame([(None, "order_lines", 4, 40, 50, "Odd.")], UNUSUAL, orient="row"),
    )
    publish(path, night)
    release(path)
    return path


@pytest.mark.parametrize("question", ANSWERS)
def test_the_cookbook_agrees_with_the_night(toured, question):
    assert query(toured, COOKBOOK[question]) == ANSWERS[question]


@pytest.mark.parametrize(
    ("trucks", "cost", "view", "totals"),
    [
        *(
            ("trucks", "trucking_cost", view, (3, 210))
            for view in ("kpis", "dc_kpis", "region_kpis")
        ),
        ("trucks_sent", "trucking_cost", "lane_loads", (3, 210)),
        ("1", "cost", "routes", (3, 210)),
        ("trucks", "trucking_cost", "trucks", (2, 40)),
    ],
)
def test_only_the_view_of_round_trips_leaves_tours_out(toured, trucks, cost, view, totals):
    assert query(toured, f"SELECT sum({trucks}), sum({cost}) FROM {view}") == [totals]


def test_loads_add_up_to_shipments_and_count_on_each_hop_that_they_ride(toured):
    legs = "SELECT transfer_order, sku, sum(quantity) FROM {} GROUP BY ALL ORDER BY ALL"
    assert query(toured, legs.format("loads")) == query(toured, legs.format("shipments"))
    assert query(
        toured, "SELECT from_dc, to_dc, units FROM lane_loads WHERE tours ORDER BY ALL"
    ) == [
        ("D1", "D2", 15),
        ("D10", "D1", 6),
        ("D2", "D3", 17),
        ("D3", "D10", 5),
    ]


def test_the_cookbook_counts_what_a_replacement_changed(toured, tmp_path):
    (path := tmp_path / "warehouse.duckdb").write_bytes(toured.read_bytes())
    begin_run(path, "test", announce=False, replace=True).publish(replacement())
    assert query(path, COOKBOOK["How much did the docks have to redo after a release?"]) == [
        (MONDAY, "added", 1, 1, 0),
        (MONDAY, "cancelled", 1, 0, 23),
        (MONDAY, "reloaded", 1, 1, 0),
        (MONDAY, "unchanged", 1, 0, 0),
    ]
