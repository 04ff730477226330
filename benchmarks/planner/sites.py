"""The nights that the benchmark plans: a site's own, a generated shape, or a published problem.

`python -m benchmarks.planner.sites FOLDER NAME...` writes the last two kinds as sites.
"""

import datetime
import json
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from benchmarks.planner.classics import Classic
from benchmarks.planner.shapes import SHAPES
from crossfill.errors import InputError
from crossfill.night.inputs import NightInputs

PRESET = "generated-"
TENFOLD = "-x10"
PRESETS = ", ".join(PRESET + name for name in SHAPES)


def load_night(site: str, changes: list[str]) -> NightInputs:
    """Read `FOLDER`, `FOLDER@DATE`, a preset or `PROBLEM.json`, with `section.key=value` set."""
    from crossfill.intake import override_settings, read_night

    if is_preset(site) or _is_classic(site):
        with tempfile.TemporaryDirectory() as scratch:
            inputs = read_night(write_site(site, Path(scratch)))
    else:
        inputs = read_night(*_folder_and_date(site))
    if not changes:
        return inputs
    return replace(inputs, settings=override_settings(inputs.settings, dict(map(_change, changes))))


def write_site(site: str, parent: Path, seed: int = 0) -> Path:
    """Write a preset or a published problem into a new folder of its name."""
    if not is_preset(site):
        return Classic.read(Path(site)).write(parent / Path(site).stem)
    shape = SHAPES[site.removeprefix(PRESET).removesuffix(TENFOLD)]
    skus = shape.design["skus"] * (10 if site.endswith(TENFOLD) else 1)
    return shape.write(parent / site, skus=skus, seed=seed)


def published_optimum(site: str) -> float | None:
    return Classic.read(Path(site)).optimum if _is_classic(site) else None


def is_preset(site: str) -> bool:
    return site.startswith(PRESET) and site.removeprefix(PRESET).removesuffix(TENFOLD) in SHAPES


def check_exists(site: str) -> None:
    if _is_classic(site):
        Classic.read(Path(site))
    elif not is_preset(site) and not _folder_and_date(site)[0].is_dir():
        raise InputError(f"{site} is not a folder, a .json file or one of the presets: {PRESETS}.")


def _is_classic(site: str) -> bool:
    return site.endswith(".json")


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


@click.command(epilog=f"Presets: {PRESETS}.")
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.argument("names", metavar="NAME...", nargs=-1, required=True)
@click.option("--seed", type=click.IntRange(0), default=0, help="Gives another site of the shape.")
def main(folder: Path, names: tuple[str, ...], seed: int) -> None:
    """Write each preset or PROBLEM.json as a site within FOLDER."""
    try:
        for name in names:
            if not (is_preset(name) or _is_classic(name)):
                raise InputError(f"{name} is not a .json file or one of the presets: {PRESETS}.")
            click.echo(write_site(name, folder, seed))
    except (InputError, FileExistsError) as error:
        raise click.UsageError(str(error)) from error


if __name__ == "__main__":
    main()
