import datetime

import pytest

from crossfill.intake import load_settings, override_settings
from crossfill.intake.cells.identifiers import Listing
from crossfill.intake.faults import Findings
from crossfill.intake.files.containers import read_path
from crossfill.intake.rules.rows import judge_file
from crossfill.intake.shaping.recipe import recipe_of
from tests.intake.sites import Site


@pytest.fixture
def site(tmp_path):
    return Site(tmp_path / "site")


@pytest.fixture(scope="session")
def clean_site(tmp_path_factory):
    return Site(tmp_path_factory.mktemp("clean") / "site")


@pytest.fixture(scope="session")
def clean(clean_site):
    return clean_site.read()


@pytest.fixture
def judge(tmp_path, clean_site, clean):
    """Reads and judges one file against the clean network: a fifth of the work of a night."""

    def judge(table, content, changes=None):
        settings = override_settings(load_settings(clean_site.folder), changes or {})
        path, findings = tmp_path / table, Findings()
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        listings = {
            "dcs": Listing("dcs", clean.dcs["dc"], settings.validation),
            "items": Listing("items", clean.items["sku"], settings.validation),
        }
        recipe = recipe_of(table, settings)
        (file,), _ = read_path(path, table, recipe.wanted(), recipe.form)
        judged = judge_file(file, listings, settings, datetime.date(2026, 3, 2), findings)
        return judged.good, dict(judged.faults.select("line", "reason").rows()), findings.warnings

    return judge
