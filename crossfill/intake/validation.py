"""The validate step: from a night's cells to its inputs, or to one message with every fault."""

import polars as pl

from crossfill.intake.cells.identifiers import Listing
from crossfill.intake.faults import Findings, counted, some_of
from crossfill.intake.raw import RawNight
from crossfill.intake.rules.fleet import judge_fleet, weight_limit_named
from crossfill.intake.rules.inventory import add_up_stock
from crossfill.intake.rules.overrides import judge_overrides
from crossfill.intake.rules.reexports import check_reexports
from crossfill.intake.rules.rejections import positions_in_doubt, set_aside
from crossfill.intake.rules.rows import JudgedFile, judge_file, stacked
from crossfill.intake.rules.standing_tables import judge_dcs, judge_items, judge_lanes
from crossfill.night.inputs import NightInputs
from crossfill.schemas.tables import TABLES, key_of

NETWORK = {"dcs": judge_dcs, "items": judge_items, "lanes": judge_lanes}
EXTRACTS = ("orders", "inventory")


def validate(raw: RawNight, earlier_faults: tuple[str, ...] = ()) -> NightInputs:
    """Judge every row. Raises one InputError with all the faults, after any earlier ones."""
    findings = Findings(list(earlier_faults), list(raw.warnings))
    tables: dict[str, pl.DataFrame] = {}
    listings: dict[str, Listing] = {}
    for table, judge_table in NETWORK.items():
        judged = _judge_files(raw, table, listings, findings)
        for each in judged:
            each.report_faults(findings)
        if not judged:
            continue
        tables[table] = judge_table(judged, raw.settings, findings)
        if table != "lanes" and len(judged) == len(raw.files[table]):
            # A bad row still lists its identifier, so that one fault does not look like many.
            (key,) = key_of(table)
            names = pl.concat([tables[table][key], *(each.bad[key] for each in judged)])
            if not names.is_empty():
                listings[table] = Listing(table, names, raw.settings.validation)

    fleet = _judge_files(raw, "fleet", listings, findings)
    tables["fleet"] = judge_fleet(fleet, findings)
    is_known = "fleet" in raw.files and len(fleet) == len(raw.files["fleet"])
    has_none = is_known and not any(each.good.height + each.bad.height for each in fleet)
    if has_none and raw.settings.trucks.volume is None:
        findings.faults.append(
            "crossfill.toml: trucks.volume is missing. Add `volume = ...` under [trucks], for what "
            "one truck holds in the unit of unit_volume, or list the types of truck in fleet.csv."
        )
    if "items" in tables and (limit := weight_limit_named(tables["fleet"], raw.settings)):
        findings.add_rows(
            tables["items"]
            .filter(pl.col("unit_weight").is_null())
            .with_columns(limit=pl.lit(limit)),
            "column unit_weight is missing for the item {sku!r}, but {limit}. Give the item's "
            "weight, or remove the limit.",
        )
    overrides = judge_overrides(
        _judge_files(raw, "overrides", listings, findings), raw.business_date, findings
    )

    extracts = {table: _judge_files(raw, table, listings, findings) for table in EXTRACTS}
    files = [each for judged in extracts.values() for each in judged]
    share = raw.settings.validation.max_rejected_share
    rejected = [set_aside(each, share, findings) for each in files]
    for judged in extracts.values():
        check_reexports(judged, raw.file_hashes, findings)
    findings.raise_faults()

    tables["orders"] = stacked(extracts["orders"])
    _warn_of_returns(tables["orders"], findings)
    stock_levels = raw.settings.validation.stock_levels
    tables["inventory"] = add_up_stock(stacked(extracts["inventory"]), stock_levels, findings)
    frozen_positions = _frozen_positions(files, listings, findings)
    frozen_dcs = _frozen_dcs(tables["dcs"], tables["inventory"], findings)
    return NightInputs(
        site_name=raw.site_name,
        business_date=raw.business_date,
        settings=raw.settings,
        overrides=overrides,
        frozen_positions=frozen_positions,
        frozen_dcs=frozen_dcs,
        rejected_rows=pl.concat(rejected),
        warnings=tuple(findings.warnings),
        file_hashes=raw.file_hashes,
        **{name: table.select(*TABLES[name].columns) for name, table in tables.items()},
    )


def _judge_files(
    raw: RawNight, table: str, listings: dict[str, Listing], findings: Findings
) -> list[JudgedFile]:
    judged = []
    for file in raw.files.get(table, ()):
        with findings.collecting():
            judged.append(judge_file(file, listings, raw.settings, raw.business_date, findings))
    return judged


def _warn_of_returns(orders: pl.DataFrame, findings: Findings) -> None:
    returns = orders.filter(pl.col("quantity") < 0)
    if returns.height:
        file, line, units = returns.select("file", "line", "quantity").row(0)
        findings.warnings.append(
            f"The quantity is negative in {counted(returns.height, 'order line')}, such as {units} "
            f"in {file}, line {line}. Returns net against their position's orders, down to 0."
        )


def _frozen_positions(
    files: list[JudgedFile], listings: dict[str, Listing], findings: Findings
) -> pl.DataFrame:
    frozen = pl.concat(positions_in_doubt(each, listings) for each in files)
    frozen = frozen.unique().sort("dc", "sku")
    if frozen.height:
        names = [f"{sku} at {dc}" for dc, sku in frozen.head(10).iter_rows()]
        findings.warnings.append(
            f"{counted(frozen.height, 'position')} frozen by rejected rows will neither ship nor "
            f"receive: {some_of(names, frozen.height)}."
        )
    return frozen


def _frozen_dcs(dcs: pl.DataFrame, inventory: pl.DataFrame, findings: Findings) -> tuple[str, ...]:
    frozen = sorted(set(dcs["dc"]) - set(inventory["dc"].unique()))
    if frozen:
        findings.warnings.append(
            f"{counted(len(frozen), 'DC')} with no inventory rows, frozen and left out of the "
            f"plan: {some_of(frozen, most=20)}. Any orders there count as short. Check the "
            "inventory extract, or give a DC that is truly empty one row with on_hand 0."
        )
    return tuple(frozen)
