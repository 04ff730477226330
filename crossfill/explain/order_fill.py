"""The share of orders supplied in full, under a fixed rule for who gets scarce stock.

Completing the most orders is a multidimensional knapsack, so the rule is greedy: orders that ask
for the least of what is scarce go first, and an order that cannot be completed takes nothing.
"""

import numpy as np
import polars as pl

from crossfill.compiling import allocating_kernel
from crossfill.night.positions import KEY

# Shares are summed as integers, since a sum of floats depends on the order of the rows.
WHOLE_SHARE = 1 << 24


def order_fill_rates(
    orders: pl.DataFrame, positions: pl.DataFrame
) -> tuple[float | None, float | None]:
    """The order fill rate before and after the plan, or None when no line has an `order_id`.

    An order is the lines that share an `order_id`, net of its own returns. Lines without an id
    are served last. A night with no lines at all has no ids either.
    """
    needs = (
        orders.lazy()
        .drop_nulls("order_id")
        .group_by("order_id", *KEY)
        .agg(need=pl.sum("quantity"))
        .filter(pl.col("need") > 0)
        .collect()
    )
    if needs.is_empty():
        return (None, None) if orders["order_id"].is_null().all() else (1.0, 1.0)
    claims = _claims_on_scarce_stock(needs, orders, positions)
    contested = claims["order"].n_unique()
    nobody = np.zeros(contested, dtype=np.bool_)
    before = _complete_orders(claims, "before", nobody)
    # No position ends the night shorter, so whoever was served before can still be.
    after = max(_complete_orders(claims, "after", kept).sum() for kept in (nobody, before))
    total = needs["order_id"].n_unique()
    return (total - contested + int(before.sum())) / total, (total - contested + int(after)) / total


def _claims_on_scarce_stock(
    needs: pl.DataFrame, orders: pl.DataFrame, positions: pl.DataFrame
) -> pl.DataFrame:
    """The needs at short positions, sorted by `order`, which is the rank of their id.

    `excess_before` and `excess_after` are the units by which a position's needs exceed its stock.
    """
    unnamed = (
        orders.filter(pl.col("order_id").is_null())
        .group_by(KEY)
        .agg(unnamed=pl.sum("quantity").clip(0))
    )
    short = (
        positions.filter(pl.col("shortage_before") > 0)
        .join(unnamed, on=KEY, how="left")
        .select(
            *KEY,
            excess_before=(pl.col("shortage_before") - pl.col("unnamed").fill_null(0)).clip(0),
            excess_after=(pl.col("shortage_after") - pl.col("unnamed").fill_null(0)).clip(0),
        )
        .with_row_index("position")
    )
    return (
        needs.join(short, on=KEY)
        .with_columns(
            order=pl.col("order_id").rank("dense") - 1, wanted=pl.sum("need").over("position")
        )
        .drop("order_id", *KEY)
        .sort("order")
    )


def _complete_orders(claims: pl.DataFrame, when: str, kept: np.ndarray) -> np.ndarray:
    """Mark the orders that are completed when those in `kept` are served first."""
    if claims.is_empty():
        return kept
    need, excess = pl.col("need"), pl.col(f"excess_{when}")
    stock = pl.col("wanted") - excess
    share = (need / stock.clip(1)).clip(0, 1) * (excess / pl.col("wanted"))
    queue = (
        claims.group_by("order").agg(share=(share * WHOLE_SHARE).cast(pl.Int64).sum()).sort("order")
    )
    order, position, needs, stocks = (
        column.cast(pl.Int64).to_numpy(writable=True)
        for column in claims.select("order", "position", "need", stock=stock)
    )
    left = np.zeros(position.max() + 1, dtype=np.int64)
    left[position] = stocks
    first_claim = np.searchsorted(order, np.arange(len(kept) + 1))
    turns = np.lexsort((queue["share"].to_numpy(), ~kept))
    return _serve(turns, first_claim, position, needs, left)


@allocating_kernel
def _serve(
    turns: np.ndarray,
    first_claim: np.ndarray,
    position: np.ndarray,
    need: np.ndarray,
    left: np.ndarray,
) -> np.ndarray:
    """Give each order in turn all that it needs, or nothing."""
    completed = np.ones(len(turns), dtype=np.bool_)
    for order in turns:
        for claim in range(first_claim[order], first_claim[order + 1]):
            if need[claim] > left[position[claim]]:
                completed[order] = False
        if completed[order]:
            for claim in range(first_claim[order], first_claim[order + 1]):
                left[position[claim]] -= need[claim]
    return completed
