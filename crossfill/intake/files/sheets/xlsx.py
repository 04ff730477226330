"""What the XML of an xlsx file says besides its values: its size, and each sheet's markings."""

import html
import re
import zipfile
from xml.etree import ElementTree

from crossfill.errors import InputError
from crossfill.intake.files import limits
from crossfill.intake.files.sheets.sheet import Markings, Merge

FORMULA = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*><f\b[^>]*?(?:/>|>([^<]*)</f>)(?:<v>([^<]*))?')
ROW = re.compile(rb"<(?:\w+:)?row\b([^<>]*)>")
HIDDEN = re.compile(rb"""hidden=["'](?:1|true)["']| ht=["']0["']""")
MERGE = re.compile(rb"""mergeCell ref=["']([A-Z]{1,3})(\d{1,9}):[A-Z]+(\d{1,9})""")


def check_extents(archive: zipfile.ZipFile) -> None:
    """Refuse a workbook with a sheet whose cells lie too far apart."""
    for member in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]+\.xml", member):
            limits.check_sheet(*_extent(archive, member))


def markings_of(archive: zipfile.ZipFile, sheet: str) -> Markings:
    """A sheet's hidden rows, merged cells and uncalculated formulas, counted from cell A1."""
    try:
        book = archive.read("xl/workbook.xml")
        cells = archive.read(_member_of(sheet, book, archive))
    except (KeyError, StopIteration):
        return Markings()
    merges = [
        Merge(_column_number(letters) - 1, max(int(top) - 1, 0), int(bottom) - 1)
        for letters, top, bottom in MERGE.findall(cells)
    ]
    never_opened = re.search(rb'fullCalcOnLoad="(1|true)"', book)
    return Markings(_hidden_rows(cells), merges, _uncalculated(cells) if never_opened else {})


def _hidden_rows(cells: bytes) -> list[int]:
    if b"hidden=" not in cells and b' ht="0"' not in cells:
        return []
    hidden, row = [], 0
    for attributes in ROW.findall(cells):
        number = re.search(rb"""\sr=["'](\d{1,9})""", attributes)
        row = int(number[1]) if number else row + 1
        if HIDDEN.search(attributes):
            hidden.append(row - 1)
    return hidden


def _uncalculated(cells: bytes) -> dict[tuple[int, int], str]:
    """A script that writes formulas leaves 0 or nothing in their place."""
    formulas = FORMULA.findall(cells) if b"<f" in cells else []
    # One real result shows that the writer did calculate.
    if any(result not in (b"", b"0") for *_, result in formulas):
        return {}
    return {
        (int(row) - 1, _column_number(letters) - 1): f"={html.unescape(formula.decode())}"
        for letters, row, formula, _ in formulas
    }


def _column_number(letters: bytes) -> int:
    """1 for column A, 27 for AA."""
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _member_of(sheet: str, book: bytes, archive: zipfile.ZipFile) -> str:
    links = archive.read("xl/_rels/workbook.xml.rels")
    if b"<!ENTITY" in (book + links).replace(b"\0", b""):
        raise InputError(limits.ENTITIES)
    entries = ElementTree.fromstring(book).iterfind(".//{*}sheet")
    entry = next(entry for entry in entries if entry.get("name") == sheet)
    link = next(value for name, value in entry.items() if name.endswith("}id"))
    targets = ElementTree.fromstring(links)
    target = next(each.attrib["Target"] for each in targets if each.get("Id") == link)
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _extent(archive: zipfile.ZipFile, member: str) -> tuple[int, int]:
    """A sheet's rows and columns: as declared, or if that is too many, as they are filled."""
    with archive.open(member) as sheet:
        chunk = sheet.read(1 << 20)
        declared = re.search(rb'dimension ref="\w+:([A-Z]+)(\d+)"', chunk)
        if declared and int(declared[2]) * _column_number(declared[1]) <= limits.SHEET_CELLS:
            return int(declared[2]), _column_number(declared[1])
        rows = columns = 0
        while chunk and rows * columns <= limits.SHEET_CELLS:
            if filled := re.findall(rb'c r="([A-Z]+)(\d+)"[^>/]*>', chunk):
                rows = max(rows, int(filled[-1][1]))
                columns = max(columns, *map(_column_number, {letters for letters, _ in filled}))
            chunk = sheet.read(1 << 20)
        return rows, columns
