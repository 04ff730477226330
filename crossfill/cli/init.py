"""`crossfill init`: starts a new site, empty or from a folder of exports."""

import shlex
import textwrap
from collections.abc import Iterator
from pathlib import Path

import click

from crossfill.errors import InputError

MOST_LINES = 15
"""Of the trial's faults. `crossfill check` gives them all."""


@click.command("init")
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
@click.option(
    "--from",
    "exports",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    metavar="EXPORTS",
    help="Draft the settings from this folder of exports, which stay where they are.",
)
def command(folder: Path, exports: Path | None) -> None:
    """Write a site's settings: commented, or drafted from exports. No file is overwritten."""
    for line in _drafted(folder, exports) if exports else _empty(folder):
        click.echo(line)


def _empty(folder: Path) -> list[str]:
    from crossfill.intake.new_site import write_new_site
    from crossfill.schemas.tables import required_columns

    def columns(*tables: str) -> list[str]:
        return [f"       {table:<10} {', '.join(required_columns(table))}" for table in tables]

    return [
        f"Wrote {', '.join(write_new_site(folder))} in {folder}. Next:",
        "  1. Replace the example costs and truck in crossfill.toml with your own.",
        "  2. Fill in these tables, or put your own exports beside them. They need the columns:",
        *columns("dcs", "items", "lanes"),
        "     For several types of truck, or a dispatcher's instructions, add:",
        *columns("fleet", "overrides"),
        "  3. Put each night's files in extracts/YYYY-MM-DD/, with names that start with:",
        *columns("orders", "inventory"),
        f"  4. Run {_check(folder)}. It says how to map other headers.",
        "If you have exports already, `crossfill init NEW --from EXPORTS` drafts the settings.",
    ]


def _drafted(folder: Path, exports: Path) -> Iterator[str]:
    from crossfill.intake.drafting.draft import GUESS, YOURS
    from crossfill.intake.drafting.from_exports import draft_settings
    from crossfill.intake.faults import some_of
    from crossfill.intake.new_site import refuse_a_site, write_site
    from crossfill.schemas.tables import TABLES, required_columns

    refuse_a_site(folder)
    draft = draft_settings(folder, exports)
    yield f"Wrote {', '.join(write_site(folder, draft.text(), draft.blank_tables))} in {folder}."
    for table in TABLES:
        if table in draft.sources:
            yield f"  {table:<10} {draft.sources[table]}"
        elif table in draft.blank_tables:
            yield f"  {table:<10} not found: fill in {', '.join(required_columns(table))}"
    if draft.unused:
        yield f"  Not used: {some_of(list(draft.unused))}. The end of crossfill.toml says why."
    yield from _trial(folder)
    yield "Next, in crossfill.toml:"
    yield f"  1. Check the lines marked {GUESS}."
    yield f"  2. Give what only you can know, marked {YOURS}:"
    for line in draft.marked(YOURS):
        yield f"       {line.section}.{line.key}: {line.reason}"
    yield f"  3. Run {_check(folder)}."


def _trial(folder: Path) -> Iterator[str]:
    """How the newest night reads under the draft."""
    from crossfill.intake import read_night
    from crossfill.intake.drafting.draft import examples_left
    from crossfill.intake.faults import counted

    reminder = examples_left(folder)
    try:
        night = read_night(folder)
    except InputError as error:
        lines = [line for line in str(error).splitlines() if not line.endswith(tuple(reminder))]
        yield "The draft does not read a night yet:"
        yield textwrap.indent(
            "\n".join(lines[:MOST_LINES] + ["..."] * bool(lines[MOST_LINES:])), "  "
        )
        return
    sizes = {"DC": night.dcs, "SKU": night.items, "lane": night.lanes, "order line": night.orders}
    sizes |= {"position": night.inventory, "rejected row": night.rejected_rows}
    counts = ", ".join(counted(rows.height, noun) for noun, rows in sizes.items())
    yield f"The draft reads {night.business_date}: {counts}."
    yield from (f"  Warning: {warning}" for warning in night.warnings if warning not in reminder)


def _check(folder: Path) -> str:
    return f"`crossfill check {shlex.quote(str(folder))}`"
