"""Nights of steady trade at three DCs, and the mishaps that befall them."""

import datetime
from dataclasses import replace

import numpy as np
import polars as pl

from tests.networks import MONDAY, night

SKUS = [f"s{number}" for number in range(60)]


def trading_night(day, lines=100):
    random = np.random.default_rng(day)
    return night(
        date=MONDAY + datetime.timedelta(days=day),
        items=[(sku, 10, 0.5, 1) for sku in SKUS],
        lanes=[("A", "B", 1, 1), ("B", "C", 1, 1)],
        inventory=[(dc, sku, 500) for dc in "ABC" for sku in SKUS],
        orders=[
            (dc, SKUS[sku], int(random.integers(1, 10)))
            for dc in "ABC"
            for sku in random.integers(len(SKUS), size=random.poisson(lines))
        ],
    )


def cut(inputs, table, share=0.3):
    return replace(inputs, **{table: getattr(inputs, table).sample(fraction=share, seed=0)})


def scaled(inputs, dc, factor):
    quantity = pl.col("quantity") * pl.when(dc=dc).then(factor).otherwise(1)
    return replace(inputs, orders=inputs.orders.with_columns(quantity))
