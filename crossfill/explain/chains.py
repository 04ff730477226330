"""Traces each unit that moves from the surplus that paid for it to the DC that keeps it."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise

import polars as pl

CHAINS = pl.Schema(
    {
        "sku": pl.String,
        "chain": pl.Int64,
        "origin_dc": pl.String,
        "destination_dc": pl.String,
        "legs": pl.Int64,
        "leg": pl.Int64,
        "from_dc": pl.String,
        "to_dc": pl.String,
        "quantity": pl.Int64,
        "shortage_filled": pl.Int64,
    }
)
Route = tuple[list[str], int]
"""The DCs along a chain, and the units on each of its legs."""


def trace_chains(shipments: pl.DataFrame, positions: pl.DataFrame) -> pl.DataFrame:
    """Split the shipments into chains, with one row for each leg of each.

    `shortage_filled` stands on a chain's last leg. It is less than `quantity` where the rest of a
    case becomes surplus.
    """
    filled = pl.col("shortage_before") - pl.col("shortage_after")
    unexplained = Counter(
        {
            (dc, sku): units
            for dc, sku, units in positions.filter(filled > 0)
            .select("dc", "sku", filled)
            .iter_rows()
        }
    )
    by_sku: dict[str, list[tuple[str, str, int]]] = defaultdict(list)
    ordered = shipments.select("sku", "from_dc", "to_dc", "quantity").sort(
        "sku", "from_dc", "to_dc"
    )
    for sku, from_dc, to_dc, quantity in ordered.filter(pl.col("quantity") > 0).iter_rows():
        by_sku[sku].append((from_dc, to_dc, quantity))

    rows = []
    chain = 0
    for sku, moves in by_sku.items():
        for dcs, quantity in _routes(moves):
            chain += 1
            origin, destination, legs = dcs[0], dcs[-1], len(dcs) - 1
            fills = 0 if origin == destination else min(quantity, unexplained[destination, sku])
            unexplained[destination, sku] -= fills
            for leg, ends in enumerate(pairwise(dcs), 1):
                here = fills if leg == legs else 0
                rows.append((sku, chain, origin, destination, legs, leg, *ends, quantity, here))
    return pl.DataFrame(rows, schema=CHAINS, orient="row")


def _routes(moves: list[tuple[str, str, int]]) -> Iterator[Route]:
    """Decompose one SKU's flow into paths from net givers to net takers, and any loops."""
    outgoing: dict[str, dict[str, int]] = defaultdict(dict)
    to_give: dict[str, int] = defaultdict(int)
    for from_dc, to_dc, quantity in moves:
        outgoing[from_dc][to_dc] = quantity
        to_give[from_dc] += quantity
        to_give[to_dc] -= quantity

    def take(dcs: list[str], *limits: int) -> Route:
        quantity = min([*limits, *(outgoing[a][b] for a, b in pairwise(dcs))])
        for a, b in pairwise(dcs):
            outgoing[a][b] -= quantity
            if not outgoing[a][b]:
                del outgoing[a][b]
        to_give[dcs[0]] -= quantity
        to_give[dcs[-1]] += quantity
        return dcs, quantity

    def walk(start: str) -> Route:
        dcs = [start]
        while to_give[dcs[-1]] >= 0:
            following = next(iter(outgoing[dcs[-1]]))
            if following in dcs:
                return take([*dcs[dcs.index(following) :], following])
            dcs.append(following)
        return take(dcs, to_give[start], -to_give[dcs[-1]])

    for dc in list(outgoing):
        while to_give[dc] > 0:
            yield walk(dc)
    # Only loops can be left, which a plan may hold when handling is free.
    for dc in list(outgoing):
        while outgoing[dc]:
            yield walk(dc)
