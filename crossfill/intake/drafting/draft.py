"""The lines of a drafted `crossfill.toml`, each marked as a guess or as the user's to give."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from crossfill.errors import InputError
from crossfill.intake.faults import some_of
from crossfill.intake.settings_file import read_settings_file

GUESS, YOURS = "GUESS", "YOURS"
PREAMBLE = f"""\
# The settings of a Crossfill site, drafted from its exports.
# {GUESS} marks what was inferred from headers and values. Check it.
# {YOURS} marks what the files do not say. It is an example: give yours, then delete the mark.
# `crossfill init` in an empty folder writes every other setting, with its meaning.
"""


class Line(NamedTuple):
    section: str
    key: str
    value: Any
    """None if there is nothing to offer, and the line is a comment."""
    mark: str
    reason: str

    def text(self) -> str:
        setting = (
            f'# {self.key} = "..."' if self.value is None else f"{self.key} = {toml(self.value)}"
        )
        return f"{setting}  # {self.mark}: {_one_line(self.reason)}"


@dataclass
class Draft:
    """Settings in the making."""

    lines: dict[tuple[str, str], Line] = field(default_factory=dict)
    sources: dict[str, str] = field(default_factory=dict)
    """Where each table comes from, in words."""
    blank_tables: list[str] = field(default_factory=list)
    """Those that the user must fill in."""
    unused: dict[str, str] = field(default_factory=dict)
    """Why each other file plays no part."""

    def guess(self, setting: str, value: Any, reason: str) -> None:
        """Set something like `files.orders.path` to what the exports suggest."""
        self._add(setting, value, GUESS, reason)

    def ask(self, setting: str, example: Any, reason: str) -> None:
        """Set something that only the user can know to an example, or to nothing."""
        self._add(setting, example, YOURS, reason)

    def marked(self, mark: str) -> list[Line]:
        """The lines with that mark, in the file's order."""
        return [line for name in self._sections() for line in self._of(name) if line.mark == mark]

    def text(self) -> str:
        """The file, with the figures that are the user's to give at the top."""
        blocks = [PREAMBLE]
        for section in self._sections():
            lines = [line.text() for line in self._of(section)]
            blocks.append("\n".join([f"[{section}]", *lines, ""]))
        if self.unused:
            notes = [f"# {_one_line(f'{name}: {why}')}" for name, why in self.unused.items()]
            blocks.append("\n".join(["# Not used:", *notes, ""]))
        return "\n".join(blocks)

    def _sections(self) -> list[str]:
        sections = dict.fromkeys(line.section for line in self.lines.values())
        return sorted(sections, key=lambda name: "." in name)

    def _of(self, section: str) -> list[Line]:
        return [line for line in self.lines.values() if line.section == section]

    def _add(self, setting: str, value: Any, mark: str, reason: str) -> None:
        section, _, key = setting.rpartition(".")
        self.lines[section, key] = Line(section, key, value, mark, reason)


def examples_left(site: Path) -> list[str]:
    """A warning if the site's settings still have a draft's examples."""
    try:
        text = read_settings_file(site)[1]
    except InputError:
        return []  # The caller brought settings of its own.
    keys = re.findall(rf"(?m)^ *(\w+) *=.*# {YOURS}:", text)
    warning = (
        f"crossfill.toml marks {some_of(keys, most=12)} as {YOURS}, so the plan may rest on a "
        "draft's examples. Give your own figures, and delete the marks."
    )
    return [warning] if keys else []


def toml(value: Any) -> str:
    """A value as TOML."""
    if isinstance(value, Mapping):
        keys = (key if re.fullmatch(r"[a-z_]+", key) else toml(key) for key in value)
        pairs = (f"{key} = {toml(each)}" for key, each in zip(keys, value.values(), strict=True))
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(toml, value))}]"
    if isinstance(value, str) and '"' in value and "'" not in value and value.isprintable():
        return f"'{value}'"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")


def _one_line(text: str) -> str:
    """A header's line break must not end the comment that quotes it."""
    return re.sub(r"[\x00-\x20\x7f]+", " ", text)
