"""May each DC part with what it ships?"""

import polars as pl

from crossfill.verifier.ledger import Ledger
from crossfill.verifier.sentences import Faults, report


def check_ships_what_it_holds(ledger: Ledger) -> Faults:
    """shipped ≤ on_hand: the trucks leave at once, so nothing is relayed."""
    yield from report(
        ledger.stock,
        pl.col("shipped") > pl.col("on_hand"),
        "{dc} ships {shipped} of {sku}, and holds {on_hand}",
    )


def check_gives_only_free_surplus(ledger: Ledger) -> Faults:
    """shipped − received ≤ max(on_hand − demand − protected, the units that sends force out, 0)."""
    yield from report(
        ledger.stock,
        pl.col("shipped") - pl.col("received") > pl.col("spare"),
        "{dc} ships {shipped} of {sku} and receives {received}, but can spare only {spare}",
    )


def check_no_chains(ledger: Ledger) -> Faults:
    """Without `allow_chains`, shipped alone is held to that same limit."""
    if not ledger.settings.planner.allow_chains:
        yield from report(
            ledger.stock,
            pl.col("shipped") > pl.col("spare"),
            "chains are off, but {dc} ships {shipped} of {sku} and can spare only {spare}",
        )


def check_frozen_positions(ledger: Ledger) -> Faults:
    """A frozen position neither ships nor receives."""
    yield from report(
        ledger.stock,
        pl.col("frozen") & (pl.col("shipped") + pl.col("received") > 0),
        "{sku} at {dc} is frozen, but ships {shipped} and receives {received}",
    )
