"""The validate step: from a night's cells to its inputs, or to one message with every fault."""

import polars as pl

from crossfill.intake.cells.identifiers import Listing
from crossfill.intake.faults import Findings
from crossfill.intake.raw import RawNight
from crossfill.intake.rules import extracts as extract_rules
from crossfill.intake.rules.dcs import dcs_named_by, judge_dcs
from crossfill.intake.rules.fleet import judge_fleet, require_a_truck, weight_limit_named
from crossfill.intake.rules.inventory import add_up_stock
from crossfill.intake.rules.items import judge_items, set_idle_items_aside
from crossfill.intake.rules.lanes import judge_lanes, with_made_lanes
from crossfill.intake.rules.overrides import judge_overrides
from crossfill.intake.rules.reexports import check_reexports
from crossfill.intake.rules.rows import JudgedFile, judge_file, stacked
from crossfill.intake.unread.unread_columns import warn_of_unread_columns
from crossfill.night.inputs import REJECTED_ROWS, NightInputs
from crossfill.schemas.tables import TABLES, key_of

EXTRACTS = ("orders", "inventory")


def validate(raw: RawNight, earlier_faults: tuple[str, ...] = ()) -> NightInputs:
    """Judge every row. Raises one InputError with all the faults, after any earlier ones."""
    settings, findings = raw.settings, Findings(list(earlier_faults), list(raw.warnings))
    files = _Files(raw, findings)
    files.list_identifiers("items")
    dcs = _dcs(files, findings)
    lanes = judge_lanes(files["lanes"], findings)
    if settings.lanes and dcs is not None and not findings.faults:
        lanes = with_made_lanes(lanes, dcs, settings.lanes, findings)
    fleet = judge_fleet(files["fleet"], findings)
    if files.are_whole("fleet"):
        require_a_truck(files["fleet"], settings, findings)
    overrides = judge_overrides(files["overrides"], raw.business_date, findings)

    extracts = {table: files[table] for table in EXTRACTS}
    listed, idle = files["items"], REJECTED_ROWS.to_frame()
    weight_limit = weight_limit_named(fleet, settings)
    if listed and all(map(files.are_whole, EXTRACTS)):
        in_extracts = [*extracts["orders"], *extracts["inventory"]]
        sent = overrides.filter(action="send")["sku"]
        listed, idle = set_idle_items_aside(listed, in_extracts, sent, weight_limit, findings)
    items = judge_items(listed, weight_limit, findings) if listed else None
    share = settings.validation.max_rejected_share
    rejections = extract_rules.set_bad_rows_aside(
        extracts, files.listings.get("dcs"), share, findings
    )
    for judged in extracts.values():
        check_reexports(judged, raw.file_hashes, findings)
        extract_rules.warn_if_all_left_out(judged, findings)
        warn_of_unread_columns(judged, settings, raw.business_date, findings)
    findings.raise_faults()
    assert dcs is not None and items is not None

    orders, stock = (stacked(extracts[table], table) for table in EXTRACTS)
    extract_rules.warn_of_returns(orders, findings)
    inventory = add_up_stock(stock, settings.validation.stock_levels, findings)
    frozen = extract_rules.frozen_positions(
        extracts, rejections.unknown_dcs, files.listings, findings
    )
    frozen_dcs = extract_rules.frozen_dcs(dcs, inventory, findings)
    if idle.height:
        is_listed = pl.col("sku").is_in(items["sku"].implode())
        inventory, frozen = inventory.filter(is_listed), frozen.filter(is_listed)
        overrides = overrides.filter(is_listed.fill_null(True))
    tables = {"dcs": dcs, "items": items, "lanes": lanes, "fleet": fleet}
    tables |= {"orders": orders, "inventory": inventory}
    return NightInputs(
        site_name=raw.site_name,
        business_date=raw.business_date,
        settings=settings,
        overrides=overrides,
        unknown_dcs=rejections.unknown_dcs,
        frozen_positions=frozen,
        frozen_dcs=frozen_dcs,
        rejected_rows=pl.concat([rejections.rows, idle]),
        warnings=tuple(findings.warnings),
        file_hashes=raw.file_hashes,
        **{name: table.select(*TABLES[name].columns) for name, table in tables.items()},
    )


class _Files:
    """Each table's judged files. A table is judged when first asked for, by the listings so far."""

    def __init__(self, raw: RawNight, findings: Findings) -> None:
        self.raw, self._findings = raw, findings
        self.listings: dict[str, Listing] = {}
        self._judged: dict[str, list[JudgedFile]] = {}

    def __getitem__(self, table: str) -> list[JudgedFile]:
        if table not in self._judged:
            self._judged[table] = self.judge(table, self._findings)
        return self._judged[table]

    def judge(self, table: str, findings: Findings) -> list[JudgedFile]:
        judged, raw = [], self.raw
        for file in raw.files.get(table, ()):
            with findings.collecting():
                judged.append(
                    judge_file(file, self.listings, raw.settings, raw.business_date, findings)
                )
        return judged

    def are_whole(self, table: str) -> bool:
        """Whether every one of the table's files could be read and judged."""
        return table in self.raw.files and len(self[table]) == len(self.raw.files[table])

    def list_identifiers(self, table: str) -> None:
        """A bad row still lists its identifier, so that one fault does not look like many."""
        (key,) = key_of(table)
        if self.are_whole(table) and self[table]:
            names = pl.concat(rows[key] for each in self[table] for rows in (each.good, each.bad))
            if not names.is_empty():
                self.listings[table] = Listing(table, names, self.raw.settings.validation)


def _dcs(files: _Files, findings: Findings) -> pl.DataFrame | None:
    """The DCs, now listed for the other tables. None if a fault hides them."""
    if files.raw.files.get("dcs") != []:
        files.list_identifiers("dcs")
        return judge_dcs(files["dcs"], findings) if files["dcs"] else None
    # These are judged again once the DCs are known, and their faults are noted then.
    rules, unnoted = files.raw.settings.validation, Findings()
    inventory, lanes = (files.judge(table, unnoted) for table in ("inventory", "lanes"))
    if unnoted.faults or not inventory:
        return None
    dcs = dcs_named_by(inventory, lanes, rules, findings)
    if dcs.is_empty():
        findings.faults.append(
            "There is no dcs file, and the inventory names no DC. Check the inventory extract."
        )
        return None
    files.listings["dcs"] = Listing("dcs", dcs["dc"], rules)
    return dcs
