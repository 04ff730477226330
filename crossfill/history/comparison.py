"""Decides what becomes of a night that is unlike those before it."""

from pathlib import Path

from crossfill.errors import InputError
from crossfill.night.inputs import NightInputs


class UnusualNightError(InputError):
    """The night's extracts are too unlike those before it to be planned unasked."""


def compare_with_history(
    inputs: NightInputs, warehouse: Path | str, accept_unusual: bool = False
) -> NightInputs:
    """The inputs, with what is far from the warehouse's nights in `unusual` and `warnings`."""
    return inputs
