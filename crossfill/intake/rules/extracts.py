"""Judges a night's orders and inventory together: what is set aside, and what that freezes."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import polars as pl

from crossfill.intake.cells.identifiers import Listing
from crossfill.intake.faults import Findings, counted, some_of
from crossfill.intake.rules.dcs import are_new, dcs_in, new_dcs_warning, unknown_dcs
from crossfill.intake.rules.rejections import positions_in_doubt, set_aside
from crossfill.intake.rules.rows import JudgedFile
from crossfill.intake.shaping.marks import LEFT_OUT
from crossfill.night.inputs import POSITION_KEYS, REJECTED_ROWS


@dataclass(frozen=True)
class Rejections:
    """The rows that a night is planned without."""

    rows: pl.DataFrame
    unknown_dcs: tuple[str, ...]


def set_bad_rows_aside(
    extracts: Mapping[str, list[JudgedFile]],
    listing: Listing | None,
    most_share: float,
    findings: Findings,
) -> Rejections:
    """Reject the bad rows. Those of a few new DCs do not count towards `most_share`."""
    rejected, unknown, new, new_rows = [REJECTED_ROWS.to_frame()], set(), set(), 0
    for table, judged in extracts.items():
        names = unknown_dcs(judged, listing) if listing else []
        excused = (
            names if listing and names and most_share and are_new(names, judged, listing) else []
        )
        unknown |= set(names)
        new |= set(excused)
        faults = len(findings.faults)
        for each in judged:
            if excused:
                theirs = each.bad.filter(pl.col("dc").is_in(excused))["line"]
                is_theirs = pl.col("line").is_in(theirs.implode())
                rejected.append(replace(each, faults=each.faults.filter(is_theirs)).rejected())
                each = replace(
                    each, bad=each.bad.filter(~is_theirs), faults=each.faults.filter(~is_theirs)
                )
                new_rows += len(theirs)
            rejected.append(set_aside(each, most_share, findings))
        if len(names) > 1 and not excused and len(findings.faults) > faults:
            findings.faults.insert(
                faults,
                f"The {table} files name {counted(len(names), 'unknown DC')}, too many to plan "
                f"without: {some_of([repr(name) for name in names], most=10)}. Check the column "
                "that is read as dc, or add them to dcs.",
            )
    if new:
        findings.warnings.append(new_dcs_warning(sorted(new), new_rows))
    return Rejections(pl.concat(rejected), tuple(sorted(unknown)))


def frozen_positions(
    extracts: Mapping[str, list[JudgedFile]],
    unknown: tuple[str, ...],
    listings: Mapping[str, Listing],
    findings: Findings,
) -> pl.DataFrame:
    """The positions that a rejected row may have been about, with a warning."""
    files = [each for judged in extracts.values() for each in judged]
    if all(each.bad.is_empty() for each in files):
        return POSITION_KEYS.to_frame()
    doubts = pl.concat(positions_in_doubt(each, listings) for each in files)
    doubts = pl.concat([doubts, *_renamed(extracts, unknown, listings["items"])]).unique()
    frozen = [doubts.drop_nulls()]
    for given, missing in (("dc", "sku"), ("sku", "dc")):
        if len(wanted := doubts.filter(pl.col(missing).is_null())[given]):
            is_wanted = pl.col(given).is_in(wanted.implode())
            frozen += [each.good.select("dc", "sku").filter(is_wanted) for each in files]
    positions = pl.concat(frozen).unique().sort("dc", "sku")
    if positions.height:
        names = [f"{sku} at {dc}" for dc, sku in positions.head(10).iter_rows()]
        findings.warnings.append(
            f"{counted(positions.height, 'position')} frozen by rejected rows will neither ship "
            f"nor receive: {some_of(names, positions.height)}."
        )
    return positions


def frozen_dcs(dcs: pl.DataFrame, inventory: pl.DataFrame, findings: Findings) -> tuple[str, ...]:
    """The DCs that have lost their inventory, with a warning."""
    frozen = sorted(set(dcs["dc"]) - set(inventory["dc"].unique()))
    if frozen:
        findings.warnings.append(
            f"{counted(len(frozen), 'DC')} with no inventory rows, frozen and left out of the "
            f"plan: {some_of(frozen, most=20)}. Any orders there count as short. Check the "
            "inventory extract, or give a DC that is truly empty one row with on_hand 0."
        )
    return tuple(frozen)


def warn_if_all_left_out(judged: list[JudgedFile], findings: Findings) -> None:
    """A `where` that keeps no row at all is more likely a slip than a quiet night."""
    if any(each.good.height or each.bad.height for each in judged):
        return
    files = [each.file for each in judged if LEFT_OUT in each.file.cells.columns]
    if emptied := [file.name for file in files if file.cells[LEFT_OUT].any()]:
        findings.warnings.append(
            f"files.{files[0].table}.where keeps no row of {some_of(emptied)}. Check it against "
            "the cells: letter case counts."
        )


def warn_of_returns(orders: pl.DataFrame, findings: Findings) -> None:
    returns = orders.filter(pl.col("quantity") < 0)
    if returns.height:
        file, line, units = returns.select("file", "line", "quantity").row(0)
        findings.warnings.append(
            f"The quantity is negative in {counted(returns.height, 'order line')}, such as {units} "
            f"in {file}, line {line}. Returns net against their position's orders, down to 0."
        )


def _renamed(
    extracts: Mapping[str, list[JudgedFile]], unknown: tuple[str, ...], items: Listing
) -> list[pl.DataFrame]:
    """An unknown DC with orders and no stock may be a listed one with stock and no orders."""
    if not unknown:
        return []
    stockless = set(unknown) - {dc for each in extracts["inventory"] for dc in each.bad["dc"]}
    silent = dcs_in(extracts["inventory"]) - dcs_in(extracts["orders"])
    dcs = pl.Series("dc", list(silent), pl.String).to_frame()
    theirs = (each.bad.filter(pl.col("dc").is_in(list(stockless))) for each in extracts["orders"])
    skus = (items.resolve(rows["sku"]).drop_nulls().unique() for rows in theirs)
    return [dcs.join(each.to_frame("sku"), how="cross") for each in skus]
