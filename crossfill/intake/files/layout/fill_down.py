"""Gives every row the cells that a report writes only on the first row of a group."""

from dataclasses import replace

import polars as pl

from crossfill.intake.faults import counted, some_of
from crossfill.intake.files.layout.group_rows import KEYS, figures_of
from crossfill.intake.files.layout.sums import sums_of_rows_above
from crossfill.intake.raw import RawFile, native
from crossfill.schemas.tables import column_types

DITTO = ['"', "''", "〃", "″", "”"]
NUMBER = r"^\W*[0-9][0-9 .,']*\W*$"


def filled_down(file: RawFile, setting: bool | None) -> RawFile:
    """Fill down as `files.fill_down` says, or where the whole file shows that it is grouped.

    An empty cell among rows that repeat their values is a bad cell, and is left empty.
    """
    types, figures = column_types(file.table), figures_of(file)
    columns = [name for name in file.headers if not types[name].is_numeric()]
    columns += file.others.values()
    if setting is False or not figures or not any(file.cells[name].has_nulls() for name in columns):
        return file
    keys = [key for key in KEYS if key in file.headers]
    is_item = pl.all_horizontal(
        pl.col("line") > file.header_line,
        pl.any_horizontal(pl.col(figures).is_not_null()),
        pl.any_horizontal(pl.col(keys or columns).is_not_null()),
        *(pl.col(key).ne_missing(file.headers[key]) for key in keys),
    )
    if "label" in file.cells.columns:
        # A total is labelled in its first cell. The customer `Total Wine` has a SKU.
        has_sku = pl.col("sku").is_not_null() if "sku" in keys else pl.lit(True)
        named = pl.any_horizontal(False, *(pl.col(key).eq_missing(pl.col("label")) for key in keys))
        is_item &= pl.col("label").is_null() | (has_sku & ~named)
    marks = file.cells.select(is_item).to_series()
    gappy = [name for name in columns if (file.cells[name].is_null() & marks).any()]
    if not gappy:
        return file

    before = rows = file.cells.filter(marks)
    warnings: list[str] = []
    for anchor in ("order_id", *keys):
        gappy = [name for name in gappy if rows[name].has_nulls()]
        if gappy and anchor in rows.columns:
            groups = _groups(rows, anchor, gappy, bool(setting))
            if groups is not None:
                rows = _fill(file, rows, groups, gappy, bool(setting), warnings)
    remedy = f"set fill_down = true under [files.{file.table}]"
    warnings += [
        f"{counted(rows[key].null_count(), 'row')} have no {file.label(key)}. If each goes on "
        f"with that of the row above, {remedy}. If not, set it to false."
        for key in keys
        if setting is None and rows[key].null_count() > max(1, rows.height / 20)
    ]
    file = replace(file, warnings=(*file.warnings, *warnings))
    filled = [name for name in columns if rows[name].null_count() < before[name].null_count()]
    if not filled:
        return file
    places = marks.arg_true()
    cells = pl.concat([rows, file.cells.filter(~marks)])
    cells = cells[pl.concat([places, (~marks).arg_true()]).arg_sort()]
    labels = some_of(
        list(dict.fromkeys(file.headers.get(name) or file.label(name) for name in filled))
    )
    return replace(file, cells=cells, form=f"{file.form}, with {labels} filled down")


def without_ditto_marks(file: RawFile) -> RawFile:
    """A DC or a SKU that is a ditto mark is that of the row above."""
    keys = [key for key in KEYS if key in file.headers and file.cells[key].is_in(DITTO).any()]
    cells, is_ditto = pl.col(keys), pl.col(keys).is_in(DITTO)
    above = pl.when(~is_ditto, pl.col("line") > file.header_line).then(cells).forward_fill()
    filled = pl.when(is_ditto).then(above).otherwise(cells)
    return replace(file, cells=file.cells.with_columns(filled)) if keys else file


def with_keys_of_row_above(file: RawFile, setting: bool | None) -> RawFile:
    """Rows with a figure and neither DC nor SKU, such as a position's further batches.

    They go on with the position above if there are many, and no position is named twice.
    """
    figures = figures_of(file)
    if setting is False or not figures or not all(key in file.headers for key in KEYS):
        return file
    # Rows without keys must be many, unless the settings vouch for them.
    least = 1 if setting else file.cells.height / 100
    if any(file.cells[key].null_count() < least for key in KEYS):
        return file
    is_row = (pl.col("line") > file.header_line) & pl.col("flaw").is_null()
    if "label" in file.cells.columns:
        is_row &= pl.col("label").is_null()
    has_figure = pl.any_horizontal(pl.col(figures).str.contains(NUMBER))
    rows = file.cells.filter(is_row, has_figure).with_columns(
        bare=pl.all_horizontal(pl.col(KEYS).is_null())
    )
    if not rows["bare"].any() or rows["bare"][0]:
        return file
    sums = sums_of_rows_above(file, rows, figures)
    if sums[-1] and rows["bare"][-1]:
        rows, sums = rows.head(-1), sums.head(-1)
    bare, named = rows["bare"], rows.filter(~pl.col("bare")).select(KEYS)
    is_grouped = bare.sum() > max(1, rows.height / 20) and named.is_unique().all()
    if not bare.any() or 2 * sums.sum() >= bare.sum() or not (setting or is_grouped):
        return file
    source = pl.when(~pl.col("bare")).then(pl.struct(KEYS)).forward_fill()
    given = rows.select("line", source.struct.unnest()).filter(bare)
    warning = (
        f"{counted(given.height, 'row')} with no DC and no SKU, from line {given['line'][0]} on, "
        "counted with the position above each. If that is right, set fill_down = true under "
        f"[files.{file.table}]. If not, set it to false."
    )
    return replace(
        file,
        cells=file.cells.update(given, on="line"),
        warnings=(*file.warnings, *[warning] * (not setting)),
    )


