"""Reads one table for one night: finds its files, splits them into cells and shapes them."""

import datetime
import hashlib
import threading
from dataclasses import dataclass, field
from pathlib import Path

from crossfill.errors import InputError
from crossfill.intake.faults import Findings
from crossfill.intake.files.headers import WantedColumns
from crossfill.intake.finding.sources import Source
from crossfill.intake.finding.table_files import TableSources, find_table, is_dated, no_match
from crossfill.intake.raw import RawFile
from crossfill.intake.shaping.order_history import HistoryFile, as_history
from crossfill.intake.shaping.recipe import Recipe, recipe_of
from crossfill.intake.shaping.shaper import Shaper
from crossfill.schemas.settings.intake import IntakeSettings


@dataclass
class Table:
    """A table's files, and the SHA-256 of each by its name."""

    files: list[RawFile] = field(default_factory=list)
    hashes: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class UndatedOrders:
    """The orders behind a `path` with no `{date}`."""

    histories: list[HistoryFile]
    others: list[Shaper]
    """The files with no order dates, which serve whichever night is planned."""
    hashes: dict[str, str]

    @property
    def nights(self) -> list[datetime.date]:
        return sorted({date for history in self.histories for date in history.nights})

    def serve(self, night: datetime.date) -> bool:
        return bool(self.others) or any(night in history.nights for history in self.histories)

    def table(self, night: datetime.date) -> Table:
        table = Table(hashes=dict(self.hashes) if self.others else {})
        table.files += [shaper.shaped(night) for shaper in self.others]
        for history in self.histories:
            if night in history.nights:
                file, digest = history.night(night)
                table.files.append(file)
                add_hashes(table.hashes, {file.source: digest})
        return table


def read_table(
    sources: TableSources,
    table: str,
    night: datetime.date,
    settings: IntakeSettings,
    dcs: frozenset[str] = frozenset(),
) -> Table:
    """The table's files, shaped for the night. An InputError has the faults of all of them."""
    shapers, hashes = _shapers(sources, recipe_of(table, settings), night, settings, dcs)
    return Table([shaper.shaped(night) for shaper in shapers], hashes)


def undated_orders(site: Path, settings: IntakeSettings) -> UndatedOrders | None:
    """None unless the orders have such a path. They are read again only when a file changes."""
    if is_dated("orders", settings):
        return None
    today = datetime.date.today()
    sources = find_table(site, "orders", today, settings)
    if not sources.own:
        raise InputError(no_match("files.orders.path", settings.files.orders.path or "", today))
    recipe = recipe_of("orders", settings)
    stamps = [(each.name, each.location, each.stamp()) for each in sources.own + sources.joined]
    key = (site.resolve(), stamps, recipe, settings.validation)
    with _newest.lock:
        if _newest.key != key:
            _newest.key = _newest.orders = None
            shapers, hashes = _shapers(sources, recipe, today, settings, frozenset())
            cut = [(shaper, as_history(shaper, settings)) for shaper in shapers]
            histories = [history for _, history in cut if history]
            others = [shaper for shaper, history in cut if not history]
            _newest.key, _newest.orders = key, UndatedOrders(histories, others, hashes)
        return _newest.orders


def add_hashes(hashes: dict[str, str], more: dict[str, str]) -> None:
    """Two URLs may differ only in what is kept secret, and then share a name and one hash."""
    for name, digest in more.items():
        if hashes.setdefault(name, digest) != digest:
            hashes[name] = hashlib.sha256(f"{hashes[name]}{digest}".encode()).hexdigest()


@dataclass
class _Newest:
    """The orders read last: a backfill or a study asks for them on every night."""

    key: object = None
    orders: UndatedOrders | None = None
    lock: threading.Lock = field(default_factory=threading.Lock)


_newest = _Newest()


def _shapers(
    sources: TableSources,
    recipe: Recipe,
    night: datetime.date,
    settings: IntakeSettings,
    dcs: frozenset[str],
) -> tuple[list[Shaper], dict[str, str]]:
    findings, hashes, joined = Findings(), dict[str, str](), []
    own = _read(sources.own, recipe.wanted(dcs), recipe, hashes, findings)
    if join := recipe.files.join:
        if not sources.joined:
            findings.faults.append(no_match(f"files.{recipe.table}.join", join.path, night))
        joined = _read(sources.joined, recipe.wanted_of_join(), recipe, hashes, findings)
    findings.raise_faults()
    shapers = []
    for file in own:
        with findings.collecting():
            shapers.append(Shaper(file, joined, recipe, settings.validation, night))
    findings.raise_faults()
    return shapers, hashes


def _read(
    sources: list[Source],
    wanted: WantedColumns,
    recipe: Recipe,
    hashes: dict[str, str],
    findings: Findings,
) -> list[RawFile]:
    files = []
    for source in sources:
        with findings.collecting(source.name):
            read, digest = source.read(wanted, recipe.form)
            files += read
            add_hashes(hashes, {source.name: digest})
    return files
