"""Generated sites of many shapes: the demo's company, with some of its tables made over."""

import json
import tomllib
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

Makeover = Callable[[Path, np.random.Generator], None]


@dataclass(frozen=True)
class Shape:
    """The keywords of `generate_site`, and what is changed afterwards."""

    design: dict[str, Any]
    settings: dict[str, dict[str, Any]] = field(default_factory=dict)
    makeovers: tuple[Makeover, ...] = ()

    def write(self, folder: Path, **design: Any) -> Path:
        from crossfill.demo import generate_site

        generate_site(folder, **self.design | design)
        for makeover in self.makeovers:
            makeover(folder, np.random.default_rng(design.get("seed", 0)))
        written = tomllib.loads((folder / "crossfill.toml").read_text(encoding="utf-8"))
        for section, values in self.settings.items():
            written[section] = written.get(section, {}) | values
        write_settings(folder, written)
        return folder


def write_settings(folder: Path, sections: dict[str, dict[str, Any]]) -> None:
    lines = []
    for section, values in sections.items():
        lines += [f"[{section}]", *(f"{key} = {json.dumps(values[key])}" for key in values), ""]
    (folder / "crossfill.toml").write_text("\n".join(lines), encoding="utf-8")


def _set_columns(file: Path, columns: Callable[[int], dict[str, Any]]) -> None:
    table = pl.read_csv(file, infer_schema=False)
    table.with_columns(**columns(len(table))).write_csv(file, float_scientific=False)


def _one_city(folder: Path, random: np.random.Generator) -> None:
    """The DCs are shops within 25 km, with a cheap van between every two."""
    names = pl.read_csv(folder / "dcs.csv", infer_schema=False)["dc"]
    place = random.random((len(names), 2)) * 25
    first, second = np.triu_indices(len(names), 1)
    km = 2 * np.linalg.norm(place[first] - place[second], axis=1)
    lanes = {"dc_a": names.gather(first), "dc_b": names.gather(second)}
    trips = {"round_trip_hours": 0.3 + km / 28, "round_trip_cost": 16 + 0.3 * km}
    pl.DataFrame(lanes | trips).write_csv(folder / "lanes.csv", float_precision=2)


def _furniture(folder: Path, random: np.random.Generator) -> None:
    """A case takes up to two thirds of a truck, and is priced to be worth moving."""

    def columns(skus: int) -> dict[str, Any]:
        pack = random.choice([1, 1, 1, 1, 2], skus)
        volume = np.round(random.beta(1.6, 2, skus) * 8 / pack + 0.1, 1)
        return {
            "case_pack": pack,
            "unit_volume": volume,
            "unit_weight": np.round(volume * random.uniform(15, 50, skus)),
            "unit_price": np.round((120 + 190 * volume) * random.lognormal(0, 0.35, skus)),
        }

    _set_columns(folder / "items.csv", columns)


def _three_types(folder: Path, random: np.random.Generator) -> None:
    (folder / "fleet.csv").write_text(
        "truck_type,volume,weight,cost_factor,max_trucks\n"
        "van,6,250,0.6,\nrigid,12,450,1,\nsemi,25,900,1.6,1\n"
    )


def _few_trucks(folder: Path, random: np.random.Generator) -> None:
    """Two DCs in five have a truck, and the others none."""
    _set_columns(
        folder / "dcs.csv", lambda dcs: {"max_trucks": (random.permutation(dcs) < 0.4 * dcs) * 1}
    )


MEDIUM, LARGE = {"dcs": 15, "skus": 1000}, {"dcs": 30, "skus": 3000}
NATIONAL = {"dcs": 200, "skus": 5000, "regions": 8}
BIG_CASES = Shape(
    {"dcs": 12, "skus": 200, "demand": 1.8},
    {"costs": {"handling_per_unit": 10}, "trucks": {"weight": 450}},
    (_furniture,),
)
SHAPES = {
    "tiny": Shape({"dcs": 6, "skus": 60, "demand": 30}),
    "small": Shape({"dcs": 9, "skus": 200}),
    "medium": Shape(MEDIUM),
    "medium-bulky": Shape(MEDIUM | {"bulk": 6}),
    "medium-rules": Shape(MEDIUM | {"bulk": 3, "rules": True}),
    "large": Shape(LARGE),
    "large-bulky": Shape(LARGE | {"bulk": 4}),
    "large-rules": Shape(LARGE | {"bulk": 2, "rules": True}),
    "huge": Shape({"dcs": 50, "skus": 20000}),
    "national": Shape(NATIONAL),
    "thin": Shape(
        {"dcs": 50, "skus": 35, "demand": 30, "service": 0.95, "coordinates": False},
        makeovers=(_one_city,),
    ),
    "big-cases": BIG_CASES,
    "big-cases-rules": replace(BIG_CASES, design=BIG_CASES.design | {"dcs": 15, "rules": True}),
    "mixed-fleet": replace(BIG_CASES, makeovers=(_furniture, _three_types)),
    "medium-tours": Shape(MEDIUM, {"trucks": {"max_stops": 4}}),
    "medium-long-tours": Shape(MEDIUM, {"trucks": {"max_stops": 5, "window_hours": 6}}),
    "large-tours": Shape(LARGE, {"trucks": {"max_stops": 4}}),
    "busy-lanes": Shape(MEDIUM | {"demand": 1500, "bulk": 3}),
    "few-trucks": Shape(LARGE, makeovers=(_few_trucks,)),
    "no-handling": Shape(LARGE, {"costs": {"handling_per_unit": 0}}),
    "cross-region": Shape(NATIONAL, {"planner": {"cross_region": True}}),
}