def with_first_end_filled_down(file: RawFile, setting: bool | None) -> RawFile:
    """Lanes that are listed under their first DC, which is written once."""
    if setting is False or not {"dc_a", "dc_b"} <= {*file.headers}:
        return file
    is_lane = (pl.col("line") > file.header_line) & pl.col("dc_b").is_not_null()
    ends = file.cells.filter(is_lane)["dc_a"]
    if not ends.has_nulls() or not (
        setting or (ends.null_count() > 1 and ends.drop_nulls().is_unique().all())
    ):
        return file
    filled = pl.when(is_lane).then(pl.when(is_lane).then("dc_a").forward_fill()).otherwise("dc_a")
    form = f"{file.form}, with {file.headers['dc_a']} filled down"
    return replace(file, cells=file.cells.with_columns(dc_a=filled), form=form)


def _groups(rows: pl.DataFrame, anchor: str, gappy: list[str], forced: bool) -> pl.Series | None:
    """For each row, the number of its group's first row, if the `anchor` column shows groups."""
    cells = rows[anchor]
    number = pl.int_range(pl.len())
    if not cells.has_nulls():
        if anchor != "order_id":
            return None
        # Few orders fill a column on their first line alone, so the first rows tell.
        top = rows.head(1000)
        later = top.filter(top[anchor] == top[anchor].shift())
        if later.height and all(later[name].count() for name in gappy):
            return None
        return rows.select(anchor, number=number).select(pl.min("number").over(anchor)).to_series()
    if not forced and not _is_grouped(rows, anchor, gappy):
        return None
    starts = pl.when(pl.col(anchor).is_not_null()).then(number)
    return rows.select(starts.forward_fill().fill_null(number)).to_series()


def _is_grouped(rows: pl.DataFrame, anchor: str, gappy: list[str]) -> bool:
    """Whether a column with empty cells is written once for each group, and never again."""
    blank, given = rows[anchor].is_null(), rows[anchor].drop_nulls()
    if blank[0]:
        return False
    alongside = [
        name
        for name in gappy
        if rows[name].is_null().equals(blank) and not rows[name].equals(rows[anchor])
    ]
    once_each = given.is_unique().all()
    if anchor == "order_id":
        return once_each and bool(alongside)
    if "order_id" in rows.columns and rows["order_id"].count():
        return False
    groups = (blank & ~blank.shift(fill_value=False)).sum()
    # An order's own cells, which are not read, come first in the row and are empty with it.
    leads = not rows["first"].filter(~blank).equals(given) and rows["indented"].equals(blank)
    if leads or once_each:
        return groups > 1 or blank.sum() > 1
    # A value may start several groups, but only if most rows are of the kind that goes on.
    return not (given == given.shift()).any() and groups > 1 and 2 * groups > len(given)


def _fill(
    file: RawFile,
    rows: pl.DataFrame,
    groups: pl.Series,
    gappy: list[str],
    forced: bool,
    warnings: list[str],
) -> pl.DataFrame:
    """Fill down each column that has nothing but on the groups' first rows."""
    is_first = groups == pl.int_range(rows.height, eager=True)
    for name in gappy:
        cells = rows[name]
        if cells.filter(~is_first).count() and not (forced and name == "dc"):
            continue
        filled = cells.fill_null(cells.gather(groups))
        if filled.null_count() == cells.null_count():
            continue
        if name not in file.headers and cells.filter(is_first).has_nulls():
            # Only some groups have it, so it may be about their first line alone.
            if cells.drop_nulls().str.contains(NUMBER).all():
                continue
            if not forced:
                warnings.append(
                    f"{file.label(name)!r} is given only on the first row of a group, and was "
                    "taken to hold for all its rows. If that is right, set fill_down = true under "
                    f"[files.{file.table}]."
                )
        rows = rows.with_columns(filled)
        if (flag := native(name)) in rows.columns:
            rows = rows.with_columns(
                rows[flag].zip_with(cells.is_not_null(), rows[flag].gather(groups))
            )
    return rows
