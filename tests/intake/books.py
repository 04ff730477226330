"""Writes sheets of rows in each workbook format, with hidden rows and merged cells."""

import io
import zipfile
from html import escape
from typing import NamedTuple

import xlsxwriter
import xlwt


class Down(NamedTuple):
    """A cell that is merged over several rows. Those below it are None."""

    value: object
    rows: int


class Hidden(list):
    """A row that a filter hides."""


def zip_of(files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return out.getvalue()


def xlsx(sheets):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for row, column, value, span in _cells(rows):
                if span > 1:
                    sheet.merge_range(row, column, row + span - 1, column, "")
                sheet.write(row, column, value)
                sheet.set_row(row, options={"hidden": isinstance(rows[row], Hidden)})
    return out.getvalue()


def xls(sheets):
    book, out = xlwt.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for row, column, value, span in _cells(rows):
            sheet.write_merge(row, row + span - 1, column, column, value)
            sheet.row(row).hidden = isinstance(rows[row], Hidden)
    book.save(out)
    return out.getvalue()


def ods(sheets):
    def cell(value, span):
        if value is None:
            return "<table:covered-table-cell/>"
        number = f'office:value-type="float" office:value="{value}"' * _is_number(value)
        return (
            f'<table:table-cell table:number-rows-spanned="{span}" {number}>'
            f"<text:p>{escape(str(value))}</text:p></table:table-cell>"
        )

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    tables = "".join(
        f'<table:table table:name="{name}">'
        + _rows(rows, "table:table-row", 'table:visibility="filter"', cell)
        + '<table:table-row table:number-rows-repeated="1048000"><table:table-cell '
        'table:number-columns-repeated="1024"/></table:table-row></table:table>'
        for name, rows in sheets.items()
    )
    content = f"<office:document-content {spaces}>{tables}</office:document-content>"
    return zip_of(
        {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content}
    )


def xml(sheets):
    def cell(value, span):
        kind = "Number" if _is_number(value) else "String"
        data = f'<Data ss:Type="{kind}">{escape(str(value))}</Data>' * (value is not None)
        return f'<Cell ss:MergeDown="{span - 1}">{data}</Cell>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    tables = "".join(
        f'<Worksheet ss:Name="{name}"><Table>'
        + _rows(rows, "Row", 'ss:Hidden="1"', cell)
        + "</Table></Worksheet>"
        for name, rows in sheets.items()
    )
    return f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{tables}</Workbook>'


def html(sheets):
    def cell(value, span):
        return f'<td rowspan="{span}"><b>{escape(str(value))}</b></td>' * (value is not None)

    tables = (_rows(rows, "tr", 'style="display: none"', cell) for rows in sheets.values())
    return f"<html><body>{''.join(f'<table>{rows}</table>' for rows in tables)}</body></html>"


FORMATS = {each.__name__: each for each in (xlsx, xls, ods, xml, html)}


def _is_number(value):
    return isinstance(value, int | float)


def _spanned(cell):
    return cell if isinstance(cell, Down) else (cell, 1)


def _cells(rows):
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if cell not in (None, ""):
                yield row, column, *_spanned(cell)


def _rows(rows, tag, hidden, write):
    return "".join(
        f"<{tag} {hidden * isinstance(row, Hidden)}>"
        + "".join(write(*_spanned(cell)) for cell in row)
        + f"</{tag}>"
        for row in rows
    )
