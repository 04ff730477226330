"""Reads order dates in their usual spellings."""

import datetime
import re
from contextlib import suppress

import polars as pl

from crossfill.intake.faults import counted
from crossfill.intake.raw import RawFile

ORDERS = ("dmy", "mdy", "ymd")
MONTHS = (
    *("jan ene", "feb fév fev", "mar mär mrz", "apr avr abr", "may mai", "jun juin"),
    *("jul juil", "aug aoû ago", "sep", "oct okt", "nov", "dec dez déc dic"),
)
TIME_OF_DAY = r"(?:T|,? +)[0-9]{1,2}:[0-9]{2}.*$|T[0-9]{4,6}Z?$"
SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)


def parse_dates(
    cells: pl.Series, order: str | None, near: datetime.date
) -> tuple[pl.Series, str | None]:
    """The cells as dates or nulls, and the first that another order would read otherwise.

    With no `order`, it is the one that reads most cells, then the one that puts them nearest.
    """
    spellings = cells.unique().drop_nulls().sort()
    days = spellings.str.replace(TIME_OF_DAY, "")
    readings = {day: _readings(day) for day in days.unique()}

    def misfit(order: str) -> tuple[int, int]:
        dates = [reading[order] for reading in readings.values() if order in reading]
        return -len(dates), sum(abs((near - date).days) for date in dates)

    misfits = {each: misfit(each) for each in ([order] if order else ORDERS)}
    chosen = min(misfits, key=misfits.__getitem__)
    rivals = [each for each in misfits if misfits[each][0] == misfits[chosen][0]]
    doubtful = {day for day, by in readings.items() if len({by.get(each) for each in rivals}) > 1}
    ambiguous = next(
        (text for text, day in zip(spellings, days, strict=True) if day in doubtful), None
    )
    meanings = pl.Series([readings[day].get(chosen) for day in days], dtype=pl.Date)
    return cells.replace_strict(spellings, meanings, default=None, return_dtype=pl.Date), ambiguous


def read_dates(
    file: RawFile, rows: pl.DataFrame, column: str, order: str | None, business_date: datetime.date
) -> tuple[pl.Series, list[str]]:
    """The column as dates, and warnings. No date changes the plan, so none makes a row bad."""
    values, ambiguous = parse_dates(rows[column], order, business_date)
    warnings = []
    if ambiguous and not (values == business_date).any():
        warnings.append(
            f"{file.name}: the date {ambiguous!r} is ambiguous, and was read as "
            f"{values.filter(rows[column] == ambiguous)[0]}, the nearest to the business date. "
            'Settle it with files.date_order = "dmy", "mdy" or "ymd".'
        )
    for marked, what, remedy in (
        (values.is_null() & rows[column].is_not_null(), "that is not a date", "Write YYYY-MM-DD."),
        (values > business_date, f"after the business date {business_date}", "Check the export."),
    ):
        if marked.any():
            line, text = rows.filter(marked).select("line", column).row(0)
            warnings.append(
                f"{file.name} has {counted(int(marked.sum()), 'row')} with an {column} {what}, "
                f"such as {text!r} on line {line}. The units still count as demand. {remedy}"
            )
    return values, warnings


def _readings(text: str) -> dict[str, datetime.date]:
    """The date that the text means under each order of day, month and year that it fits."""
    if re.fullmatch(r"[3-6][0-9]{4}([.,][0-9]+)?", text):
        return dict.fromkeys(ORDERS, SPREADSHEET_EPOCH + datetime.timedelta(int(text[:5])))
    digits = re.findall(r"[0-9]+", text)
    months = [
        number
        for word in re.findall(r"[^\W\d]+", text.lower())
        for number, names in enumerate(MONTHS, 1)
        if word.startswith(tuple(names.split()))
    ]
    readings = {}
    for order in ORDERS:
        parts = _split_digits(digits[0], order) if len(digits) == 1 else digits
        if months and len(parts) == 2:
            year_first = len(parts[0]) == 4 or (order == "ymd" and len(parts[1]) < 4)
            fields = dict(zip("yd" if year_first else "dy", parts, strict=True))
            fields["m"] = str(months[-1])
        elif len(parts) == 3:
            layout = "ymd" if len(parts[0]) == 4 else order
            fields = dict(zip(layout, parts, strict=True))
        else:
            continue
        if len(fields["y"]) in (2, 4):
            with suppress(ValueError, OverflowError):
                year = int(fields["y"]) + (2000 if len(fields["y"]) == 2 else 0)
                readings[order] = datetime.date(year, int(fields["m"]), int(fields["d"]))
    return readings


def _split_digits(digits: str, order: str) -> list[str]:
    if len(digits) == 6:
        return [digits[:2], digits[2:4], digits[4:]]
    if len(digits) in (8, 14) and digits.startswith(("19", "20")) and digits[4:6] <= "12":
        return [digits[:4], digits[4:6], digits[6:8]]
    return [digits[:2], digits[2:4], digits[4:]] if len(digits) == 8 and order != "ymd" else []
