"""Can each truck carry its load?"""

import polars as pl

from crossfill.verifier.ledger import Ledger
from crossfill.verifier.sentences import Faults, report
from crossfill.verifier.tolerances import room_tolerance


def check_whole_cases(ledger: Ledger) -> Faults:
    """On each truck, quantity is a multiple of case_pack."""
    yield from report(
        ledger.cargo,
        pl.col("quantity") % pl.col("case_pack") != 0,
        "truck {truck} splits a case of {case_pack}: {quantity} of {sku} from {from_dc} to {to_dc}",
    )


def check_legs(ledger: Ledger) -> Faults:
    """Goods ride from a stop of their truck to a later one. Home is also the last stop."""
    yield from report(
        ledger.cargo,
        ~(pl.col("first_hop") <= pl.col("last_hop")).fill_null(False)
        | (pl.col("from_dc") == pl.col("to_dc")),
        "truck {truck} has {sku} aboard, but does not go from {from_dc} to {to_dc}",
    )


def check_volume(ledger: Ledger) -> Faults:
    """On each hop, Σ unit_volume · quantity aboard ≤ the truck's volume."""
    yield from _overloads(ledger, "volume")


def check_weight(ledger: Ledger) -> Faults:
    """On each hop, Σ unit_weight · quantity aboard ≤ the truck's weight, if it has a limit."""
    yield from _overloads(ledger, "weight")
    limited = ledger.routes.drop_nulls("weight")["truck"].implode()
    yield from report(
        ledger.cargo.filter(pl.col("truck").is_in(limited)),
        pl.col("unit_weight").is_null() & pl.col("sku").is_first_distinct(),
        "{sku} ships, but has no weight",
    )


def _overloads(ledger: Ledger, measure: str) -> Faults:
    yield from report(
        ledger.aboard.with_columns(load=f"{measure}_aboard", room=measure),
        pl.col("load") - pl.col("room") > room_tolerance(pl.col("room")),
        f"truck {{truck}} carries a {measure} of {{load:.10g}} from {{from_dc}} to {{to_dc}}, "
        "with room for {room:.10g}",
    )


def check_no_empty_truck(ledger: Ledger) -> Faults:
    """Each truck carries something on some hop."""
    yield from report(
        ledger.routes,
        ~pl.col("truck").is_in(ledger.cargo["truck"].implode()),
        "truck {truck} on {route} runs empty all the way",
    )
