"""The nights that the benchmark plans: a site's own, or a generated preset."""

import datetime
import json
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from crossfill.errors import InputError

if TYPE_CHECKING:
    from crossfill.night.inputs import NightInputs

PRESET = "generated-"
TENFOLD = "-x10"
PRESETS: dict[str, dict[str, Any]] = {
    "tiny": {"dcs": 6, "skus": 60, "demand": 30},
    "small": {"dcs": 9, "skus": 200},
    "medium": {"dcs": 15, "skus": 1000},
    "medium-bulky": {"dcs": 15, "skus": 1000, "bulk": 6},
    "medium-rules": {"dcs": 15, "skus": 1000, "bulk": 3, "rules": True},
    "large": {"dcs": 30, "skus": 3000},
    "large-bulky": {"dcs": 30, "skus": 3000, "bulk": 4},
    "large-rules": {"dcs": 30, "skus": 3000, "bulk": 2, "rules": True},
    "huge": {"dcs": 50, "skus": 20000},
    "national": {"dcs": 200, "skus": 5000, "regions": 8},
}


def load_night(site: str, changes: list[str]) -> "NightInputs":
    """Read `FOLDER`, `FOLDER@DATE` or `generated-PRESET`, with `section.key=value` changes."""
    from crossfill.demo import generate_site
    from crossfill.intake import override_settings, read_night

    if is_preset(site):
        design = PRESETS[site.removeprefix(PRESET).removesuffix(TENFOLD)]
        skus = design["skus"] * (10 if site.endswith(TENFOLD) else 1)
        with tempfile.TemporaryDirectory() as scratch:
            inputs = read_night(generate_site(Path(scratch, site), **design | {"skus": skus}))
    else:
        inputs = read_night(*_folder_and_date(site))
    if not changes:
        return inputs
    return replace(inputs, settings=override_settings(inputs.settings, dict(map(_change, changes))))


def is_preset(site: str) -> bool:
    return site.startswith(PRESET) and site.removeprefix(PRESET).removesuffix(TENFOLD) in PRESETS


def check_exists(site: str) -> None:
    if not is_preset(site) and not _folder_and_date(site)[0].is_dir():
        presets = ", ".join(PRESET + name for name in PRESETS)
        raise InputError(f"{site} is neither a folder nor a preset. The presets are {presets}.")


def _folder_and_date(site: str) -> tuple[Path, datetime.date | None]:
    folder, _, date = site.rpartition("@")
    try:
        return Path(folder), datetime.date.fromisoformat(date)
    except ValueError:
        return Path(site), None


def _change(text: str) -> tuple[str, Any]:
    name, _, value = text.partition("=")
    try:
        return name, json.loads(value)
    except ValueError:
        raise InputError(f"Write --set {text} like planner.cross_region=true.") from None
