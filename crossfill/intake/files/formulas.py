"""Finds formulas that were never calculated. A script leaves 0 or nothing in their place."""

import html
import io
import re
import zipfile
from xml.etree import ElementTree

FORMULA = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*><f\b[^>]*?(?:/>|>([^<]*)</f>)(?:<v>([^<]*))?')


def uncalculated_formulas(data: bytes, sheet: str) -> dict[tuple[int, int], str]:
    """The text of each, by its row and column counted from 0."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        try:
            book = archive.read("xl/workbook.xml")
            if not re.search(rb'fullCalcOnLoad="(1|true)"', book):
                return {}
            cells = archive.read(_member_of(sheet, book, archive))
        except (KeyError, StopIteration):
            return {}
    formulas = FORMULA.findall(cells) if b"<f" in cells else []
    # One real result shows that the writer did calculate.
    if any(result not in (b"", b"0") for *_, result in formulas):
        return {}
    return {
        (int(row) - 1, column_number(letters) - 1): f"={html.unescape(formula.decode())}"
        for letters, row, formula, _ in formulas
    }


def column_number(letters: bytes) -> int:
    """1 for column A, 27 for AA."""
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _member_of(sheet: str, book: bytes, archive: zipfile.ZipFile) -> str:
    entries = ElementTree.fromstring(book).iterfind(".//{*}sheet")
    entry = next(entry for entry in entries if entry.get("name") == sheet)
    link = next(value for name, value in entry.items() if name.endswith("}id"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(each.attrib["Target"] for each in links if each.get("Id") == link)
    return target[1:] if target.startswith("/") else f"xl/{target}"
