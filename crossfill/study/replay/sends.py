"""A dispatcher's sends, in a replay whose stock is not the one that the dispatcher saw."""

from collections import Counter

import polars as pl

from crossfill.night.inputs import NightInputs

LEG = ["dc", "to_dc", "sku"]


def without_sends(overrides: pl.DataFrame) -> pl.DataFrame:
    """The closures and holds."""
    return overrides.filter(pl.col("action") != "send")


def sends_within_stock(night: NightInputs) -> tuple[pl.DataFrame, int]:
    """The overrides with each send cut to the whole cases that can leave, and how many were cut."""
    sends = night.overrides.filter(action="send")
    if sends.is_empty():
        return night.overrides, 0
    sends = sends.sort("quantity", descending=True, maintain_order=True).unique(LEG, keep="first")
    sends = sends.sort("file", "line", *LEG)
    stock = night.inventory.join(sends, on=["dc", "sku"], how="semi")
    left = Counter({(dc, sku): units for dc, sku, units in stock["dc", "sku", "on_hand"].rows()})
    cases = dict(night.items.select("sku", pl.col("case_pack").fill_null(1)).rows())
    frozen, quantities = set(night.frozen_positions.rows()), []
    for dc, to_dc, sku, wanted in sends.select(*LEG, "quantity").rows():
        is_frozen = any(end in night.frozen_dcs or (end, sku) in frozen for end in (dc, to_dc))
        whole_cases = 0 if is_frozen else min(-(-wanted // cases[sku]), left[dc, sku] // cases[sku])
        quantities.append(whole_cases * cases[sku])
        left[dc, sku] -= quantities[-1]
    possible = pl.Series("quantity", quantities, pl.Int64)
    kept = sends.with_columns(possible).filter(pl.col("quantity") > 0)
    return pl.concat([without_sends(night.overrides), kept]), int(
        (possible < sends["quantity"]).sum()
    )
