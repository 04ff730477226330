import datetime
from collections import Counter
from typing import NamedTuple

import pytest

from crossfill.intake import override_settings
from crossfill.intake.cells.identifiers import Listing
from crossfill.intake.faults import Findings
from crossfill.intake.files.containers import read_path
from crossfill.intake.rules.rows import judge_file
from crossfill.intake.shaping.recipe import recipe_of
from tests.intake.sites import text_of


class Reading(NamedTuple):
    units: dict
    """Of each DC and SKU that has any."""
    bad_lines: list
    warnings: list


@pytest.fixture
def read(tmp_path, clean):
    """Reads an extract of rows, text, bytes or a folder's path, under `[files]` settings."""
    rules = clean.settings.validation
    listings = {
        "dcs": Listing("dcs", clean.dcs["dc"], rules),
        "items": Listing("items", clean.items["sku"], rules),
    }

    def read(content, table="inventory", **files):
        changes = {f"files.{table}.{key}": value for key, value in files.items()}
        settings, path = override_settings(clean.settings, changes), content
        if isinstance(content, list | str | bytes):
            content, path = (
                text_of(content) if isinstance(content, list) else content,
                tmp_path / "file",
            )
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        recipe, findings = recipe_of(table, settings), Findings()
        parts, _ = read_path(path, table, recipe.wanted(frozenset("ABC")), recipe.form)
        units, bad = Counter(), []
        for part in parts:
            judged = judge_file(part, listings, settings, datetime.date(2026, 3, 2), findings)
            figure = "on_hand" if table == "inventory" else "quantity"
            for dc, sku, count in judged.good.select("dc", "sku", figure).iter_rows():
                units[dc, sku] += count
            bad += judged.bad["line"].to_list()
        return Reading(dict(+units), bad, findings.warnings)

    return read
