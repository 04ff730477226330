"""Decides what becomes of a night that is unlike those before it."""

import logging
from dataclasses import replace
from pathlib import Path

import polars as pl

from crossfill.errors import InputError
from crossfill.history import measures, repeats
from crossfill.history.findings import Finding, far_figures
from crossfill.history.usual import FEWEST_NIGHTS
from crossfill.night.inputs import UNUSUAL, NightInputs
from crossfill.warehouse import WarehouseError, open_for_reading

logger = logging.getLogger("crossfill.history")

MOST_LISTED = 6
_told_of_short_history: set[Path] = set()


class UnusualNightError(InputError):
    """The night's extracts are too unlike those before it to be planned unasked."""


def compare_with_history(
    inputs: NightInputs, warehouse: Path | str, accept_unusual: bool = False
) -> NightInputs:
    """The inputs, with what is far from the warehouse's nights in `unusual` and `warnings`.

    Unless it is accepted, a night stops here if its orders are another night's, or if anything is
    unusual and `validation.unusual` is `stop`.
    """
    path, policy = Path(warehouse), inputs.settings.validation.unusual
    if policy == "ignore" or not path.exists():
        return inputs
    try:
        findings = _findings(inputs, path)
    except (WarehouseError, InputError) as error:
        warning = f"The night was not compared with those before it. {error}"
        return replace(inputs, warnings=(*inputs.warnings, warning))
    if not findings:
        return inputs
    messages = [finding.message for finding in findings[:MOST_LISTED]]
    if more := len(findings) - len(messages):
        messages.append(f"{more} more {'figures are' if more > 1 else 'figure is'} unusual.")
    is_a_copy = findings[0].dc is None and findings[0].measure == repeats.MEASURE
    if not accept_unusual and (is_a_copy or policy == "stop"):
        cause = "an old orders file was delivered again" if is_a_copy else "an export went wrong"
        raise UnusualNightError(
            "\n  ".join([f"The extracts of {inputs.business_date} look wrong:", *messages])
            + f"\nIf {cause}, replace it and run again. If they are right, add --accept-unusual."
        )
    unusual = pl.DataFrame(findings, UNUSUAL, orient="row")
    return replace(inputs, unusual=unusual, warnings=(*inputs.warnings, *messages))


def _findings(inputs: NightInputs, path: Path) -> list[Finding]:
    tonight = measures.tonight(inputs)
    with open_for_reading(path) as db:
        earlier = measures.earlier(db, inputs.business_date)
        repeated = repeats.repeated_orders(db, inputs, tonight)
    if (nights := earlier["business_date"].n_unique()) >= FEWEST_NIGHTS:
        return repeated + far_figures(inputs, tonight, earlier)
    if path not in _told_of_short_history:
        _told_of_short_history.add(path)
        logger.info(
            "There is too little history to tell whether the night is unusual: that takes %d "
            "earlier nights, and the warehouse has %d.",
            *(FEWEST_NIGHTS, nights),
        )
    return repeated
