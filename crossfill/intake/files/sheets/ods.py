"""Reads the sheets of an OpenDocument spreadsheet."""

from crossfill.intake.files.sheets.gathering import (
    Element,
    Grid,
    attributes,
    count,
    elements,
    local,
)
from crossfill.intake.files.sheets.sheet import Sheet

MOST_SPACES = 100


def ods_sheets(content: bytes) -> list[Sheet]:
    """Every sheet of the `content.xml`."""
    grid, row = Grid("ods sheet"), 0
    hidden_styles = set()
    for tag, element in elements(content, "style", "table", "table-row"):
        about = attributes(element)
        if tag == "style":
            if any(
                attributes(each).get("display") == "false"
                for each in element.iter("{*}table-properties")
            ):
                hidden_styles.add(about.get("name"))
        elif tag == "table":
            grid.end_sheet(about.get("name"), about.get("style-name", "") not in hidden_styles)
            row = 0
        else:
            rows = count(about.get("number-rows-repeated"))
            _put_row(grid, element, row, rows)
            if about.get("visibility") in ("collapse", "filter"):
                grid.hide(row, rows)
            row += rows
    return grid.sheets


def _put_row(grid: Grid, element: Element, row: int, rows: int) -> None:
    column = 0
    for cell in element.iterchildren("{*}table-cell", "{*}covered-table-cell"):
        about = attributes(cell)
        columns = count(about.get("number-columns-repeated"))
        # An error has the value 0, and shows itself in its text.
        number = None if about.get("value-type") == "error" else about.get("value")
        text = number or about.get("date-value") or "\n".join(map(_text, cell.iterchildren("{*}p")))
        text = (
            text
            or about.get("string-value")
            or about.get("formula", "").removeprefix("of:")
            * (len(cell) == 0 and "value-type" not in about)
        )
        if text and local(cell.tag) == "table-cell":
            grid.put(row, column, text, bool(number), columns, rows)
            grid.merge(row, column, count(about.get("number-rows-spanned")))
        column += columns


def _text(element: Element) -> str:
    """A paragraph's text. Spaces and line breaks are elements of their own."""
    text = element.text or ""
    for child in element:
        tag = local(child.tag) if isinstance(child.tag, str) else None
        if tag == "s":
            text += " " * min(count(attributes(child).get("c")), MOST_SPACES)
        elif tag:
            text += {"tab": "\t", "line-break": "\n"}.get(tag) or _text(child)
        text += child.tail or ""
    return text
