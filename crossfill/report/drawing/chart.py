"""A finished drawing, as a page takes it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from markupsafe import Markup


@dataclass(frozen=True)
class Chart:
    """Its title and note are plain text, and its SVG is ready for the page."""

    kind: ClassVar[str] = "chart"
    title: str
    svg: Markup
    legend: Sequence[tuple[str, str]] = ()
    """Each entry is a label and its colour."""
    note: str = ""
    wide: bool = False
    """Takes the page's whole width instead of half."""
