"""`crossfill init`: starts a new site."""

import shlex
from pathlib import Path

import click


@click.command("init")
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
def command(folder: Path) -> None:
    """Write an empty site, with commented settings. No file is overwritten."""
    from crossfill.intake.new_site import write_new_site
    from crossfill.schemas.tables import required_columns

    def columns(table: str) -> str:
        return f"       {table:<10} {', '.join(required_columns(table))}"

    lines = [
        f"Wrote {', '.join(write_new_site(folder))} in {folder}. Next:",
        "  1. Replace the example costs and truck in crossfill.toml with your own.",
        "  2. Fill in these tables, or put your own exports beside them. They need the columns:",
        *map(columns, ("dcs", "items", "lanes")),
        "  3. Put each night's files in extracts/YYYY-MM-DD/, with names that start with:",
        *map(columns, ("orders", "inventory")),
        f"  4. Run `crossfill check {shlex.quote(str(folder))}`. It says how to map other headers.",
    ]
    click.echo("\n".join(lines))
