"""Items, stock and trucks in the planner's units: whole cases, and shares of a truck."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from crossfill.night.inputs import NightInputs
from crossfill.night.terms import overrides_of
from crossfill.planner.arrays import UNLIMITED, Amounts, Counts

KEY = ["dc", "sku"]
KIND = ["truck_type", "volume", "weight", "cost_factor"]
OVERFILL = 5e-7
"""In the site's unit of volume or weight: by how much rounding may overfill a truck."""


def numbers(names: pl.Series, listed: pl.Series) -> Counts:
    """Each name's place in `listed`, or −1."""
    found = names.replace_strict(listed, range(len(listed)), default=-1, return_dtype=pl.Int64)
    return np.array(found, np.int64)


def limits(column: pl.Series) -> Counts:
    """A column of `max_trucks`, in which null is no limit."""
    return np.array(column.fill_null(UNLIMITED).clip(0, UNLIMITED), np.int64)


def stock_in_cases(
    inputs: NightInputs, positions: pl.DataFrame, items: pl.DataFrame, sends: pl.DataFrame
) -> pl.DataFrame:
    """What each position may ship and receive besides the sends. A frozen one does neither.

    surplus = ⌊max(surplus − protected, 0) / case_pack⌋, and holding = ⌊on_hand / case_pack⌋, or
    just the surplus without chains. A shortage is ⌊shortage / case_pack⌋ cases and a remainder.

    A send can leave its receiver part of a case over. Passing that case on is allowed, but is
    never planned: `unplanned_saving` is the most that it could save.
    """
    settings, pack, penalty = inputs.settings, pl.col("case_pack"), pl.col("penalty")
    active, sent_in, sent_out = ~pl.col("frozen"), pl.col("sent_in"), pl.col("sent_out")
    net = pl.col("on_hand") - pl.col("demand") + sent_in - sent_out
    free = (pl.col("surplus_before") - pl.col("protected") - sent_out).clip(0)
    holding = (pl.col("on_hand") - sent_out if settings.planner.allow_chains else free) // pack
    holding = holding * (active & ~_is_held(inputs))
    surplus = pl.min_horizontal(free + sent_in, net.clip(0)) // pack
    remainder = (-net).clip(0) % pack * penalty
    pays = active & (remainder > pack * settings.costs.handling_per_unit)
    could_pass_on = pl.min_horizontal((free + sent_in) // pack, holding) > surplus
    return (
        _with_sends(positions, sends)
        .join(items.select("sku", "case_pack", "penalty"), on="sku", maintain_order="left")
        .select(
            *KEY,
            surplus=pl.min_horizontal(surplus, holding),
            holding=holding,
            shortage=(-net).clip(0) // pack * active,
            remainder_value=remainder * pays,
            shortage_cost=(-net).clip(0) * penalty,
            unplanned_saving=net.clip(0) % pack * penalty * could_pass_on,
        )
    )


def _is_held(inputs: NightInputs) -> pl.Expr:
    is_held = pl.lit(False)
    for (dc,), holds in overrides_of(inputs, "hold").group_by("dc"):
        is_there = pl.lit(True) if dc is None else pl.col("dc") == dc
        is_held |= is_there & pl.col("sku").is_in(holds["sku"].to_list())
    return is_held


def _with_sends(positions: pl.DataFrame, sends: pl.DataFrame) -> pl.DataFrame:
    if sends.is_empty():
        return positions.with_columns(sent_in=0, sent_out=0)
    out = sends.group_by(KEY).agg(sent_out=pl.sum("quantity"))
    into = sends.group_by("sku", "to_dc").agg(sent_in=pl.sum("quantity")).rename({"to_dc": "dc"})
    return (
        positions.join(out, on=KEY, how="left", maintain_order="left")
        .join(into, on=KEY, how="left", maintain_order="left")
        .with_columns(pl.col("sent_in", "sent_out").fill_null(0))
    )


@dataclass(frozen=True)
class Fleet:
    """The kinds of truck that some DCs have. A type is several kinds if its size varies by DC."""

    kinds: pl.DataFrame
    by_dc: Counts

    @staticmethod
    def of(types: pl.DataFrame, dcs: pl.Series) -> "Fleet":
        own = types.filter(pl.col("dc").is_in(dcs.to_list()), pl.col("max_trucks").ne_missing(0))
        kinds = (own if len(own) else types.head(1)).select(KIND).unique().sort(KIND)
        own = own.join(kinds.with_row_index("kind"), on=KIND, nulls_equal=True)
        by_dc = np.zeros((len(dcs), len(kinds)), np.int64)
        by_dc[numbers(own["dc"], dcs), own["kind"].to_numpy()] = limits(own["max_trucks"])
        return Fleet(kinds, by_dc)

    @property
    def load_slack(self) -> float:
        largest = np.nanmax(self.kinds.select("volume", "weight").to_numpy().astype(float))
        return float(np.clip(OVERFILL / largest, 2e-13, 1e-9))

    def shares(self, items: pl.DataFrame, cases: Counts) -> tuple[Amounts, Amounts]:
        """The items' sizes and the kinds' capacities, as shares of the largest capacity.

        A kind with no limit on weight gets one that so many `cases` cannot reach. A case of
        unknown weight is too heavy for any kind that has a limit.
        """
        capacity = self.kinds.select("volume", "weight").to_numpy(writable=True).astype(float)
        size = items.select(pl.col("unit_volume", "unit_weight") * pl.col("case_pack"))
        size_array = np.array(size.to_numpy(), float, order="C")
        volume, weight, is_free = *size_array.T, np.isnan(capacity[:, 1])
        if is_free.all():
            weight[:], capacity[:, 1] = 0, 1
        else:
            heaviest = np.nanmax(capacity[:, 1])
            weight[np.isnan(weight)] = 1.01 * heaviest
            densest = (weight / volume.clip(1e-200)).max(initial=0)
            reachable = np.minimum(densest * capacity[is_free, 0], weight @ cases)
            capacity[is_free, 1] = np.maximum(1.001 * reachable, heaviest)
        largest = capacity.max(axis=0)
        return size_array / largest, np.ascontiguousarray(capacity / largest)
