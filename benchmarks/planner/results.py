"""What one run measured, and the file in which runs accumulate."""

import csv
import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from filelock import FileLock

CROSSFILL = "crossfill"
PEERS = {
    "cbc-published": "CBC, as published",
    "highs-published": "HiGHS, as published",
    "cbc-tightened": "CBC, tightened",
    "highs-tightened": "HiGHS, tightened",
    "cbc-routes": "CBC, routes",
    "highs-routes": "HiGHS, routes",
    "cbc-trucks": "CBC, single trucks",
    "highs-trucks": "HiGHS, single trucks",
    "highs-split": "HiGHS, split flows",
}
SOLVERS = {CROSSFILL: "Crossfill", **PEERS}
BestKnown = dict[tuple[str, str], float]


@dataclass
class Run:
    """One solver on one night with one time limit. `cost` is None when it gave no plan."""

    site: str
    business_date: str
    changes: list[str]
    """The settings that differ from the site's, as `section.key=value`."""
    solver: str
    time_limit: float
    cores: int
    dcs: int
    skus: int
    baseline_cost: float
    cost: float | None = None
    lower_bound: float | None = None
    seconds: float = 0.0
    peak_bytes: int = 0
    note: str = ""
    curve: list[tuple[float, float]] = field(default_factory=list)
    """Seconds and cost, at each improvement."""
    optimum: float | None = None
    """That of a published problem."""

    @property
    def night(self) -> tuple[str, ...]:
        """Runs that share this solved the same problem."""
        return self.site, self.business_date, *self.changes

    @property
    def key(self) -> tuple[object, ...]:
        return self.night, self.time_limit, self.solver

    @property
    def gap(self) -> float | None:
        if self.cost is None or self.lower_bound is None:
            return None
        return max(0.0, 1 - self.lower_bound / self.cost) if self.cost else 0.0


def load_runs(file: Path) -> list[Run]:
    return [Run(**run) for run in json.loads(file.read_text())] if file.exists() else []


def save_runs(file: Path, *added: Run) -> None:
    """Add runs to the file, each in place of an earlier one of the same kind."""
    file.parent.mkdir(parents=True, exist_ok=True)
    with FileLock(f"{file}.lock"):
        runs = {each.key: asdict(each) for each in (*load_runs(file), *added)}
        draft = file.with_name(f"{file.name}.draft")
        draft.write_text("[\n" + ",\n".join(map(json.dumps, runs.values())) + "\n]\n")
        draft.replace(file)


def load_best_known(file: Path) -> BestKnown:
    with file.open(newline="", encoding="utf-8-sig") as lines:
        return {
            (row["site"], row["business_date"]): float(row["best_known_cost"])
            for row in csv.DictReader(lines)
        }


def by_night(runs: list[Run]) -> dict[str, list[Run]]:
    """Each night's runs in order, under a name that tells it from the other nights."""
    nights: dict[str, list[Run]] = {}
    for run in runs:
        dated = any(r.site == run.site and r.business_date != run.business_date for r in runs)
        name = ", ".join([run.site, *[run.business_date] * dated, *run.changes])
        nights.setdefault(name, []).append(run)
    for night in nights.values():
        night.sort(key=lambda run: (run.time_limit, list(SOLVERS).index(run.solver)))
    return nights


def listed_cost(run: Run, best_known: BestKnown) -> float | None:
    """The published optimum or the best known cost. Neither holds under other settings."""
    return None if run.changes else best_known.get((run.site, run.business_date), run.optimum)


def cheapest(night: list[Run], best_known: BestKnown) -> float:
    """The cost of the best plan that anyone has for this night, under its settings."""
    costs = (
        night[0].baseline_cost,
        listed_cost(night[0], best_known),
        *(run.cost for run in night),
    )
    return min(cost for cost in costs if cost is not None)
