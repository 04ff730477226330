"""One self-contained HTML page: the answer first, then sections of charts and tables.

Every string is plain text, which the template escapes.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

from crossfill.report.atomic_write import write_whole
from crossfill.report.drawing.chart import Chart
from crossfill.report.templating import render


@dataclass(frozen=True)
class Headline:
    """A large figure at the top of the page."""

    label: str
    value: str
    note: str = ""


@dataclass(frozen=True)
class Meter:
    """A table cell that draws a share between 0 and 1 as a bar beside its text."""

    share: float
    text: str


@dataclass(frozen=True)
class Table:
    """Rows of text under headings."""

    kind: ClassVar[str] = "table"
    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str | Meter]]
    text_columns: int = 1
    """So many leading columns hold words. The rest hold figures, and are set flush right."""
    total: Sequence[str] = ()
    note: str = ""
    wide: bool = True
    shown: int | None = None
    """Rows beyond this many are folded away until the reader asks for them."""


@dataclass(frozen=True)
class Section:
    """A heading, a sentence or two that say what the blocks show, and the blocks."""

    title: str
    text: str = ""
    blocks: Sequence[Chart | Table] = ()


@dataclass(frozen=True)
class Notice:
    """What the reader must know before trusting the answer. It stands above it."""

    title: str
    lines: Sequence[str]


@dataclass(frozen=True)
class Page:
    """`title` says what the page is about, and `answer` is its conclusion in one sentence."""

    title: str
    answer: str
    text: str = ""
    headlines: Sequence[Headline] = ()
    warnings: Sequence[str] = ()
    sections: Sequence[Section] = ()
    terms: Sequence[tuple[str, str]] = ()
    """Words that the page uses, each with its meaning."""
    footer: str = ""
    notices: Sequence[Notice] = ()
    stamp: str = ""
    """A word or two beside the title, such as whether a plan is final."""


def render_page(page: Page) -> str:
    """The page as HTML."""
    return render("page.html", page=page)


def write_page(page: Page, out: Path) -> None:
    """Write the page to `out`, whole or not at all."""
    write_whole(out, render_page(page).encode(errors="replace"))
