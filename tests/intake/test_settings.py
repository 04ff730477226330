from pathlib import Path

import pytest

from crossfill.errors import InputError
from crossfill.intake import load_settings, override_settings
from docs.generate.site_pages import pages
from tests.intake.sites import SETTINGS, assert_says


@pytest.mark.parametrize(
    "data",
    [
        SETTINGS.encode("utf-8-sig"),
        SETTINGS.replace("\n", "\r\n").encode("utf-16"),
        f"# Köln\n{SETTINGS}".encode("cp1252"),
        SETTINGS.replace(" ", "\u00a0").encode(),
    ],
    ids=["byte-order mark", "utf-16", "windows-1252", "no-break spaces"],
)
def test_settings_as_editors_save_them(data, site, clean):
    site.add("crossfill.toml", data)
    assert load_settings(site.folder) == clean.settings


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("wieght = 5", "line 8: trucks.wieght is not a setting. Did you mean trucks.weight?"),
        ("cross_region = true", "Did you mean planner.cross_region?"),
        ("[planer]", "planer is not a section. Did you mean planner?"),
        ("weight = -1", "line 8: trucks.weight is -1. It should be greater than 0."),
        ("weight = nan", "trucks.weight is nan"),
        ("weight = true", "trucks.weight is true. It should be a number."),
        ("weight = 1,5", "'weight = 1,5'"),
        ('[files]\nencoding = "ansii"', "Name a text encoding"),
        ('[columns.orders]\nquantiy = "Menge"', "Did you mean quantity?"),
        ('[columns.orders]\nMaterial = "sku"', 'write sku = "Material"'),
    ],
)
def test_a_wrong_setting_says_how_to_mend_it(more, message, site):
    site.configure(more)
    with pytest.raises(InputError) as error:
        load_settings(site.folder)
    assert_says(str(error.value), "crossfill.toml", message)


def test_every_missing_setting_is_named(site):
    site.add("crossfill.toml", "[trucks]\nvolume = 6")
    assert_says(site.refusal(), "handling_per_unit", "holding_rate_per_year", "window_hours")


def test_an_override_is_checked_like_the_file(clean):
    changed = override_settings(clean.settings, {"trucks.window_hours": 4, "planner.cores": 1})
    assert (changed.trucks.window_hours, changed.trucks.volume, changed.planner.cores) == (4, 6, 1)
    with pytest.raises(InputError, match=r"Did you mean trucks\.window_hours"):
        override_settings(clean.settings, {"trucks.window": 4})


@pytest.mark.parametrize("name", ["tables.md", "settings.md"])
def test_the_reference_page_is_current(name):
    page = (Path(__file__).parents[2] / "docs" / name).read_text(encoding="utf-8")
    assert page == pages()[name], "Run `python -m docs.generate.site_pages docs`."
