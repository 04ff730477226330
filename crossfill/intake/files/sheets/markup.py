"""Reads what web systems export as `.xls`: Excel's XML of 2003, or a page of HTML tables."""

import codecs
import email
import re
from contextlib import suppress

from lxml import etree

from crossfill.errors import InputError
from crossfill.intake.files import limits
from crossfill.intake.files.encodings import to_utf8
from crossfill.intake.files.sheets.gathering import Element, Grid, attributes, count, elements
from crossfill.intake.files.sheets.sheet import Sheet

MOST_SPANNED = 1000
"""Columns that one cell of HTML may span, as in a browser."""


def markup_sheets(data: bytes, encoding: str | None) -> list[Sheet]:
    """Every sheet or table."""
    if data[:100].lstrip().lower().startswith(b"mime-version"):
        pages = [
            each
            for each in email.message_from_bytes(data).walk()
            if each.get_content_type() == "text/html"
        ]
        data = b"".join(
            body for each in pages if isinstance(body := each.get_payload(decode=True), bytes)
        )
        encoding = encoding or _known(pages[0].get_content_charset() if pages else None)
    declared = re.search(rb"""(?i)(?:encoding|charset)=["']?([-\w]+)""", data[:2000])
    text = to_utf8(data, encoding or _known(declared[1].decode() if declared else None)).data
    text = re.sub(rb"^\s*<\?xml\s[^>]*>", b"", text)
    if re.search(rb"<(?:\w+:)?Worksheet\b", text) and b"office:spreadsheet" in text[:5000]:
        return _xml_sheets(text)
    if not re.search(rb"(?i)<t[dh][\s>]", text):
        raise InputError("it is a web page or XML, not a table. Save it as xlsx or CSV.")
    if text.lower().rfind(b"</table") < text.lower().rfind(b"<tr"):
        raise InputError("its last table has no end, so it was cut off. Export it again.")
    return _html_sheets(text)


def _known(encoding: str | None) -> str | None:
    """A declared encoding, unless the bytes can show it better themselves."""
    with suppress(LookupError):
        name = codecs.lookup(encoding or "utf-8").name
        "a".encode(name)
        return (
            None
            if name.startswith(("utf", "ascii", "iso8859-1")) and name != "iso8859-15"
            else name
        )
    return None


def _xml_sheets(text: bytes) -> list[Sheet]:
    grid, row = Grid("XML sheet"), 0
    for tag, element in elements(text, "Worksheet", "Row"):
        about = attributes(element)
        if tag == "Worksheet":
            grid.end_sheet(about.get("Name"), "Hidden" not in element.findtext(".//{*}Visible", ""))
            row = 0
            continue
        row, column = count(about.get("Index"), row + 1), 0
        for cell in element.iterchildren("{*}Cell"):
            spans = attributes(cell)
            column = count(spans.get("Index"), column + 1)
            data = cell.find("{*}Data")
            if value := spans.get("Formula") if data is None else "".join(data.itertext()):
                is_number = data is not None and attributes(data).get("Type") == "Number"
                grid.put(row - 1, column - 1, value, is_number)
                grid.merge(row - 1, column - 1, 1 + _span(spans.get("MergeDown")))
            column += _span(spans.get("MergeAcross"))
        if about.get("Hidden") in ("1", "true"):
            grid.hide(row - 1)
        row += _span(about.get("Span"))
    return grid.sheets


def _span(text: str | None) -> int:
    return 0 if text == "0" else count(text, 0)


def _html_sheets(text: bytes) -> list[Sheet]:
    if b"<!ENTITY" in text:
        raise InputError(limits.ENTITIES)
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True)
    page = etree.fromstring(text, parser)
    if fatal := parser.error_log.filter_from_fatals():
        raise InputError(f"it is not HTML that can be read ({fatal[0].message}). Save it as CSV.")
    etree.strip_elements(page, "script", "style", with_tail=False)
    for line_break in page.iter("br"):
        line_break.text = " "
    grid = Grid("HTML")
    for table in page.iter("table"):
        _put_table(grid, table)
        grid.end_sheet(None, not _is_hidden(table))
    return grid.sheets


def _put_table(grid: Grid, table: Element) -> None:
    # The last row and the width of each cell that reaches down from above, by its column.
    spanned: dict[int, tuple[int, int]] = {}
    for row, element in enumerate(table.xpath("tr | */tr")):
        column = 0
        for cell in element.iterchildren("td", "th"):
            while (above := spanned.get(column)) and above[0] >= row:
                column += above[1]
            rows, columns = (
                count(cell.get("rowspan")),
                min(count(cell.get("colspan")), MOST_SPANNED),
            )
            if rows > 1:
                spanned[column] = (row + rows - 1, columns)
            # Excel keeps the exact number beside the one that it shows.
            number = cell.get("x:num")
            words = "".join(cell.itertext()) if len(cell) else cell.text or ""
            if (value := number or re.sub(r"[ \t\n]+", " ", words).strip()) and (
                not len(cell) or cell.find(".//table") is None
            ):
                grid.put(row, column, value, bool(number))
                grid.merge(row, column, rows)
            column += columns
        if _is_hidden(element):
            grid.hide(row)


def _is_hidden(element: Element) -> bool:
    style = element.get("style", "").replace(" ", "").lower()
    return element.get("hidden") is not None or "display:none" in style
