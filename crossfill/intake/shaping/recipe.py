"""How a table is made of its files: the site's settings, over those of its preset."""

import json
import tomllib
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from importlib import resources

from crossfill.intake.cells.spelling import simplified
from crossfill.intake.cells.words import may_tell
from crossfill.intake.files.headers import WantedColumns
from crossfill.intake.sql.expression import Expression, parse
from crossfill.schemas.settings.files import FileFormat, TableFiles
from crossfill.schemas.settings.intake import Column, IntakeSettings
from crossfill.schemas.tables import TABLES, key_of, required_columns


@dataclass(frozen=True)
class Recipe:
    """All the settings of one table."""

    table: str
    files: TableFiles
    form: FileFormat
    columns: dict[str, Column]
    where: str | None
    ignored: frozenset[str]
    from_preset: frozenset[str]
    """Those of the columns and `where` that the preset gives. They yield to a file that lacks
    their headers, since an export has the columns that its user chose."""

    def ignores(self, header: str) -> bool:
        return simplified(header) in self.ignored

    def ignoring(self, *headers: str) -> str:
        """The advice that silences the warnings of these headers."""
        ignored = json.dumps([*self.files.ignore, *headers], ensure_ascii=False)
        return f"set `ignore = {ignored}` under [files.{self.table}]"

    def conditions(self) -> list[Expression]:
        """What must all be true of a row that is kept."""
        return parse(self.where).conditions() if self.where else []

    def header_for(self, column: str) -> str | None:
        """The header that a column is read from as it stands, or None if it is made or unread."""
        source = self.columns.get(column, Column(header=column))
        return source.header or None

    def fitted_to(self, has: Callable[[str], bool]) -> "Recipe":
        """The recipe without the preset's columns that need a header which a file lacks."""
        columns = {
            name: source
            for name, source in self.columns.items()
            if name not in self.from_preset
            or all(map(has, parse(source.sql).headers if source.sql else [source.header or name]))
        }
        return replace(self, columns=columns)

    def wanted(self, dcs: frozenset[str] = frozenset()) -> WantedColumns:
        """What the reader is to take from each of the table's own files."""
        mapping, supplied = {}, set(TABLES[self.table].columns if self.files.join else ())
        for name, source in self.columns.items():
            mapping[name] = source.header or ""
            is_optional = name in self.from_preset and name not in required_columns(self.table)
            if source.header is None or is_optional:
                supplied.add(name)
            if source.sql and name in key_of(self.table) and len(parse(source.sql).headers) == 1:
                # The reader finds groups and fills cells down by the keys.
                mapping[name] = parse(source.sql).headers[0]
        own = self.files.join.header_pairs() if self.files.join else {}
        return WantedColumns(
            self.table,
            mapping,
            supplied=frozenset(supplied),
            named=(*self._read_by_sql(), *own),
            keep=self._may_tell,
            dcs=dcs,
            ignored=self.ignored,
        )

    def wanted_of_join(self) -> WantedColumns:
        """What the reader is to take from each joined file."""
        assert self.files.join
        columns = TABLES[self.table].columns
        plain = filter(None, map(self.header_for, columns))
        return WantedColumns(
            self.table,
            dict.fromkeys(columns, ""),
            supplied=frozenset(columns),
            named=(*self.files.join.header_pairs().values(), *self._read_by_sql(), *plain),
            keep=self._may_tell,
        )

    def _may_tell(self, header: str) -> bool:
        return not self.ignores(header) and may_tell(self.table, header)

    def _read_by_sql(self) -> Iterator[str]:
        for text in filter(None, [self.where, *(source.sql for source in self.columns.values())]):
            yield from parse(text).headers


def recipe_of(table: str, settings: IntakeSettings) -> Recipe:
    preset = preset_named(settings.files.preset)
    files, preset_files = settings.files.of(table), preset.files.of(table)
    columns, preset_columns = settings.columns.of(table), preset.columns.of(table)
    return Recipe(
        table,
        files,
        settings.files.format_of(table),
        preset_columns | columns,
        (preset_files.where if files.where is None else files.where.strip()) or None,
        frozenset(map(simplified, [*preset_files.ignore, *files.ignore])),
        frozenset({*preset_columns} - {*columns} | ({"where"} if files.where is None else set())),
    )


@cache
def preset_named(name: str | None) -> IntakeSettings:
    if name is None:
        return IntakeSettings()
    file = resources.files("crossfill.intake.shaping") / "presets" / f"{name}.toml"
    return IntakeSettings.model_validate(tomllib.loads(file.read_text(encoding="utf-8")))
