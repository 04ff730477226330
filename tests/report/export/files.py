"""Reads exported files as other programs would."""

import csv
import json

import openpyxl
import polars as pl


def read_back(file):
    if file.suffix == ".csv":
        with file.open(newline="", encoding="utf-8") as text:
            return list(csv.DictReader(text))
    if file.suffix == ".json":
        return json.loads(file.read_text())
    if file.suffix == ".parquet":
        return pl.read_parquet(file).to_dicts()
    headings, *rows = openpyxl.load_workbook(file).worksheets[0].values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def lines_of(sheet):
    return [[cell for cell in row if cell is not None] for row in sheet.values]
