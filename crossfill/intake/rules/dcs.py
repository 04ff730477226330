"""Judges the DCs: those listed, those known only from the inventory, and those that are new."""

from collections.abc import Iterable

import polars as pl

from crossfill.intake.cells.identifiers import Listing
from crossfill.intake.cells.spelling import simplified
from crossfill.intake.faults import Findings, counted, some_of
from crossfill.intake.rules.rejections import is_blank
from crossfill.intake.rules.rows import JudgedFile
from crossfill.intake.rules.standing_tables import listed_once
from crossfill.schemas.settings.intake import Validation
from crossfill.schemas.tables import column_types

FEW_NEW_DCS, FEW_NEW_DCS_SHARE = 2, 0.2
"""More unknown DCs than both of these allow are a wrong column or a renaming, not new DCs."""


def judge_dcs(judged: list[JudgedFile], findings: Findings) -> pl.DataFrame:
    """One row for each DC."""
    for each in judged:
        each.report_faults(findings)
    dcs = listed_once(judged, "dc", findings)
    if alike := _spelled_alike(dcs["region"].drop_nulls()):
        findings.warnings.append(
            f"The regions {alike} differ only in letter case or punctuation, and are planned "
            "apart. If they are one region, spell them alike."
        )
    return dcs


def dcs_named_by(
    inventory: list[JudgedFile], lanes: list[JudgedFile], rules: Validation, findings: Findings
) -> pl.DataFrame:
    """The DCs of a site that lists none. One that only lanes name has lost its inventory."""
    stocked = [each.good["dc"] for each in inventory]
    ends = [each.good[end] for each in lanes for end in ("dc_a", "dc_b")]
    named = pl.concat([pl.Series([], dtype=pl.String), *stocked, *ends]).unique(maintain_order=True)
    names = named.filter(named.to_frame("dc").select(~is_blank("dc")).to_series())
    spellings: dict[str, list[str]] = {}
    for name in names:
        earlier = spellings.setdefault(_loosely(name), [])
        # A spelling that would be taken for an earlier one is no DC of its own.
        if (
            not earlier
            or not Listing("dcs", pl.Series(earlier), rules).resolve(pl.Series([name]))[0]
        ):
            earlier.append(name)
    names = names.filter(names.is_in([name for alike in spellings.values() for name in alike]))
    if alike := _spelled_alike(names):
        findings.warnings.append(
            f"The DCs {alike} differ only in letter case, zeros or punctuation, and are planned "
            "apart. If they are one DC, spell them alike. If not, list them in dcs.csv."
        )
    return pl.concat([column_types("dcs").to_frame(), names.to_frame("dc")], how="diagonal")


def unknown_dcs(judged: list[JudgedFile], listing: Listing) -> list[str]:
    """The DCs that an extract names and that are not listed, in any spelling."""
    known, names = {_loosely(dc) for dc in listing.identifiers}, set()
    for each in judged:
        whole = each.bad.filter(
            ~pl.col("line").is_in(list(each.file.flawed_cells)), ~is_blank("dc")
        )
        written = whole["dc"].unique()
        names |= set(written.filter(listing.resolve(written).is_null()))
    return sorted(name for name in names if _loosely(name) not in known)


def are_new(unknown: list[str], judged: list[JudgedFile], listing: Listing) -> bool:
    """Whether an extract's unknown DCs are few enough to be planned without."""
    most = max(FEW_NEW_DCS, FEW_NEW_DCS_SHARE * len(listing.identifiers))
    return len(unknown) <= most and len(unknown) < len(dcs_in(judged))


def dcs_in(judged: list[JudgedFile]) -> set[str]:
    """The DCs that have a good row in these files."""
    return {dc for each in judged for dc in each.good["dc"].unique()}


def new_dcs_warning(new: list[str], rows: int) -> str:
    return (
        f"{counted(len(new), 'unknown DC')} left out of the plan, with {counted(rows, 'row')} set "
        f"aside: {some_of([repr(name) for name in new])}. Add each to dcs and give it lanes, or "
        "drop its rows with `where` under [files.orders] and [files.inventory]."
    )


def _spelled_alike(names: Iterable[str]) -> str:
    spelled = pl.Series(sorted(set(names)), dtype=pl.String)
    loose = pl.Series([_loosely(name) for name in spelled], dtype=pl.String)
    return some_of([repr(name) for name in spelled.filter(loose.is_duplicated())])


def _loosely(name: str) -> str:
    return simplified(name).lstrip("0")
