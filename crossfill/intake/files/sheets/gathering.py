"""Gathers the cells of a sheet that is written in XML or HTML, one at a time."""

import io
from collections.abc import Iterator
from typing import Any

import polars as pl
from lxml import etree

from crossfill.errors import InputError
from crossfill.intake.files import limits
from crossfill.intake.files.sheets.sheet import Markings, Merge, Sheet

Element = Any


class Grid:
    """A workbook's sheets so far. All its cells together are held to the limit of one sheet."""

    def __init__(self, kind: str) -> None:
        self.sheets: list[Sheet] = []
        self._kind, self._cells, self._characters = kind, 0, 0
        self._height: int
        self._start_sheet()

    def put(
        self, row: int, column: int, text: str, is_number: bool, across: int = 1, down: int = 1
    ) -> None:
        """Fill the cell at a `row` and `column` counted from 0, or a block of cells alike."""
        self._height, width = (
            max(self._height, row + down),
            max(len(self._columns), column + across),
        )
        limits.check_sheet(self._height, width, self._cells)
        self._characters += len(text) * across * down
        limits.check_unpacked_size(self._characters)
        if is_number:
            text = text.removesuffix(".0")
        while len(self._columns) < width:
            self._columns.append(([], bytearray()))
        for texts, flags in self._columns[column : column + across]:
            if (gap := row - len(texts)) < 0:
                raise InputError(f"row {row + 1} has cells that overlap. Save it as xlsx or CSV.")
            texts += [None] * gap + [text] * down
            flags += bytes(gap) + bytes([is_number]) * down

    def merge(self, row: int, column: int, rows: int) -> None:
        """Note that a cell spans that many rows."""
        if rows > 1:
            self._markings.merges.append(Merge(column, row, row + rows - 1))

    def hide(self, row: int, rows: int = 1) -> None:
        """Note that rows are hidden, after their cells were put."""
        self._markings.hidden_rows += range(row, min(row + rows, self._height))

    def end_sheet(self, name: str | None, is_visible: bool = True) -> None:
        """Make a sheet of the cells so far."""
        height, markings, columns = self._height, self._markings, self._columns
        texts = (
            pl.DataFrame(
                pl.Series(str(place), cells, pl.String).extend_constant(None, height - len(cells))
                for place, (cells, _) in enumerate(columns)
            )
            if columns
            else pl.DataFrame()
        )
        flags = [each.ljust(height, b"\0") for _, each in columns]

        def numbers(place: int) -> pl.Series:
            return texts.to_series(place).set(pl.Series(list(flags[place])) == 0, None)

        name = name or f"Table {len(self.sheets) + 1}"
        self.sheets.append(Sheet(name, texts, is_visible, numbers, lambda: markings, self._kind))
        limits.check_parts(len(self.sheets))
        self._cells += height * len(columns)
        self._start_sheet()

    def _start_sheet(self) -> None:
        self._columns: list[tuple[list[str | None], bytearray]] = []
        self._markings, self._height = Markings(), 0


def elements(data: bytes, *names: str) -> Iterator[tuple[str, Element]]:
    """Each XML element of those names once it has ended. It is freed after its turn."""
    events = etree.iterparse(
        io.BytesIO(data), tag=[f"{{*}}{name}" for name in names], resolve_entities=False
    )
    if b"<!ENTITY" in data[: 1 << 20].replace(b"\0", b""):
        raise InputError(limits.ENTITIES)
    try:
        for number, (_, element) in enumerate(events):
            if number == 0 and element.getroottree().docinfo.internalDTD is not None:
                raise InputError(limits.ENTITIES)
            yield local(element.tag), element
            element.clear()
    except etree.XMLSyntaxError as error:
        raise InputError(f"it is not whole XML ({error.msg}). Export it again.") from None


def local(name: str) -> str:
    """A tag or an attribute without its namespace."""
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    """An element's attributes by their names without namespace."""
    return {local(name): value for name, value in element.items()}


def count(text: str | None, default: int = 1) -> int:
    """An attribute that counts rows or columns."""
    return max(int(text[:12]), 1) if text and text.isascii() and text.isdigit() else default
