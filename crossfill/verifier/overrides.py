"""Does the plan do as the dispatcher said?"""

import polars as pl

from crossfill.verifier.ledger import Ledger
from crossfill.verifier.sentences import Faults, report


def check_closures(ledger: Ledger) -> Faults:
    """No truck starts or stops at a closed DC, or uses a closed lane in either direction."""
    closures = _in_force(ledger, "close").select("dc", "to_dc").rows()
    if closures:
        ways = [way for a, b in closures if b is not None for way in ((a, b), (b, a))]
        is_closed = [way in ways for way in ledger.hops.select("from_dc", "to_dc").rows()]
        yield from report(
            ledger.hops,
            pl.col("from_dc").is_in([dc for dc, other in closures if other is None]),
            "truck {truck} calls at {from_dc}, which an override closes",
        )
        yield from report(
            ledger.hops,
            pl.lit(pl.Series(is_closed, dtype=pl.Boolean)),
            "truck {truck} drives from {from_dc} to {to_dc}, which an override closes",
        )


def check_holds(ledger: Ledger) -> Faults:
    """A held SKU is not shipped from that DC, or from any if the override names none."""
    holds = _in_force(ledger, "hold").select("sku", "dc")
    yield from report(
        ledger.result.plan.shipments.join(holds, on="sku", maintain_order="left"),
        pl.col("dc").is_null() | (pl.col("dc") == pl.col("from_dc")),
        "{from_dc} ships {sku} to {to_dc}, which an override holds",
    )


def check_sends(ledger: Ledger) -> Faults:
    """At least the quantity of each send goes on its leg."""
    leg = ["from_dc", "to_dc", "sku"]
    yield from report(
        ledger.sends.join(ledger.result.plan.shipments, on=leg, how="left").sort(leg).fill_null(0),
        pl.col("quantity") < pl.col("forced"),
        "{from_dc} ships {quantity} of {sku} to {to_dc}, and an override sends {forced}",
    )


def _in_force(ledger: Ledger, action: str) -> pl.DataFrame:
    return ledger.result.inputs.overrides.filter(action=action)
