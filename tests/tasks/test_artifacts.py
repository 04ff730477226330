import json
from dataclasses import replace

import polars as pl
from markdown_it import MarkdownIt

from crossfill.night.inputs import REJECTED_ROWS
from crossfill.tasks.artifacts import MOST_ROWS, artifact_tables
from tests.networks import night
from tests.plans import paper_result, result_with


def tour_of(a, b, c):
    inputs = night(
        lanes=[(a, b, 1, 20), (b, c, 1, 20), (a, c, 1, 20)],
        inventory=[(a, "x", 9), (b, "x", 0), (c, "x", 0)],
        orders=[(b, "x", 4), (c, "x", 5)],
        trucks={"max_stops": 3},
    )
    return result_with(inputs, ((a, b, c), [(a, b, "x", 4), (a, c, "x", 5)]))


def rejecting(reasons):
    result = paper_result()
    rows = pl.DataFrame([("f", 2, reason) for reason in reasons], REJECTED_ROWS, orient="row")
    return replace(result, inputs=replace(result.inputs, rejected_rows=rows))


def test_a_tour_has_a_route_and_loads_but_no_lane():
    tables = artifact_tables(tour_of(*"ABC"))
    [route] = tables["test-routes"][1]
    assert (route["stops"], route["cost"], route["units"]) == ("A → B → C → A", 30, 9)
    loads = [tuple(row.values()) for row in tables["test-loads"][1]]
    assert loads == [(1, "A", "B", "x", 4), (1, "A", "C", "x", 5)]
    assert tables["test-trucks"] == ("Round trips by lane, night of 2026-03-02: none", [])
    assert json.loads(json.dumps(tables))["test-kpis"][1] == tables["test-kpis"][1]


def test_users_text_shows_as_it_is_written():
    texts = ["<b>a</b>", "[a](b)", "![c](d)", "`e`", "*f* _g_ h_i", "# j", "1. k", "&lt;", "a\\"]
    _, rows = artifact_tables(rejecting(texts))["test-rejected-rows"]
    for text, row in zip(texts, rows, strict=True):
        opening, inline, _ = MarkdownIt().parse(row["reason"])
        assert opening.type == "paragraph_open"
        assert [(part.type, part.content) for part in inline.children] == [("text", text)]


def test_a_long_table_is_cut_and_a_url_loses_its_password():
    result = rejecting(["ftp://ops:hunter2@erp/x"] * (MOST_ROWS + 1))
    description, rows = artifact_tables(result)["test-rejected-rows"]
    assert f"the first {len(rows)} of {MOST_ROWS + 1}" in description
    assert rows[0]["reason"].replace("\\", "") == "ftp://ops:***@erp/x"
