"""Tells by the figures which rows are the sums of others."""

from collections.abc import Iterator

import polars as pl

from crossfill.intake.cells.numbers import MARKS, Numbers
from crossfill.intake.raw import RawFile


def readings(file: RawFile, rows: pl.DataFrame, figures: list[str]) -> Iterator[pl.Series]:
    """Each figure under each decimal mark, since neither is settled yet."""
    numbers = Numbers(file, rows, figures)
    return (numbers.values(figure, mark) for figure in figures for mark in MARKS)


def sums_of_rows_above(file: RawFile, rows: pl.DataFrame, figures: list[str]) -> pl.Series:
    """The `bare` rows that hold the sum of the others since the last such, or of all above."""
    bare = rows["bare"]

    def sums(values: pl.Series) -> pl.Series:
        seen = (values.fill_null(0) * ~bare).cum_sum()
        start = seen.set(~bare, None).shift().forward_fill().fill_null(0)
        every = values.fill_null(0).cum_sum() - values
        fits = [(values - each).abs() < 1e-4 for each in (seen - start, seen, every)]
        return (bare & (fits[0] | fits[1] | fits[2])).fill_null(False)

    return max(map(sums, readings(file, rows, figures)), key=pl.Series.sum)


def summing_rows(
    file: RawFile, rows: pl.DataFrame, figures: list[str]
) -> tuple[pl.Series, pl.Series]:
    """Among the `item` rows: those that head a group with its sum, and those that close one so.

    They lack a key, as do rows that go on with the key above, so every one of them must add up.
    """
    no_dc, no_sku = (rows[key].is_null() & rows["item"] for key in ("dc", "sku"))
    none = no_dc & False
    for summing, by in ((no_sku, "dc"), (no_dc, "sku"), (no_dc & no_sku, "dc")):
        item = rows["item"] & ~summing
        if summing.sum() < (2 if by == "sku" else 1) or item.sum() < summing.sum() + (
            summing.sum() < 3
        ):
            continue
        for values in readings(file, rows, figures):
            for way in (-1, 1):
                if _all_add_up(rows[by], values, item, summing, way):
                    return (summing, none) if way == 1 else (none, summing)
    return none, none


def _all_add_up(
    names: pl.Series, values: pl.Series, item: pl.Series, summing: pl.Series, way: int
) -> bool:
    """Whether each is the sum of the items up to a break: below it (1), or above it (-1)."""
    seen, sums = (values.fill_null(0) * item).cum_sum(), values.filter(summing)
    ends = pl.concat([pl.Series([0.0]), seen.filter(~item), seen.tail(1)]).round(4).implode()
    beside = names.set(~item, None).shift(-way)
    is_its_own = pl.select(pl.lit(names).str.ends_with(pl.lit(beside)).fill_null(True)).to_series()
    fits = (seen + way * values).round(4).is_in(ends) & is_its_own
    # A lone zero is the sum of no rows at all, and a lone copy of a figure that of one.
    is_chance = not sums.abs().sum() or (len(sums) == 1 and sums[0] in values.filter(item))
    return bool(fits.filter(summing).fill_null(False).all()) and not is_chance
